// The cycles that work on a complex matrix itself.

#include <KForm.hpp>

#include "linalg/KForm_ComplexMatrix.hpp"
#include "smoothing/direct/KForm_SparseDirect.hpp"
#include "support/KForm_CarvedGrids.hpp"
#include "support/KForm_DirectSolve.hpp"
#include "systems/KForm_Variations.hpp"

namespace KForm::Testing {
namespace {

/// `losses` may be negative, for the other sign convention. Only triangles have high orders in the gallery.
HostProblem eddyCurrents(int order, double losses) {
  if (order > 0) return meshProblem({"tri:12", "curl-curl", {}, {"1"}, {}, 0, {}, order, {text(losses)}});
  return meshProblem({"conductor:7",
                      "curl-curl",
                      {},
                      {"0"},
                      {},
                      0,
                      {},
                      0,
                      {text(losses / 1e4), text("conductor=", losses)}});
}

/// A wave in a lossy cube, with its preconditioner's matrix.
HostProblem lossyCube(const std::string& mesh, int order, double kSquared, double losses,
                      const char* system = "curl-curl") {
  return meshProblem({mesh, system, {}, {text(-kSquared)}, {}, 0, {}, order, {text(losses)}});
}

/// Checks the field against a direct solve, and that the complex cycle saves iterations.
Solution expectFasterThanOnStandIn(const HostProblem& problem) {
  const Table b = randomRightSide(problem);
  Solution solution = solved(problem, b);
  EXPECT_TRUE(solution.outcome.converged) << solution.outcome.message;
  EXPECT_LE(relativeError(solution.x, solvedDirectly(problem, b).x), 1e-5);
  const Outcome ofStandIn = solved(problem, b, Teuchos::ParameterList().set("complex cycle", "off")).outcome;
  EXPECT_LT(solution.outcome.iterations, ofStandIn.iterations);
  return solution;
}

/// Whether u^T M v = v^T M u without conjugates, and M (i v) = i M v.
void expectSymmetricAndComplexLinear(const Operator& M) {
  const int rows = static_cast<int>(globalSize(*M.getRangeMap()));
  const Table u = randomTable(rows, 1, 1);
  const Table v = randomTable(rows, 1, 2);
  const auto timesI = [](const Table& z) {
    Table result = z;
    for (int i = 0; i < z.rows; ++i) result(i, 0) = i % 2 == 0 ? -z(i + 1, 0) : z(i - 1, 0);
    return result;
  };
  const auto form = [](const Table& x, const Table& y) {
    std::complex<double> total;
    for (int i = 0; i < x.rows; i += 2)
      total += std::complex(x(i, 0), x(i + 1, 0)) * std::complex(y(i, 0), y(i + 1, 0));
    return total;
  };
  const Table ofV = appliedTo(M, v);
  EXPECT_LE(std::abs(form(u, ofV) / form(v, appliedTo(M, u)) - 1.0), 1e-6);
  EXPECT_LE(relativeError(appliedTo(M, timesI(v)), timesI(ofV)), 1e-8);
}

HostMatrix waveMassOf(const HostProblem& wave) { return scaled(sum(wave.definite, scaled(wave.A, -1)), 0.5); }

}  // namespace

TEST(ComplexCycles, AComplexSumActsAsItsRealForm) {
  std::mt19937 generator(5);
  for (int trial = 0; trial < 5; ++trial) {
    const int n = randomBetween(2, 30, generator);
    const HostMatrix K = randomMatrix(n, n, 4, generator);
    const HostMatrix B = randomMatrix(n, n, 2, generator);
    const MapPtr rows = contiguousMap(world()->getRank() == 0 ? n - n / 3 * (world()->getSize() > 1 ? 1 : 0)
                                                              : (world()->getRank() == 1 ? n / 3 : 0),
                                      world());
    const SystemPtr Z =
        complexSystem(complexSum({{{2, 1}, matrixOn(K, rows, rows)}, {{0, 3}, matrixOn(B, rows, rows)}}));
    const Table applied =
        matrixOf(Z->unknowns(), [&](const MultiVector& x, MultiVector& y) { Z->apply(x, y, 1, 0); });
    EXPECT_TRUE(areClose(applied, dense(realForm(scaled(K, 2), sum(K, scaled(B, 3)))), 1e-14));
    const SystemPtr turned = complexSystem(complexSum({{1, matrixOn(B, rows, rows)}, {{0, 1}, Z->matrix()}}));
    EXPECT_TRUE(areClose(
        matrixOf(Z->unknowns(), [&](const MultiVector& x, MultiVector& y) { turned->apply(x, y, 1, 0); }),
        dense(realForm(scaled(sum(K, scaled(B, 2)), -1), scaled(K, 2))), 1e-14));
  }
}

TEST(ComplexCycles, SaveIterationsOnEddyCurrentsOfEitherSignAndAnyOrder) {
  for (const double losses : {300.0, -300.0}) expectFasterThanOnStandIn(eddyCurrents(0, losses));
  expectFasterThanOnStandIn(eddyCurrents(1, 300));
  expectFasterThanOnStandIn(meshProblem({"tet:10", "div-grad", {}, {"0"}, {}, 0, {}, 0, {"300"}}));
}

TEST(ComplexCycles, CorrectTheFieldsAroundHoles) {
  const HostProblem problem = problemOf(carvedGrid(Shape::Hexahedron, 6, tunnels),
                                        {"", "curl-curl", {}, {"0"}, {"none"}, 0, {}, 0, {"1e-3"}});
  const Solution solution = expectFasterThanOnStandIn(problem);
  EXPECT_TRUE(hasNote(solution.outcome, "4 harmonic fields"));
}

TEST(ComplexCycles, SolveAroundThinCells) {
  Mesh mesh = loadMesh("tet:6");
  for (Point& point : mesh.points) {
    if (std::abs(point[2] - 0.5) < 0.01) point[2] = 0.666;
  }
  const HostProblem problem = problemOf(mesh, {"", "curl-curl", {}, {"0"}, {}, 0, {}, 0, {"30"}});
  const int with = expectFasterThanOnStandIn(problem).outcome.iterations;
  const auto without = Teuchos::ParameterList().set("smoother: thin cells", "off");
  EXPECT_LE(2 * with, solved(problem, randomRightSide(problem), without).outcome.iterations);
}

TEST(ComplexCycles, AreSymmetricAndLinearOverTheComplexNumbers) {
  for (const int order : {0, 1}) {
    const std::string mesh = order == 0 ? "conductor:7" : "tri:12";
    const Problem lossy = distribute(eddyCurrents(order, 300), world());
    expectSymmetricAndComplexLinear(*createPreconditioner(lossy.A, lossy.parameters()));
    if (!hasSparseDirectSolver()) continue;
    HostProblem host = lossyCube(mesh, order, 100, 10);
    host.waveMass.real = waveMassOf(host);
    host.definite = {};
    const Problem wave = distribute(host, world());
    expectSymmetricAndComplexLinear(*createPreconditioner(wave.A, wave.parameters()));
  }
}

TEST(ComplexCycles, ShiftAWaveOfEitherSignAndAnyOrderOrSayWhatIsMissing) {
  for (const HostProblem& wave :
       {lossyCube("tet:7", 0, 80, 20), lossyCube("tet:7", 0, 80, -20), lossyCube("tri:12", 1, 300, 60),
        lossyCube("tet:11", 0, 200, 40, "div-grad")}) {
    if (hasSparseDirectSolver()) {
      EXPECT_TRUE(hasNote(expectFasterThanOnStandIn(wave).outcome, "shifted wave"));
    } else {
      const Outcome outcome = solved(wave, randomRightSide(wave)).outcome;
      EXPECT_TRUE(outcome.converged && hasNote(outcome, "without MUMPS")) << outcome.message;
    }
  }
}

TEST(ComplexCycles, AWellResolvedWaveGainsFromASmallerShift) {
  if (!hasSparseDirectSolver()) GTEST_SKIP() << "There is no MUMPS.";
  const HostProblem wave = lossyCube("tet:10", 0, 50, 1);
  const auto iterationsWith = [&](double shift) {
    return solved(wave, randomRightSide(wave), Teuchos::ParameterList().set("wave: shift", shift))
        .outcome.iterations;
  };
  const int ofSmall = iterationsWith(0.1);
  EXPECT_LT(ofSmall, iterationsWith(1));
}

TEST(ComplexCycles, AWaveMassIsAsGoodAsThePreconditionersMatrix) {
  for (const double losses : {0.0, 20.0}) {
    HostProblem wave = lossyCube("tet:7", 0, 40, losses);
    if (losses == 0) wave.imaginary = {};
    const Table b = randomRightSide(wave);
    const Solution withP = solved(wave, b);
    // An assembler leaves the mass of the constrained rows in W.
    wave.waveMass.real = meshProblem({"tet:7", "curl-curl", {"0"}, {"40"}, {"none"}}).A;
    EXPECT_TRUE(refuses([&] { solved(wave, b); }, {"Wave mass", "only one"}));
    wave.definite = {};
    const Solution withW = solved(wave, b);
    EXPECT_NEAR(withW.outcome.iterations, withP.outcome.iterations, 1);
    EXPECT_LE(relativeError(withW.x, withP.x), 1e-6);
  }
}

TEST(ComplexCycles, AComplexSystemTakesARealWaveMassOnItsOwnIndices) {
  HostProblem host = lossyCube("tet:7", 0, 40, 20);
  const Table b = randomRightSide(host);
  const int withP = solved(host, b).outcome.iterations;
  const HostMatrix W = waveMassOf(host);
  host.definite = {};
  const Problem problem = distribute(host, world());
  const auto iterationsWith = [&](const HostMatrix& mass) {
    const MapPtr rows = contiguousMap(world()->getRank() == 0 ? mass.rows : 0, world());
    auto parameters = problem.parameters();
    parameters.sublist("user data").set("Wave mass", distribute(mass, rows, rows));
    MultiVector x(problem.A->getRowMap(), 1);
    return createSolver(problem.A, parameters)->solve(*distribute(b, x.getMap()), x).iterations;
  };
  EXPECT_NEAR(iterationsWith(W), withP, 1);
  EXPECT_TRUE(refuses([&] { iterationsWith(fromTriplets(3, 3, {})); }, {"Wave mass is 3 by 3"}));
}

}  // namespace KForm::Testing
