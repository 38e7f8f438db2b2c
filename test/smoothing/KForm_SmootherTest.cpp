#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_CoarseSystem.hpp"
#include "smoothing/KForm_Cycle.hpp"
#include "smoothing/KForm_Hybrid.hpp"
#include "smoothing/direct/KForm_CoarseSolver.hpp"
#include "smoothing/point/KForm_Chebyshev.hpp"
#include "smoothing/point/KForm_GaussSeidel.hpp"
#include "smoothing/point/KForm_Ifpack2Smoother.hpp"
#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {
namespace {

Table passMatrix(const Smoother& smoother, Pass pass, bool fromZero = true) {
  return matrixOf(smoother.unknowns(), [&](const auto& B, auto& X) {
    X.putScalar(fromZero ? std::nan("") : 0);
    smoother.smooth(B, X, pass, fromZero);
  });
}

std::vector<SmootherPtr> edgeSmoothers() {
  const HostProblem host = meshProblem({"tri:4"});
  std::mt19937 generator(5);
  const MapPtr edges = randomRanges(host.A.rows, generator);
  const auto A = systemOn(host.A, edges);
  const auto D = potentialTransfer(
      *A, matrixOn(host.derivatives[0], edges, randomRanges(host.coordinates.rows, generator)), 1);
  std::vector<SmootherPtr> smoothers = {
      ifpack2Smoother(A, "RELAXATION", Teuchos::ParameterList().set("relaxation: type", "Gauss-Seidel"), 2),
      chebyshevSmoother(A, 1), chebyshevSmoother(A, 2)};
  const auto image = std::make_shared<Transfer>(*A, multiply(A->matrix(), D->matrix()), LaneRoles{});
  for (const bool symmetric : {false, true}) {
    smoothers.push_back(std::make_shared<GaussSeidel>(A, 1, symmetric, Threads::All, SweepOrder::Coloured));
    for (const int sweeps : {1, 2}) smoothers.push_back(std::make_shared<GaussSeidel>(A, sweeps, symmetric));
    for (const auto form : {Hybrid::Form::Half, Hybrid::Form::Full, Hybrid::Form::Reversed}) {
      const auto potentials = std::make_shared<GaussSeidel>(coarseSystem(*A, *D, 1e-12), 1, symmetric);
      const auto primary = std::make_shared<GaussSeidel>(A, 1, symmetric);
      for (const auto& AD : {TransferPtr(), TransferPtr(image)})
        smoothers.push_back(std::make_shared<Hybrid>(*A, primary, D, potentials, form, AD));
    }
    const auto fine = std::make_shared<GaussSeidel>(A, 1, symmetric);
    const auto coarse = std::make_shared<GaussSeidel>(coarseSystem(*A, *D, 1e-12), 1, true);
    for (const CycleShape shape : {CycleShape{1, 1.3}, CycleShape{2, 1}})
      smoothers.push_back(cycleAbove({fine, fine, D}, coarse, shape));
  }
  return smoothers;
}

/// I - factor B A: what is left of an error after a correction by B.
Table errorAfter(const Table& B, const Table& A, double factor = 1) {
  Table E = times(B, A);
  for (double& value : E.values) value *= -factor;
  for (int i = 0; i < E.rows; ++i) E(i, i) += 1;
  return E;
}

}  // namespace

TEST(Smoothers, ThePassAfterIsTheAdjointOfThePassBefore) {
  for (const auto& smoother : edgeSmoothers()) {
    const Table before = passMatrix(*smoother, Pass::Before);
    EXPECT_TRUE(areClose(passMatrix(*smoother, Pass::After), flipped(before), 1e-12));
    EXPECT_TRUE(areClose(passMatrix(*smoother, Pass::Before, false), before, 1e-12));
  }
}

TEST(Smoothers, TheirResidualIsTheTrueOne) {
  for (const auto& smoother : edgeSmoothers()) {
    const MapPtr map = smoother->unknowns();
    const auto A = systemOn(meshProblem({"tri:4"}).A, map);
    const auto B = distribute(randomTable(static_cast<int>(globalSize(*map)), 2, 1), map);
    MultiVector X(map, 2);
    MultiVector cheap(map, 2);
    MultiVector full(map, 2);
    for (const Pass pass : {Pass::Before, Pass::After}) {
      smoother->smoothWithResidual(*B, X, pass, false, cheap);
      A->residual(*B, X, full);
      EXPECT_TRUE(areClose(everywhere(cheap), everywhere(full), 1e-10));
      smoother->residual(*B, X, cheap);
      EXPECT_TRUE(areClose(everywhere(cheap), everywhere(full), 1e-10));
    }
  }
}

