#include <BelosPseudoBlockCGSolMgr.hpp>
#include <BelosTpetraAdapter.hpp>

#include "systems/KForm_Variations.hpp"

namespace KForm::Testing {
namespace {

/// The system whose constrained rows are made by value = change(is row fixed, is column fixed, is diagonal,
/// value).
HostProblem constrainedBy(const std::function<double(bool, bool, bool, double)>& change) {
  const auto isFixed = constrainedIn(problemOf(tetrahedra()).A);
  HostProblem problem = problemOf(tetrahedra(), {"", "curl-curl", {}, {}, {"none"}});
  problem.A = changed(
      problem.A, [&](int i, int j, double value) { return change(isFixed[i], isFixed[j], i == j, value); });
  return problem;
}

HostProblem withDiagonal(double diagonal) {
  return constrainedBy([=](bool row, bool column, bool isDiagonal, double value) {
    return row || column ? (isDiagonal ? diagonal : 0) : value;
  });
}

HostProblem withPenalty() {
  return constrainedBy([](bool row, bool /*column*/, bool isDiagonal, double value) {
    return row && isDiagonal ? 1e30 : value;
  });
}

HostProblem withColumns() {
  return constrainedBy([](bool row, bool /*column*/, bool isDiagonal, double value) {
    return row ? (isDiagonal ? 1 : 0) : value;
  });
}

HostProblem withoutBoundaryEdges() {
  const HostProblem problem = problemOf(tetrahedra());
  const HostMatrix keep = without(constrainedIn(problem.A));
  return transformed(problem, keep, transposed(keep));
}

}  // namespace

TEST(Boundaries, AnyDiagonalWithOrWithoutStoredZeros) {
  for (const double diagonal : {1.0, 1e-12, 1e12, -1.0, 0.0})
    expectSolvedEitherWay(text("stored zeros, diagonal ", diagonal), withDiagonal(diagonal));
  HostProblem identity = withDiagonal(1);
  identity.A = withoutZeros(identity.A);
  expectSolvedEitherWay("identity rows", identity);
  expectSolvedEitherWay("no boundary", problemOf(tetrahedra(), {"", "curl-curl", {}, {}, {"none"}}));
}

TEST(Boundaries, ColumnsThatAreNotClearedAndPenalties) {
  expectSolvedEitherWay("rows cleared but not columns", withColumns());
  expectSolvedEitherWay("penalty", withPenalty());
}

// The penalty's rows make up all but 1e-28 of the right side, so the residual alone proves nothing.
TEST(Boundaries, APenaltyDoesNotHideTheOtherRows) {
  const HostProblem problem = withPenalty();
  const Table exact = randomTable(problem.A.rows, 1, 2);
  EXPECT_TRUE(areClose(solved(problem, product(problem.A, exact), {}, {"cg", 1e-12}).x, exact, 1e-6));
  Table source = product(withDiagonal(0).A, exact);
  EXPECT_TRUE(areClose(solved(problem, source, {}, {"cg", 1e-12}).x,
                       solved(withDiagonal(1), source, {}, {"cg", 1e-12}).x, 1e-6));
}

TEST(Boundaries, EdgesOrEdgesAndNodesEliminated) {
  HostProblem problem = withoutBoundaryEdges();
  expectSolvedEitherWay("edges eliminated", problem);
  const HostMatrix keep = without(constrainedIn(problemOf(tetrahedra(), {"", "div-grad"}).A));
  problem.derivatives[0] = product(problem.derivatives[0], transposed(keep));
  problem.coordinates = product(keep, problem.coordinates);
  expectSolvedEitherWay("edges and nodes eliminated", problem);
  for (const char* method : {"ksa", "reitzinger-schoeberl", "determinant", "flow"})
    EXPECT_TRUE(solves(problem, Teuchos::ParameterList().set("method", method))) << method;
}

TEST(Boundaries, EveryMethodSharesTheMending) {
  for (const char* method : {"ksa", "reitzinger-schoeberl", "determinant", "flow"}) {
    for (const HostProblem& problem : {withPenalty(), withColumns()})
      EXPECT_TRUE(solves(problem, Teuchos::ParameterList().set("method", method))) << method;
  }
}

TEST(Gradients, StoredZerosEmptyRowsAndUnusedNodes) {
  const HostProblem clean = problemOf(tetrahedra());
  const HostMatrix& G = clean.derivatives[0];
  HostProblem problem = clean;
  problem.derivatives[0] = sum(G, scaled(product(clean.A, G), 0));
  expectSolvedEitherWay("stored zeros", problem);
  problem.derivatives[0] = sum(G, changed(product(clean.A, G), [](int, int, double) { return 1e-16; }));
  expectSolvedEitherWay("rounding for zeros", problem);

  const auto isFixedEdge = constrainedIn(clean.A);
  problem.derivatives[0] = changed(G, [&](int i, int, double value) { return isFixedEdge[i] ? 0 : value; });
  expectSolvedEitherWay("boundary rows empty", problem);
  const auto isFixedNode = constrainedIn(problemOf(tetrahedra(), {"", "div-grad"}).A);
  problem.derivatives[0] = changed(G, [&](int, int j, double value) { return isFixedNode[j] ? 0 : value; });
  expectSolvedEitherWay("boundary columns empty", problem);

  std::vector<bool> isUnused(3 * G.columns, true);
  for (int j = 0; j < G.columns; ++j) isUnused[3 * j + 1] = false;
  problem.derivatives[0] = product(G, without(isUnused));
  problem.coordinates = product(transposed(without(isUnused)), clean.coordinates);
  expectSolvedEitherWay("unused nodes", problem);
}

TEST(Gradients, AnyNumberingOrientationAndScale) {
  const HostProblem clean = problemOf(tetrahedra());
  const HostMatrix edges = shuffledSigns(clean.A.rows, 1, true, true);
  HostProblem problem = transformed(clean, edges, transposed(edges));
  const HostMatrix nodes = shuffledSigns(clean.coordinates.rows, 2, true, false);
  problem.derivatives[0] = product(problem.derivatives[0], transposed(nodes));
  problem.coordinates = product(nodes, problem.coordinates);
  expectSolvedEitherWay("shuffled and flipped", problem);

  const Table steps = product(clean.derivatives[0], clean.coordinates);
  const HostMatrix lengths = changed(shuffledSigns(steps.rows, 0, false, false), [&](int i, int, double) {
    return std::hypot(steps(i, 0), steps(i, 1), steps(i, 2));
  });
  expectSolvedEitherWay(
      "scaled by length",
      transformed(clean, changed(lengths, [](int, int, double length) { return 1 / length; }), lengths));
}

TEST(Scales, OfTheMatrixTheCoordinatesAndTheMass) {
  const HostProblem clean = problemOf(tetrahedra(), {"", "curl-curl", {}, {"air=0"}});
  for (const double factor : {1e-18, 1e18}) {
    HostProblem problem = clean;
    problem.A = scaled(clean.A, factor);
    expectSolvedEitherWay(text("times ", factor), problem);
    const auto isFixed = constrainedIn(clean.A);
    problem.A = changed(problem.A, [&](int i, int, double value) { return isFixed[i] ? 1 : value; });
    expectSolvedEitherWay(text("times ", factor, " beside identity rows"), problem);
  }
  HostProblem tiny = clean;
  for (double& x : tiny.coordinates.values) x = 100 + 1e-9 * x;
  expectSolved("nanometres far away", tiny);
  for (const char* mass : {"1e-12", "1e-10", "1e-9", "1e-8", "1e-6", "1e3", "1e6", "1e12"})
    expectSolvedEitherWay(text("mass ", mass), problemOf(tetrahedra(), {"", "curl-curl", {}, {mass}}));
}

// As an application runs it, with nothing between Belos and the preconditioner.
TEST(Boundaries, BelosCgTakesUnclearedColumnsFromTheirValues) {
  const HostProblem host = withColumns();
  const Problem problem = distribute(host, world());
  const auto b = distribute(randomRightSide(host.A), problem.A->getRowMap());
  const auto x = Teuchos::rcp(new MultiVector(b->getMap(), 1));
  setBoundaryValues(problem.A, *b, *x);
  const auto linear = Teuchos::rcp(new Belos::LinearProblem<Scalar, MultiVector, Operator>(problem.A, x, b));
  linear->setRightPrec(createPreconditioner(problem.A, problem.parameters()));
  linear->setProblem();
  const auto settings = Teuchos::parameterList();
  settings->set("Convergence Tolerance", 1e-9).set("Maximum Iterations", 30);
  EXPECT_EQ((Belos::PseudoBlockCGSolMgr<Scalar, MultiVector, Operator>(linear, settings).solve()),
            Belos::Converged);
  EXPECT_TRUE(areClose(product(host.A, everywhere(*x)), everywhere(*b), 1e-7));
}

}  // namespace KForm::Testing
