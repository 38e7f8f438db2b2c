// Domains with holes, and errors that a residual can hide.

#include "support/KForm_CarvedGrids.hpp"
#include "support/KForm_DirectSolve.hpp"
#include "systems/KForm_Variations.hpp"

namespace KForm::Testing {
namespace {

/// A square ring of tag 2 in a grid of seven boxes a side.
int ringInSeven(const Box& box) {
  return box[2] == 3 && std::max(std::abs(box[0] - 3), std::abs(box[1] - 3)) == 2 ? 2 : 1;
}

/// A times a field that is uniform along z, but for the constrained rows.
Table uniformFieldsLoad(const HostProblem& problem) {
  Table field(problem.A.rows, 1);
  const Table edges = product(problem.derivatives[0], problem.coordinates);
  const auto isFixed = constrainedIn(problem.A);
  for (int i = 0; i < field.rows; ++i) field(i, 0) = isFixed[i] ? 0 : edges(i, 2);
  return product(problem.A, field);
}

int iterationsOn(const HostProblem& problem, Teuchos::ParameterList parameters = {}) {
  const Outcome outcome = solved(problem, randomRightSide(problem),
                                 parameters.set("solver: stop on", "residual"), {"auto", 1e-10})
                              .outcome;
  EXPECT_TRUE(outcome.converged) << outcome.message;
  return outcome.iterations;
}

}  // namespace

TEST(HarmonicFields, AroundARingInResistiveAirAreInTheCycle) {
  const HostProblem problem =
      problemOf(carvedGrid(Shape::Hexahedron, 7, ringInSeven), {"", "curl-curl", {"1e9", "2=1"}, {"100"}});
  const Table b = randomRightSide(problem);
  const Table exact = solvedDirectly(problem, b).x;
  for (const char* kernels : {"host", "device"}) {
    auto parameters = Teuchos::ParameterList().set("solver: stop on", "residual").set("kernels", kernels);
    const Solution with = solved(problem, b, parameters, {"cg", 1e-10});
    EXPECT_TRUE(hasNote(with.outcome, "regions of far lower stiffness"));
    EXPECT_LE(relativeError(with.x, exact), 1e-4);
    EXPECT_GE(relativeError(solved(problem, b, parameters.set("harmonic fields", "off")).x, exact), 1e-3);
  }
}

TEST(HarmonicFields, ThatACycleLacksAreNotLeftInAConvergedSolution) {
  const HostProblem problem =
      problemOf(carvedGrid(Shape::Hexahedron, 7, ringInSeven), {"", "curl-curl", {"1e9", "2=1"}, {"100"}});
  const Table b = uniformFieldsLoad(problem);
  const Table exact = solvedDirectly(problem, b).x;
  const auto parameters = Teuchos::ParameterList().set("method", "ksa").set("coarse: max size", 30);
  const Solution onResidual =
      solved(problem, b, Teuchos::ParameterList(parameters).set("solver: stop on", "residual"));
  EXPECT_GE(relativeError(onResidual.x, exact), 1e-3);
  const Solution solution = solved(problem, b, parameters);
  EXPECT_TRUE(solution.outcome.converged) << solution.outcome.message;
  EXPECT_LE(relativeError(solution.x, exact), 1e-4);

  const Outcome cutShort =
      solved(problem, b, parameters, {"cg", 1e-8, onResidual.outcome.iterations + 3}).outcome;
  EXPECT_FALSE(cutShort.converged);
  EXPECT_NE(cutShort.message.find("could hide an error"), std::string::npos) << cutShort.message;
}

TEST(HarmonicFields, OfNineTimesTheHolesTakeAtMostTwiceTheIterations) {
  for (const char* walls : {"none", "all"}) {
    const auto on = [&](int n) {
      return iterationsOn(
          problemOf(carvedGrid(Shape::Triangle, n, tunnels), {"", "curl-curl", {}, {"1e-2"}, {walls}}));
    };
    const int ofFew = on(18);
    EXPECT_LE(on(54), 2 * ofFew) << walls;
  }
}

TEST(HarmonicFields, AroundTubesAreInTheLanesAndCostNoIterationsAsTheyMultiply) {
  for (const char* kernels : {"host", "device"}) {
    const auto on = [&](int n) {
      const HostProblem problem = problemOf(carvedGrid(Shape::Tetrahedron, n, tunnels), {"", "grad-div"});
      const Table b = randomRightSide(problem);
      const Solution solution = solved(problem, b, Teuchos::ParameterList().set("kernels", kernels));
      EXPECT_TRUE(solution.outcome.converged) << solution.outcome.message;
      EXPECT_TRUE(
          hasNote(solution.outcome, text("The cycle corrects the flow around ", n * n / 9, " tubes.")));
      if (n == 6) {
        EXPECT_LE(relativeError(solution.x, solvedDirectly(problem, b).x), 1e-6);
      }
      return solution.outcome.iterations;
    };
    const int ofFew = on(6);
    EXPECT_LE(4 * on(12), 5 * ofFew) << kernels;
  }
}

TEST(HarmonicFields, AreCountedAndSaveIterationsOnEdgesAndFaces) {
  for (const std::string system : {"curl-curl", "grad-div"}) {
    for (const int n : {6, 12}) {
      const bool isEdges = system == "curl-curl";
      const HostProblem problem = problemOf(carvedGrid(Shape::Hexahedron, n, isEdges ? tunnels : cavities),
                                            {"", system, {}, {"1e-1"}, {"none"}});
      const Problem spread = distribute(problem, world());
      const auto search = Teuchos::ParameterList().set("harmonic fields", n == 6 ? "on" : "auto");
      const auto notes = text(createPreconditioner(spread.A, spread.parameters(search))->summary());
      const int holes = isEdges ? n * n / 9 : n * n * n / 27;
      EXPECT_NE(notes.find(text(holes, " harmonic fields")), std::string::npos) << notes;
      const int without = iterationsOn(problem, Teuchos::ParameterList().set("harmonic fields", "off"));
      EXPECT_LT(iterationsOn(problem, search), without) << system << n;
    }
  }
}

TEST(HarmonicFields, OfAFewHolesAreSearchedForOnlyUnderATinyMass) {
  const Mesh mesh = carvedGrid(Shape::Tetrahedron, 6, tunnels);
  for (const auto& [mass, note] : {std::pair("1", "may have 4 holes"), {"1e-5", "4 harmonic fields"}}) {
    const HostProblem problem = problemOf(mesh, {"", "curl-curl", {}, {mass}, {"none"}});
    const Table b = randomRightSide(problem);
    const Solution solution = solved(problem, b);
    EXPECT_TRUE(solution.outcome.converged) << solution.outcome.message;
    EXPECT_TRUE(hasNote(solution.outcome, note)) << mass;
    EXPECT_LE(relativeError(solution.x, solvedDirectly(problem, b).x), 1e-5) << mass;
  }
}

TEST(HarmonicFields, AroundTubesCanBeAddedToANamedMethod) {
  const HostProblem problem =
      problemOf(carvedGrid(Shape::Hexahedron, 12, tunnels), {"", "grad-div", {}, {"1e-1"}});
  auto parameters = Teuchos::ParameterList().set("method", "ksa");
  const int without = iterationsOn(problem, parameters);
  EXPECT_LT(iterationsOn(problem, parameters.set("harmonic fields", "on")), without);
}

TEST(HarmonicFields, LeaveTheCycleSymmetricAndDefinite) {
  for (const int n : {6, 12}) {
    const HostProblem host =
        problemOf(carvedGrid(Shape::Quadrilateral, n, tunnels), {"", "curl-curl", {}, {}, {"none"}});
    const Problem problem = distribute(host, world());
    const Table M = everywhere(*createPreconditioner(
        problem.A, problem.parameters(
                       Teuchos::ParameterList().set("coarse: max size", 20).set("harmonic fields", "on"))));
    double asymmetry = 0;
    for (int i = 0; i < M.rows; ++i) {
      for (int j = 0; j < i; ++j) asymmetry = std::max(asymmetry, std::abs(M(i, j) - M(j, i)));
    }
    EXPECT_LE(asymmetry, 1e-9 * largestEntry(M.values));
    EXPECT_TRUE(isPositiveDefinite(M));
  }
}

TEST(HarmonicFields, AreFoundWhenRecomputeLowersTheMass) {
  const Mesh mesh = carvedGrid(Shape::Quadrilateral, 6, tunnels);
  const auto with = [&](const char* mass) {
    return distribute(problemOf(mesh, {"", "curl-curl", {}, {mass}, {"none"}}), world());
  };
  const Problem first = with("1e3");
  const auto cycle =
      createPreconditioner(first.A, first.parameters(Teuchos::ParameterList().set("coarse: max size", 20)));
  EXPECT_EQ(text(cycle->summary()).find("harmonic"), std::string::npos);
  cycle->recompute(with("1e-5").A);
  EXPECT_NE(text(cycle->summary()).find("4 harmonic fields"), std::string::npos);
}

TEST(HarmonicFields, WithoutMassLieInTheNullSpaceAndAreLeftAlone) {
  const HostProblem problem =
      problemOf(carvedGrid(Shape::Hexahedron, 6, tunnels), {"", "curl-curl", {}, {"0"}, {"none"}});
  const Solution solution = solved(problem, randomRightSide(problem));
  EXPECT_TRUE(solution.outcome.converged);
  EXPECT_FALSE(hasNote(solution.outcome, "harmonic"));
}

}  // namespace KForm::Testing
