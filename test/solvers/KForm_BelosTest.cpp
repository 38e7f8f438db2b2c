// Belos's own solvers and "KForm CG" as an application runs them, with nothing between them and the
// preconditioner.

#include <BelosMinresSolMgr.hpp>
#include <BelosPseudoBlockCGSolMgr.hpp>
#include <BelosPseudoBlockGmresSolMgr.hpp>
#include <BelosSolverFactory.hpp>
#include <BelosTpetraAdapter.hpp>

#include "linalg/KForm_Application.hpp"
#include "support/KForm_DirectSolve.hpp"
#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {
namespace {

template <class Manager>
void expectBelosToSolve(bool preconditionsFromTheRight) {
  const HostProblem host = meshProblem({"conductor:6"});
  const Problem problem = distribute(host, world());
  const Table source = randomRightSide(host);
  const auto b = distribute(source, problem.A->getRowMap());
  const auto x = Teuchos::rcp(new MultiVector(b->getMap(), 1));
  const auto linear = Teuchos::rcp(new Belos::LinearProblem<Scalar, MultiVector, Operator>(problem.A, x, b));
  const auto M = createPreconditioner(problem.A, problem.parameters());
  preconditionsFromTheRight ? linear->setRightPrec(M) : linear->setLeftPrec(M);
  linear->setProblem();
  const auto settings = Teuchos::parameterList();
  settings->set("Convergence Tolerance", 1e-10);
  Manager manager(linear, settings);
  EXPECT_EQ(manager.solve(), Belos::Converged);
  EXPECT_TRUE(tookMeasuredIterations(manager.getNumIters(), *b->getMap()));
  EXPECT_LT(relativeError(everywhere(*x), solvedDirectly(host, source).x), 1e-6);
}

auto solverFromBelosFactory(const std::string& name, const Teuchos::ParameterList& settings) {
  registerBelosSolvers();
  return Belos::SolverFactory<Scalar, MultiVector, Operator>().create(name, Teuchos::parameterList(settings));
}

struct FactorySolve {
  bool converged;
  int iterations;
  int products;  ///< With A, within solve().
  double achievedTolerance;
  Table x;
};

/// A system with all that its solve takes. A test changes what it is about.
struct FactoryCase {
  HostProblem host;
  Problem problem = distribute(host, world());
  Teuchos::RCP<const Operator> M = createPreconditioner(problem.A, problem.parameters());
  bool preconditionsFromTheRight = false;
  Table b = randomRightSide(host);
  Table guess = Table(b.rows, 1);
  Teuchos::ParameterList settings = Teuchos::ParameterList().set("Convergence Tolerance", 1e-10);

  FactorySolve solvedBy(const std::string& name) const {
    const MapPtr rows = problem.A->getRowMap();
    int products = 0;
    const FunctionOperator counted(rows, [&](const MultiVector& X, MultiVector& Y) {
      ++products;
      problem.A->apply(X, Y);
    });
    const auto x = distribute(guess, rows);
    Belos::LinearProblem<Scalar, MultiVector, Operator> linear(Teuchos::rcpFromRef(counted), x,
                                                               distribute(b, rows));
    preconditionsFromTheRight ? linear.setRightPrec(M) : linear.setLeftPrec(M);
    linear.setProblem();
    const auto manager = solverFromBelosFactory(name, settings);
    manager->setProblem(Teuchos::rcpFromRef(linear));
    products = 0;
    const bool converged = manager->solve() == Belos::Converged;
    return {converged, manager->getNumIters(), products, manager->achievedTol(), everywhere(*x)};
  }

  /// For one right side.
  testing::AssertionResult isSolvedIn(const FactorySolve& solve) const {
    const double error = relativeError(solve.x, solvedDirectly(host, b).x);
    return testing::AssertionResult(solve.converged && error < 1e-6)
           << "error " << error << " after " << solve.iterations << " iterations";
  }
};

}  // namespace

TEST(PlainBelos, CgReachesTheDirectSolution) {
  expectBelosToSolve<Belos::PseudoBlockCGSolMgr<Scalar, MultiVector, Operator>>(false);
}

TEST(PlainBelos, MinresReachesTheDirectSolution) {
  expectBelosToSolve<Belos::MinresSolMgr<Scalar, MultiVector, Operator>>(false);
}

TEST(PlainBelos, GmresReachesTheDirectSolution) {
  expectBelosToSolve<Belos::PseudoBlockGmresSolMgr<Scalar, MultiVector, Operator>>(true);
}

