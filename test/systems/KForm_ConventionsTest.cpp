// Systems whose equations a code has multiplied by factors, or has rounded.

#include <complex>

#include "input/KForm_RoundingRows.hpp"
#include "input/KForm_RowScales.hpp"
#include "support/KForm_DirectSolve.hpp"
#include "systems/KForm_Variations.hpp"

namespace KForm::Testing {
namespace {

using Number = std::complex<double>;
using Factors = std::function<Number(int row)>;

HostProblem eddyCurrents(bool isComplex) {
  if (!isComplex) return problemOf(loadMesh("conductor:6"), {"", "curl-curl", {}, {"0.01", "conductor=300"}});
  return problemOf(loadMesh("conductor:6"),
                   {"", "curl-curl", {}, {"0"}, {}, 0, {}, 0, {"0.01", "conductor=300"}});
}

HostProblem multiplied(HostProblem problem, const Factors& factors) {
  const auto real = [&](int i, int /*j*/, double value) { return factors(i).real() * value; };
  const auto imaginary = [&](int i, int /*j*/, double value) { return factors(i).imag() * value; };
  const HostMatrix K = std::exchange(problem.A, changed(problem.A, real));
  if (!problem.isComplex()) return problem;
  problem.A = sum(problem.A, scaled(changed(problem.imaginary, imaginary), -1));
  problem.imaginary = sum(changed(problem.imaginary, real), changed(K, imaginary));
  return problem;
}

Table multiplied(Table b, bool isComplex, const Factors& factors) {
  const int width = isComplex ? 2 : 1;
  for (int i = 0; i < b.rows; i += width) {
    const Number value = factors(i / width) * Number(b(i, 0), isComplex ? b(i + 1, 0) : 0);
    b(i, 0) = value.real();
    if (isComplex) b(i + 1, 0) = value.imag();
  }
  return b;
}

double unevenScale(int row) { return std::pow(10, 2 * std::sin(row)); }

/// The multiplied system has the plain one's solution, and takes hardly more iterations.
void expectAsPlain(const HostProblem& plain, const Table& b, const Solution& expected,
                   const Factors& factors) {
  const Solution solution = solved(multiplied(plain, factors), multiplied(b, plain.isComplex(), factors));
  EXPECT_LE(solution.residual, 1e-8) << solution.outcome.message;
  EXPECT_LE(solution.outcome.iterations, 1.2 * expected.outcome.iterations + 1);
  EXPECT_LE(relativeError(solution.x, expected.x), 1e-4);
}

std::vector<double> diagonalSizes(const HostMatrix& A) {
  std::vector<double> sizes(A.rows);
  changed(A, [&](int i, int j, double value) { return sizes[i] += i == j ? std::abs(value) : 0; });
  return sizes;
}

/// A hierarchical stiffness as other codes assemble it: the rows and columns of the gradients hold rounding.
/// With `squares`, that of the diagonal is squared, as where the basis is differentiated before the product.
HostMatrix withRoundedGradients(const HostMatrix& A, const HostMatrix& stiffness, bool squares) {
  const auto sizes = diagonalSizes(stiffness);
  const double largest = *std::max_element(sizes.begin(), sizes.end());
  const auto isGradient = [&](int i) { return sizes[i] < 1e-12 * largest; };
  const auto isFixed = constrainedIn(A);
  return changed(A, [&](int i, int j, double value) {
    if (isFixed[i] || isFixed[j] || !(isGradient(i) || isGradient(j))) return value;
    const double noise = 1e-16 * std::sin(3 * i + 7 * j);
    return value + largest * noise * (squares && isGradient(i) && isGradient(j) ? noise : 1);
  });
}

HostProblem hierarchical(const std::string& mass) {
  return problemOf(loadMesh("tri:8"), {"", "curl-curl", {}, {mass}, {}, 0, {}, 2});
}

}  // namespace

TEST(Conventions, TheScalesOfTheRowsAreRecoveredInEachConnectedPart) {
  std::mt19937 generator(1);
  for (const int rows : {1, 2, 7, 60, 400}) {
    const HostMatrix B = randomMatrix(rows, rows, 1, generator);
    const HostMatrix symmetric = sum(product(transposed(B), B), shuffledSigns(rows, 0, false, false));
    const HostMatrix A = changed(symmetric, [](int i, int, double value) { return unevenScale(i) * value; });
    const MapPtr map = randomRanges(rows, generator);
    const Table scales = everywhere(Field{1, symmetrisingScales(matrixOn(A, map, map)).value()}, map);
    const Table balanced = dense(changed(A, [&](int i, int, double value) { return scales(i, 0) * value; }));
    EXPECT_TRUE(areClose(balanced, flipped(balanced), 1e-13));
    EXPECT_NEAR(*std::min_element(scales.values.begin(), scales.values.end()), 1, 1e-15);
  }
}

TEST(Conventions, ASignAPhaseOrScaledRowsChangeNothing) {
  for (const bool isComplex : {false, true}) {
    const HostProblem plain = eddyCurrents(isComplex);
    const auto isFixed = constrainedIn(plain.A);
    const Table b = randomRightSide(plain);
    const Solution expected = solved(plain, b);
    const std::vector<Number> phases = {-1, {0, 1}, {0, -1}, std::polar(1.0, -0.5), std::polar(1.0, 2.2)};
    for (const Number phase : isComplex ? phases : std::vector<Number>{-1}) {
      SCOPED_TRACE(text(isComplex ? "complex" : "real", " times ", phase));
      expectAsPlain(plain, b, expected, [&](int i) { return isFixed[i] ? 1 : phase; });
    }
    const Number phase = isComplex ? Number(0, 1) : -1;
    expectAsPlain(plain, b, expected, [&](int /*i*/) { return phase; });
    expectAsPlain(plain, b, expected, [&](int i) { return phase * unevenScale(i); });
  }
}

TEST(Conventions, ThePreconditionerAloneUndoesTheFactors) {
  const HostProblem plain = eddyCurrents(false);
  const Factors factors = [](int i) { return -unevenScale(i); };
  const auto preconditionerOf = [](const HostProblem& host) {
    const Problem problem = distribute(host, world());
    return std::pair(problem, createPreconditioner(problem.A, problem.parameters()));
  };
  const Table b = randomRightSide(plain);
  const auto [problem, M] = preconditionerOf(multiplied(plain, factors));
  const Table x = appliedTo(*M, multiplied(b, false, factors));
  EXPECT_LE(relativeError(x, appliedTo(*preconditionerOf(plain).second, b)), 1e-5);
  const Table y = randomTable(b.rows, 1, 3);
  const auto input = distribute(y, problem.A->getRowMap());
  MultiVector output(input->getMap(), 1);
  M->apply(*input, output, Teuchos::TRANS);
  EXPECT_NEAR(innerProduct(everywhere(output), multiplied(b, false, factors)) / innerProduct(y, x), 1, 1e-6);
  EXPECT_TRUE(
      refuses([&] { solved(multiplied(plain, factors), b, {}, {"cg"}); }, {"rows are scaled", "gmres"}));
}

TEST(Conventions, AWaveAndItsDefiniteMatrixMayBothBeNegated) {
  HostProblem wave = problemOf(loadMesh("tet:5"), {"", "curl-curl", {}, {"-10"}});
  wave.definite = problemOf(loadMesh("tet:5"), {"", "curl-curl", {}, {"10"}}).A;
  const Table b = randomRightSide(wave);
  const Solution expected = solved(wave, b);
  expectAsPlain(wave, b, expected, [](int /*i*/) { return -1; });
  wave.definite = scaled(wave.definite, -1);
  expectAsPlain(wave, b, expected, [](int /*i*/) { return -1; });
}

TEST(Conventions, TheRangeOfScaledRowsIsScaledToo) {
  const Factors factors = [](int i) { return -unevenScale(i); };
  const HostProblem host = multiplied(problemOf(loadMesh("tet:4"), {"", "curl-curl", {}, {"0"}}), factors);
  EXPECT_TRUE(solves(host));
  const Table outside = randomTable(host.A.rows, 1, 1);
  EXPECT_TRUE(refuses([&] { solved(host, outside); }, {"outside the range"}));
  const Problem problem = distribute(host, world());
  const auto b = distribute(outside, problem.A->getRowMap());
  projectRightSide(problem.A, problem.parameters(), *b);
  EXPECT_LE(solved(host, everywhere(*b)).residual, 1e-8);
}

TEST(Conventions, AComplexSystemMayKeepItsConstrainedColumns) {
  const MeshSystem system{"", "curl-curl", {}, {"0"}, {}, 0, {}, 0, {"1e4"}};
  const HostProblem cleared = problemOf(loadMesh("tet:5"), system);
  const auto isFixed = constrainedIn(cleared.A);
  MeshSystem open = system;
  open.dirichlet = {"none"};
  Table b = randomRightSide(cleared);
  for (int i = 0; i < b.rows; ++i) b(i, 0) = isFixed[i / 2] ? 0 : b(i, 0);
  const Solution expected = solved(cleared, b);
  for (const Number diagonal : {Number(1), Number(0, 1)}) {
    HostProblem kept = problemOf(loadMesh("tet:5"), open);
    const auto withRowsReplaced = [&](const HostMatrix& A, double entry) {
      return changed(A,
                     [&](int i, int j, double value) { return isFixed[i] ? (i == j ? entry : 0) : value; });
    };
    kept.A = withRowsReplaced(kept.A, diagonal.real());
    kept.imaginary = withRowsReplaced(kept.imaginary, diagonal.imag());
    expectAsPlain(kept, b, expected, [](int /*i*/) { return 1; });
  }
}

TEST(Conventions, ASingularMatrixInSinglePrecisionSolvesToItsAccuracy) {
  for (const char* system : {"div-grad", "curl-curl", "grad-div"}) {
    const HostProblem exact = problemOf(loadMesh("tet:7"), {"", system, {"0.7"}, {"0"}, {"none"}});
    HostProblem rounded = exact;
    rounded.A = changed(exact.A, [](int, int, double value) { return static_cast<float>(value); });
    const Table b = randomRightSide(exact);
    const Solution solution = solved(rounded, b, {}, {"auto", 1e-5});
    EXPECT_TRUE(solution.outcome.converged) << system << ": " << solution.outcome.message;
    EXPECT_LE(solution.outcome.iterations, solved(exact, b, {}, {"auto", 1e-5}).outcome.iterations + 1);
  }
}

TEST(Conventions, RowsThatHoldOnlyRoundingAreEmpty) {
  const HostProblem massless = hierarchical("0");
  const HostMatrix inPart =
      changed(sum(hierarchical("1").A, scaled(massless.A, -1)),
              [&](int i, int j, double value) { return 2 * std::max(i, j) < massless.A.rows ? value : 0; });
  HostProblem partly = massless;
  partly.A = sum(massless.A, inPart);
  HostProblem lossy = massless;
  lossy.imaginary = inPart;
  for (const HostProblem& exact : {massless, partly, lossy, hierarchical("1e-8")}) {
    const Table b = randomRightSide(exact);
    const Solution expected = solved(exact, b);
    for (const bool squares : {false, true}) {
      HostProblem rounded = exact;
      rounded.A = withRoundedGradients(exact.A, massless.A, squares);
      const double sign = squares ? 1 : -1;
      const Solution solution = solved(multiplied(rounded, [&](int /*i*/) { return sign; }), b);
      EXPECT_LE(solution.residual, 1e-8) << solution.outcome.message;
      EXPECT_LE(solution.outcome.iterations, expected.outcome.iterations + 1);
      if (!exact.isComplex() && exact.A.values == massless.A.values) {
        EXPECT_TRUE(hasNote(solution.outcome, "count as empty"));
      }
    }
  }
}

TEST(Conventions, TrueSmallRowsStayBesideRowsOfRounding) {
  std::mt19937 generator(1);
  const HostMatrix stiffness = hierarchical("0").A;
  const auto isHeavy = [](int i) { return i % 5 == 0; };
  const auto withHeavyRows = [&](const HostMatrix& A) {
    return changed(A, [&](int i, int j, double value) { return i == j && isHeavy(i) ? 1e25 : value; });
  };
  const auto sizes = diagonalSizes(withHeavyRows(stiffness));
  const MapPtr map = randomRanges(stiffness.rows, generator);
  for (const bool squares : {false, true}) {
    // The couplings of the heavy rows are as large, so that they are no penalties.
    const HostMatrix A = changed(
        withHeavyRows(withRoundedGradients(stiffness, stiffness, squares)),
        [&](int i, int j, double value) { return i != j && isHeavy(i) && isHeavy(j) ? 1e24 : value; });
    const auto cleared = withoutRoundingRows(systemOn(A, map), nullptr);
    const Table diagonal = everywhere(Field{1, cleared->diagonal()}, map);
    int wrong = 0;
    for (int i = 0; i < A.rows; ++i) wrong += (diagonal(i, 0) == 0) != (sizes[i] < 1e-9) ? 1 : 0;
    EXPECT_EQ(wrong, 0);
  }
}

TEST(Conventions, TrueSmallRowsAreNotEmptied) {
  std::mt19937 generator(1);
  const auto isKept = [&](const HostMatrix& A) {
    const MapPtr map = randomRanges(A.rows, generator);
    const auto system = std::make_shared<const System>(matrixOn(A, map, map));
    return withoutRoundingRows(system, nullptr) == system;
  };
  const HostMatrix A = eddyCurrents(false).A;
  const auto isFixed = constrainedIn(A);
  const auto scale = [](int i) { return i % 7 == 0 ? 1e-16 : 1; };
  EXPECT_TRUE(isKept(changed(A, [&](int i, int, double value) { return isFixed[i] ? 1 : 1e30 * value; })));
  EXPECT_TRUE(isKept(changed(A, [&](int i, int, double value) { return -scale(i) * value; })));
  EXPECT_TRUE(isKept(changed(A, [&](int i, int j, double value) { return scale(i) * scale(j) * value; })));
  EXPECT_TRUE(isKept(problemOf(loadMesh("conductor:6"), {"", "curl-curl", {"1", "conductor=1e20"}}).A));
  const HostMatrix stiffness = hierarchical("0").A;
  EXPECT_FALSE(isKept(withRoundedGradients(stiffness, stiffness, true)));
}

TEST(Conventions, TheDerivativeShowsThatTinyRowsAreThoseOfScaledUnknowns) {
  HostProblem host = eddyCurrents(false);
  const auto scale = [](int i) { return i % 7 == 0 ? 1e-16 : 1; };
  host.A = changed(host.A, [&](int i, int j, double value) { return scale(i) * scale(j) * value; });
  host.derivatives[0] =
      changed(host.derivatives[0], [&](int i, int, double value) { return value / scale(i); });
  const Problem problem = distribute(host, world());
  const SystemPtr A = systemOn(host.A, problem.A->getRowMap());
  const UserData data{{problem.derivatives[0]}, {}, {}, {}};
  EXPECT_EQ(withoutRoundingRows(A, nullptr, rowWeightsOf(A->context(), data)), A);
}

}  // namespace KForm::Testing
