// What an outcome says at the limits of rounding.

#include <gtest/gtest.h>

#include "base/KForm_Text.hpp"
#include "preconditioners/KForm_Builder.hpp"
#include "preconditioners/KForm_Settings.hpp"
#include "support/KForm_CarvedGrids.hpp"
#include "support/KForm_DirectSolve.hpp"
#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {

TEST(Verdicts, ASteadyStateKeepsConverging) {
  const HostProblem host = meshProblem({"tet:5"});
  const Problem problem = distribute(host, world());
  const auto solver = createSolver(problem.A, problem.parameters());
  const auto b = distribute(randomRightSide(host), problem.A->getRowMap());
  MultiVector x(b->getMap(), 1);
  Outcome outcome;
  for (int step = 0; step < 5; ++step) {
    outcome = solver->solve(*b, x);
    EXPECT_TRUE(outcome.converged) << step << outcome.message;
    EXPECT_FALSE(outcome.backwardError.has_value());
  }
  EXPECT_EQ(outcome.iterations, 0);
}

TEST(Verdicts, AGuessThatIsOffByAGradientIsMended) {
  const HostProblem host = meshProblem({"tet:5", "curl-curl", {}, {"1e-7"}, {"none"}});
  const Problem problem = distribute(host, world());
  const Table exact = randomTable(host.A.rows, 1, 1);
  const auto b = distribute(product(host.A, exact), problem.A->getRowMap());
  Table guess = product(host.derivatives[0], randomTable(host.derivatives[0].columns, 1, 2));
  for (int i = 0; i < guess.rows; ++i) guess(i, 0) = exact(i, 0) + 0.3 * guess(i, 0);
  for (const char* type : {"cg", "minres", "gmres"}) {
    const auto x = distribute(guess, b->getMap());
    const auto settings =
        Teuchos::ParameterList().set("solver: type", type).set("solver: relative to", "right side");
    EXPECT_TRUE(createSolver(problem.A, problem.parameters(settings))->solve(*b, *x).converged) << type;
    EXPECT_LE(relativeError(everywhere(*x), exact), 1e-4) << type;
  }
}

TEST(Verdicts, ALargerMassInThePreconditionerHidesNoError) {
  for (const char* mass : {"1e-3", "1"}) {
    HostProblem problem = meshProblem({"tet:5", "curl-curl", {}, {"1e-7"}});
    problem.definite = meshProblem({"tet:5", "curl-curl", {}, {mass}}).A;
    const Table b = randomRightSide(problem);
    const Solution solution = solved(problem, b);
    EXPECT_TRUE(solution.outcome.converged) << solution.outcome.message;
    EXPECT_LE(relativeError(solution.x, solvedDirectly(problem, b).x), 1e-4) << mass;
  }
}

TEST(Verdicts, AtRoundingTheBackwardErrorIsThatOfADirectSolve) {
  const HostProblem host = meshProblem({"tet:5"});
  const Table b = randomRightSide(host);
  const Outcome atFloor = solved(host, b, {}, {"cg", 1e-18}).outcome;
  EXPECT_EQ(atFloor.reason, "rounding");
  EXPECT_LE(atFloor.backwardError.value_or(1), 1e-15);
  EXPECT_NE(atFloor.message.find("backward error"), std::string::npos);
  EXPECT_GE(solved(host, b, {}, {"cg", 1e-8, 2}).outcome.backwardError.value_or(0), 1e-5);
}

TEST(Verdicts, OfSeveralRightSidesIsThatOfTheWorst) {
  const HostProblem host = meshProblem({"tet:5"});
  const Problem problem = distribute(host, world());
  const auto one = distribute(randomRightSide(host), problem.A->getRowMap());
  MultiVector B(one->getMap(), 2);
  MultiVector X(one->getMap(), 2);
  for (const int j : {0, 1}) Tpetra::deep_copy(*B.getVectorNonConst(j), *one);
  const auto solverWith = [&](int limit) {
    return createSolver(problem.A, problem.parameters(Teuchos::ParameterList()
                                                          .set("solver: tolerance", 1e-18)
                                                          .set("solver: type", "gmres")
                                                          .set("solver: restart", 3)
                                                          .set("solver: max iterations", limit)));
  };
  solverWith(100)->solve(*one, *X.getVectorNonConst(0));
  Column exact(*X.getVector(0), Teuchos::Copy);
  ASSERT_EQ(solverWith(12)->solve(*one, exact).reason, "rounding");
  EXPECT_EQ(solverWith(12)->solve(B, X).reason, "iteration limit");
}

TEST(Verdicts, TheVoltageAcrossAGapOfOneCellIsRight) {
  const auto tagOf = [](const Box& box) {
    return std::max({std::abs(box[0] - 3), std::abs(box[1] - 3), std::abs(box[2] - 3)}) == 2 ? 2 : 1;
  };
  const HostProblem problem =
      meshProblem(carvedGrid(Shape::Hexahedron, 7, tagOf), {"", "curl-curl", {}, {"1", "2=1e-8"}});
  const Table b = randomRightSide(problem);
  const Solution solution = solved(problem, b, Teuchos::ParameterList().set("coarse: max size", 20));
  EXPECT_TRUE(solution.outcome.converged) << solution.outcome.message;
  EXPECT_LE(relativeError(solution.x, solvedDirectly(problem, b).x), 1e-4);
}

TEST(Verdicts, KnowTheNumberOfConductors) {
  const auto conductorsWith = [](int reach, const std::vector<std::string>& mass) {
    const auto tagOf = [&](const Box& box) { return box[0] >= 3 && box[0] < reach ? 2 : 1; };
    const Problem problem = distribute(
        meshProblem(carvedGrid(Shape::Hexahedron, 9, tagOf), {"", "curl-curl", {}, mass}), world());
    const auto settings = checkedSettings(problem.parameters(), *world());
    return buildCycle(problem.A, Teuchos::null, settings, nullptr).multigrid->hierarchy().conductors.value();
  };
  EXPECT_EQ(conductorsWith(9, {"0"}), 0);
  EXPECT_EQ(conductorsWith(9, {"1"}), 1);
  EXPECT_EQ(conductorsWith(9, {"1", "2=1e-6"}), 1);
  EXPECT_EQ(conductorsWith(6, {"1", "2=1e-6"}), 2);
  EXPECT_EQ(conductorsWith(4, {"1", "2=1e-6"}), 2);  // A gap of one cell.
}

TEST(Verdicts, AMassOnFacesIsNotCalledLost) {
  for (const char* mass : {"1", "0"}) {
    const Problem problem = distribute(meshProblem({"holes:5", "grad-div", {}, {mass}}), world());
    const std::string summary = text(createPreconditioner(problem.A, problem.parameters())->summary());
    EXPECT_EQ(summary.find("undetermined") != std::string::npos, mass[0] == '0') << summary;
  }
}

}  // namespace KForm::Testing