TEST(PlainBelos, KFormsCgReachesTheDirectSolutionInTheIterationsOfBelossCg) {
  FactoryCase one{meshProblem({"tet:5"})};
  const int expected = one.solvedBy("CG").iterations;
  for (const bool isRight : {false, true}) {
    one.preconditionsFromTheRight = isRight;
    const FactorySolve solve = one.solvedBy("KForm CG");
    EXPECT_TRUE(one.isSolvedIn(solve));
    EXPECT_NEAR(solve.iterations, expected, 1);
  }
}

TEST(PlainBelos, KFormsCgNeedsNoPreconditioner) {
  FactoryCase one{meshProblem({"tet:6", "div-grad"})};
  one.M = Teuchos::null;
  const FactorySolve solve = one.solvedBy("KForm CG");
  EXPECT_TRUE(one.isSolvedIn(solve));
  EXPECT_NEAR(solve.iterations, one.solvedBy("CG").iterations, 2);
}

TEST(PlainBelos, KFormsCgSolvesRightSidesOfAnySizeTogether) {
  FactoryCase one{meshProblem({"tet:5"})};
  const int rows = one.host.A.rows;
  const double sizes[] = {1, 0, 1e-20};
  Table expected = randomTable(rows, 3, 2);
  for (int i = 0; i < 3 * rows; ++i) expected.values[i] *= sizes[i / rows];
  one.b = product(one.host.A, expected);
  one.guess = Table(rows, 3);
  const FactorySolve solve = one.solvedBy("KForm CG");
  EXPECT_TRUE(solve.converged);
  for (int j = 0; j < 3; ++j) {
    Table unit(3, 1);
    unit(j, 0) = 1;
    EXPECT_TRUE(areClose(times(solve.x, unit), times(expected, unit), 1e-5)) << j;
  }
}

TEST(PlainBelos, KFormsCgStartsFromTheGuessAndReportsTheTrueResidual) {
  FactoryCase one{meshProblem({"tet:5"})};
  one.guess = randomTable(one.b.rows, 1, 7);
  const FactorySolve solve = one.solvedBy("KForm CG");
  EXPECT_TRUE(one.isSolvedIn(solve));
  const auto residualOf = [&](const Table& x) { return relativeError(product(one.host.A, x), one.b); };
  EXPECT_NEAR(solve.achievedTolerance, residualOf(solve.x) / residualOf(one.guess), 1e-14);
  EXPECT_LE(solve.achievedTolerance, 1e-10);
}

// Three products remain: two for true residuals, and one that checks the cycle's.
TEST(PlainBelos, KFormsCgTakesItsProductsFromTheSweeps) {
  const FactorySolve solve = FactoryCase{meshProblem({"tet:5"})}.solvedBy("KForm CG");
  EXPECT_TRUE(solve.converged);
  EXPECT_GT(solve.iterations, 3);
  // The device's smoother is a polynomial, which leaves no residual.
  EXPECT_EQ(solve.products, defaultContext().onDevicePath() ? solve.iterations + 2 : 3);
}

TEST(PlainBelos, KFormsCgSolvesItsOwnMatrixWithThePreconditionerOfAnother) {
  FactoryCase one{meshProblem({"tet:5", "curl-curl", {}, {"10"}})};
  const MapPtr rows = one.problem.A->getRowMap();
  one.M = createPreconditioner(distribute(meshProblem({"tet:5"}).A, rows, rows), one.problem.parameters());
  const FactorySolve solve = one.solvedBy("KForm CG");
  EXPECT_TRUE(one.isSolvedIn(solve));
  EXPECT_NEAR(solve.iterations, one.solvedBy("CG").iterations, 2);
}

TEST(PlainBelos, KFormsCgIsUnconvergedAtTheIterationLimit) {
  FactoryCase one{meshProblem({"tet:5"})};
  for (const int limit : {0, 3}) {
    one.settings.set("Maximum Iterations", limit);
    const FactorySolve solve = one.solvedBy("KForm CG");
    EXPECT_FALSE(solve.converged);
    EXPECT_EQ(solve.iterations, limit);
    EXPECT_EQ(solve.achievedTolerance<1, limit> 0);
  }
}

TEST(PlainBelos, KFormsCgRefusesAWrongValueAndPassesOverOtherSolversParameters) {
  const auto creates = [](const char* name, auto value) {
    return [=] { solverFromBelosFactory("KForm CG", Teuchos::ParameterList().set(name, value)); };
  };
  EXPECT_TRUE(refuses(creates("Convergence Tolerance", -1.0), {"Convergence Tolerance", "from 0 to 1"}));
  EXPECT_TRUE(refuses(creates("Maximum Iterations", 2.5), {"Maximum Iterations", "the type int"}));
  EXPECT_NO_THROW(creates("Num Blocks", 30)());
  EXPECT_TRUE(refuses([] { solverFromBelosFactory("KForm CG", {})->solve(); }, {"setProblem"}));
}

}  // namespace KForm::Testing
