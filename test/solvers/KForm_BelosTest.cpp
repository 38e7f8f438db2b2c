// Belos's own solvers as an application runs them, with nothing between them and the preconditioner.

#include <BelosMinresSolMgr.hpp>
#include <BelosPseudoBlockCGSolMgr.hpp>
#include <BelosPseudoBlockGmresSolMgr.hpp>
#include <BelosTpetraAdapter.hpp>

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

}  // namespace KForm::Testing
