#include <gtest/gtest.h>

#include <iomanip>

#include "support/KForm_DirectSolve.hpp"
#include "systems/KForm_Variations.hpp"

namespace KForm::Testing {
namespace {

/// A current in the conductor, with a divergence on its surface, and a loop of current in the air.
Table sourceOn(const Mesh& mesh, const HostProblem& problem, double strength) {
  const HostProblem conductor =
      meshProblem(mesh, {"", "curl-curl", {"0"}, {"0", text("conductor=", strength)}, {"none"}});
  Table field = product(problem.derivatives[0], problem.coordinates);
  field.values.resize(field.rows);
  field.columns = 1;
  Table b = product(conductor.A, field);
  const HostMatrix& curl = conductor.derivatives[1];
  const Table loop = product(transposed(curl), randomTable(curl.rows, 1, 3));
  const auto isFixed = constrainedIn(problem.A);
  for (int i = 0; i < b.rows; ++i) b(i, 0) = isFixed[i] ? 0 : b(i, 0) + 1e-3 * loop(i, 0);
  return b;
}

/// Returns whether the outcome has the note.
bool expectRightOrNoted(const Mesh& mesh, const MeshSystem& system, double strength,
                        const Teuchos::ParameterList& parameters = {}) {
  const HostProblem problem = problemOf(mesh, system);
  Table b = sourceOn(mesh, problem, strength);
  if (problem.isComplex()) b = interleaved({b});
  const Solution solution = solved(problem, b, parameters);
  EXPECT_TRUE(solution.outcome.converged) << solution.outcome.message;
  if (hasNote(solution.outcome, "gradient part of the solution is undetermined")) return true;
  if (world()->getRank() > 0) return false;
  const DirectSolution direct = solvedDirectly(problem, b);
  constexpr double allowedByTolerance = 1e-5;
  EXPECT_LE(relativeError(solution.x, direct.x), std::max(20 * direct.ownError, allowedByTolerance));
  return false;
}

/// Each value with so many digits, as a file would have it.
HostMatrix withDigits(const HostMatrix& A, int digits) {
  return changed(A,
                 [=](int, int, double value) { return std::stod(text(std::setprecision(digits), value)); });
}

}  // namespace

// On this mesh the mass over the stiffness, for one potential, is the coefficient over about 1,000.
TEST(SmallMass, InTheAirIsResolvedOrNoted) {
  const Mesh mesh = loadMesh("conductor:7");
  for (int exponent = 3; exponent >= -16; exponent -= exponent > -8 ? 3 : 1) {
    SCOPED_TRACE(exponent);
    const bool isNoted = expectRightOrNoted(mesh, {"", "curl-curl", {}, {text("air=1e", exponent)}}, 1);
    EXPECT_TRUE(exponent < -10 || !isNoted);
    EXPECT_TRUE(exponent > -13 || isNoted);
  }
}

TEST(SmallMass, BesideAGoodConductorAndForEveryMethod) {
  const Mesh mesh = loadMesh("conductor:7");
  for (const char* air : {"air=1e-7", "air=1e-9", "air=1e-11"}) {
    SCOPED_TRACE(air);
    expectRightOrNoted(mesh, {"", "curl-curl", {}, {"1e4", air}}, 1e4);
    for (const char* method : {"csa", "ksa"})
      expectRightOrNoted(mesh, {"", "curl-curl", {}, {air}}, 1,
                         Teuchos::ParameterList().set("method", method));
  }
}

TEST(SmallMass, OfADisplacementCurrentAroundALossyConductor) {
  const Mesh mesh = loadMesh("conductor:6");
  for (const double mass : {1e-4, 1e-7, 1e-10}) {
    SCOPED_TRACE(mass);
    const bool isNoted =
        expectRightOrNoted(mesh, {"", "curl-curl", {}, {text(-mass)}, {}, 0, {}, 0, {"conductor=1e-2"}}, 1);
    EXPECT_TRUE(mass < 1e-9 || !isNoted);
  }
}

TEST(SmallMass, ThatIsNegativeMakesAWaveAndIsNotTakenForRounding) {
  for (const double mass : {1e-4, 1e-5, 1e-6}) {
    const HostProblem problem = problemOf(loadMesh("conductor:7"), {"", "curl-curl", {}, {text(-mass)}});
    const Table b = randomRightSide(problem);
    const Solution solution = solved(problem, b);
    EXPECT_TRUE(solution.outcome.converged && !hasNote(solution.outcome, "undetermined")) << mass;
    EXPECT_LE(relativeError(solution.x, solvedDirectly(problem, b).x), 1e-4) << mass;
  }
}

TEST(SmallMass, IsToldFromTheRoundingOfAFileWithFewDigits) {
  for (const int digits : {10, 12, 14}) {
    HostProblem problem = problemOf(loadMesh("conductor:10"), {"", "curl-curl", {}, {"air=0"}});
    const Table b = randomRightSide(problem);
    problem.A = withDigits(problem.A, digits);
    const Solution solution = solved(problem, b, {}, {"cg", 1e-6});
    EXPECT_TRUE(solution.outcome.converged && hasNote(solution.outcome, "undetermined")) << digits;
    EXPECT_LE(largestEntry(solution.x.values), 10) << digits;
  }
}

TEST(SmallMass, BelowAKernelToleranceOfTheUsersCountsAsNone) {
  const HostProblem problem = problemOf(loadMesh("conductor:7"), {"", "curl-curl", {}, {"air=1e-7"}});
  for (const double tolerance : {1e-8, 1e-13}) {
    const Outcome outcome =
        solved(problem, randomRightSide(problem), Teuchos::ParameterList().set("kernel tolerance", tolerance))
            .outcome;
    EXPECT_EQ(hasNote(outcome, "undetermined"), tolerance > 1e-10);
  }
}

TEST(SmallMass, ThatIsZeroEverywhereIsNotedWithAHybridSmootherToo) {
  for (const int digits : {12, 17}) {
    HostProblem host = meshProblem({"conductor:6", "curl-curl", {}, {"0"}});
    host.A = withDigits(host.A, digits);
    const Problem problem = distribute(host, world());
    const auto cycle =
        createPreconditioner(problem.A, problem.parameters(Teuchos::ParameterList().set("method", "csa")));
    EXPECT_NE(text(cycle->summary()).find("undetermined"), std::string::npos) << digits;
  }
}

}  // namespace KForm::Testing