// E = (I - S_after A) (I - factor P C P^T A) (I - S_before A). With B the coarse smoother, C is B in a
// V-cycle and B + (I - B P^T A P) B in a W-cycle.
TEST(Smoothers, ACyclePropagatesTheErrorAsTheTextbookSays) {
  for (unsigned seed = 0; seed < 6; ++seed) {
    std::mt19937 generator(seed);
    const HostMatrix hostA = randomDefinite(randomBetween(12, 30, generator), generator);
    const HostMatrix hostP = randomMatrix(hostA.rows, hostA.rows / 3, 2, generator);
    const MapPtr rows = randomRanges(hostA.rows, generator);
    const auto system = systemOn(hostA, rows);
    const auto transfer = std::make_shared<Transfer>(
        *system, matrixOn(hostP, rows, randomRanges(hostP.columns, generator)), LaneRoles{});
    const CycleLevel level{std::make_shared<GaussSeidel>(system, 1, false),
                           std::make_shared<GaussSeidel>(system, 2, false), transfer};
    const auto coarse = std::make_shared<GaussSeidel>(coarseSystem(*system, *transfer, 1e-12), 1, true);
    const CycleShape shape{seed % 2 == 0 ? 1 : 2, seed < 3 ? 1 : 1.3};

    const Table A = dense(hostA);
    const Table P = dense(hostP);
    Table C = passMatrix(*coarse, Pass::After);
    if (shape.coarseVisits == 2) {
      const Table second = times(errorAfter(C, times(flipped(P), times(A, P))), C);
      for (std::size_t i = 0; i < C.values.size(); ++i) C.values[i] += second.values[i];
    }
    const Table expected = times(errorAfter(passMatrix(*level.after, Pass::After), A),
                                 times(errorAfter(times(P, times(C, flipped(P))), A, shape.correctionFactor),
                                       errorAfter(passMatrix(*level.before, Pass::Before), A)));

    const auto cycle = cycleAbove(level, coarse, shape);
    EXPECT_TRUE(areClose(errorAfter(passMatrix(*cycle, Pass::After), A), expected, 1e-10)) << seed;
    const Table fromErrors = matrixOf(rows, [&](const MultiVector& errors, MultiVector& X) {
      Tpetra::deep_copy(X, errors);
      cycle->smooth(MultiVector(rows, X.getNumVectors()), X, Pass::After, false);
    });
    EXPECT_TRUE(areClose(fromErrors, expected, 1e-10)) << seed;
  }
}

TEST(Smoothers, ChebyshevOnLanesIsIfpack2sOnTheirScalarMatrix) {
  std::mt19937 generator(2);
  const HostMatrix host = randomDefinite(20, generator);
  const MapPtr rows = randomRanges(host.rows, generator);
  const auto scalar = systemOn(host, rows);
  const Matrix identity =
      selection(defaultContext(), Kernels::sequence(localSize(*rows)), scalar->matrix().rows);
  for (const int lanes : {1, 4, 6}) {
    Sparse P = identity.local;
    P.lanes = lanes;
    P.values = filled("values", P.columns.size() * lanes, 3.0);
    Vectors::update(1, randomValues(*laneMap(identity.rows, lanes)), 1, P.values);
    const auto A = coarseSystem(*scalar, Transfer(*scalar, identity.with(P), {lanes, lanes}), 1e-12);
    for (const bool fromZero : {true, false}) {
      EXPECT_TRUE(areClose(passMatrix(*chebyshevSmoother(A, 2), Pass::Before, fromZero),
                           passMatrix(*ifpack2Smoother(A, "CHEBYSHEV", {}, 2), Pass::Before), 1e-12))
          << lanes;
    }
  }
}

// Pairs of unknowns have eigenvalues up to 2. One triple has 2.32, whose eigenvector is 1 on its unknowns.
TEST(Smoothers, ChebyshevDampsAnEigenvalueThatLiesAloneAboveAllOthers) {
  constexpr int size = 6003;
  std::mt19937 generator(1);
  const MapPtr rows = randomRanges(size, generator);
  for (int triple = 0; triple < 600; triple += 2) {
    std::vector<Triplet> entries;
    Table mode(size, 1);
    for (int first = 0, length = 0; first < size; first += length) {
      length = first == triple ? 3 : 2;
      for (int i = first; i < first + length; ++i) {
        mode(i, 0) = length - 2;
        for (int j = first; j < first + length; ++j)
          entries.push_back({i, j, i == j ? 1 : length == 3 ? 0.66 : 1.0 * first / size});
      }
    }
    const auto error = distribute(mode, rows);
    chebyshevSmoother(systemOn(fromTriplets(size, size, entries), rows), 1)
        ->smooth(MultiVector(rows, 1), *error, Pass::Before, false);
    ASSERT_LT(safeNorm(*error), std::sqrt(3.0)) << triple;
  }
}

TEST(Smoothers, TheCoarseSolverIsASymmetricGeneralisedInverse) {
  for (unsigned seed = 0; seed < 12; ++seed) {
    std::mt19937 generator(seed);
    const int n = randomBetween(1, 30, generator);
    const HostMatrix B = randomMatrix(seed % 2 == 0 ? n / 2 + 1 : 4 * n, n, 2, generator);
    const Table A = times(flipped(dense(B)), dense(B));
    const Table inverse =
        passMatrix(*coarseSolver(systemOn(sparseOf(A), randomOwners(n, generator)), 1e-12), Pass::Before);
    EXPECT_TRUE(areClose(inverse, flipped(inverse), 1e-14)) << seed;
    EXPECT_TRUE(areClose(times(A, times(inverse, A)), A, 1e-10)) << seed;
    EXPECT_TRUE(areClose(times(inverse, times(A, inverse)), inverse, 1e-10)) << seed;
  }
}

}  // namespace KForm::Testing
