#include "input/KForm_Input.hpp"
#include "preconditioners/KForm_Builder.hpp"
#include "preconditioners/KForm_Settings.hpp"
#include "support/KForm_DirectSolve.hpp"
#include "support/KForm_OnRanks.hpp"
#include "support/KForm_SecondKind.hpp"
#include "support/KForm_TensorElements.hpp"
#include "systems/KForm_Variations.hpp"

namespace KForm::Testing {
namespace {

TensorGrid unevenGrid(int axes, int cells, int degree) {
  std::mt19937 generator(degree);
  TensorGrid grid{{}, degree};
  for (int axis = 0; axis < axes; ++axis) {
    auto& ticks = grid.ticks.emplace_back(TensorGrid::evenTicks(cells));
    for (double& tick : ticks) tick += randomBetween(-30, 30, generator) / (100.0 * cells);
  }
  return grid;
}

/// Selects the indices, up to the size, for which the function is true.
HostMatrix selectionWhere(int size, const std::function<bool(int)>& isKept) {
  HostMatrix selection;
  selection.columns = size;
  for (int i = 0; i < size; ++i) {
    if (!isKept(i)) continue;
    selection.append(i, 1);
    selection.endRow();
  }
  return selection;
}

/// In the rows of A, the gradient and the interpolation, keeps the unknowns that the matrix selects.
void keepUnknowns(HostProblem& problem, const HostMatrix& selection) {
  problem.A = product(selection, product(problem.A, transposed(selection)));
  problem.highOrderGradient = product(selection, problem.highOrderGradient);
  problem.interpolation = product(selection, problem.interpolation);
}

HostProblem withShuffledUnknowns(HostProblem problem) {
  std::mt19937 generator(1);
  HostMatrix permutation = selectionWhere(problem.A.rows, [](int) { return true; });
  for (int i = 1; i < permutation.rows; ++i)
    std::swap(permutation.indices[i], permutation.indices[randomBetween(0, i, generator)]);
  keepUnknowns(problem, permutation);
  return problem;
}

/// From the values at the two ends of each edge to their mean and half their difference.
HostProblem inMomentsOfLegendre(HostProblem problem) {
  std::vector<Triplet> entries;
  for (int i = 0; i < problem.A.rows; ++i) {
    for (const int j : {i, i ^ 1}) entries.push_back({i, j, i % 2 == 1 && j == i ? -1.0 : 1.0});
  }
  const HostMatrix values = fromTriplets(problem.A.rows, problem.A.rows, entries);
  problem.A = product(values, product(problem.A, values));
  problem.derivatives[0] = product(scaled(values, 0.5), problem.derivatives[0]);
  problem.interpolation = product(scaled(values, 0.5), problem.interpolation);
  return problem;
}

/// Onto the cells of a lowest-order problem, from what each of them makes of the constant fields.
HostMatrix interpolationFrom(const HostMatrix& nodesOfCells, const Table& constants) {
  HostMatrix Pi;
  Pi.columns = 3 * nodesOfCells.columns;
  for (int i = 0; i < nodesOfCells.rows; ++i) {
    const auto count = static_cast<double>(nodesOfCells.offsets[i + 1] - nodesOfCells.offsets[i]);
    for (auto e = nodesOfCells.offsets[i]; e < nodesOfCells.offsets[i + 1]; ++e) {
      for (int axis = 0; axis < 3; ++axis)
        Pi.append(3 * nodesOfCells.indices[e] + axis, constants(i, axis) / count);
    }
    Pi.endRow();
  }
  return Pi;
}

HostProblem withInterpolationForCoordinates(HostProblem problem) {
  const HostMatrix& D0 = problem.derivatives[0];
  problem.interpolation = interpolationFrom(D0, product(D0, problem.coordinates));
  problem.coordinates = {};
  return problem;
}

}  // namespace

TEST(Interpolation, ShowsTheLowestOrder) {
  for (const auto& [axes, degree] : {std::pair(2, 2), {2, 4}, {3, 2}, {3, 3}}) {
    const int cells = 5 - axes;
    const TensorGrid grid = unevenGrid(axes, cells, degree);
    const HostProblem host = tensorProblem(grid);
    const Problem problem = distribute(host, world());
    const Input input = inputOf(problem.A, checkedSettings(problem.parameters()));
    ASSERT_TRUE(input.highOrder) << axes << " " << degree;
    const Table D0 = everywhere(input.cochains->derivatives[0]);
    EXPECT_EQ(D0.columns, std::pow(cells + 1, axes));
    EXPECT_EQ(D0.rows, axes * cells * std::pow(cells + 1, axes - 1));

    // The embedding takes gradients to gradients, and the edge vectors to the constant fields.
    const Matrix& E = input.highOrder->embedding;
    const Table embedding = everywhere(*assemble(E, problem.A->getRowMap(), 1, E.columns->map()));
    EXPECT_LT(largestEntry(product(tensorCurl(grid), times(embedding, D0)).values), 1e-10);
    Table constants(host.interpolation.columns, axes);
    for (int j = 0; j < constants.rows; ++j) constants(j, j % axes) = 1;
    const Table edgeVectors = everywhere(input.cochains->nullspace.value(), E.columns->map());
    EXPECT_TRUE(areClose(times(embedding, edgeVectors), product(host.interpolation, constants), 1e-10));
  }
}

TEST(Interpolation, GivesTheSolutionOfADirectSolve) {
  const HostProblem problem = tensorProblem(unevenGrid(3, 3, 2));
  const Table b = randomTable(problem.A.rows, 1, 1);
  const Solution solution = solved(problem, b, Teuchos::ParameterList().set("coarse: max size", 20));
  EXPECT_LT(relativeError(solution.x, solvedDirectly(problem, b).x), 1e-7);
  EXPECT_EQ(solution.summary.levels.at(1).rows, 144);
}

TEST(Interpolation, ServesAnyDegreeWithAndWithoutMass) {
  for (const int degree : {1, 2, 3, 5}) {
    TensorGrid grid = unevenGrid(2, 16, degree);
    EXPECT_TRUE(solves(tensorProblem(grid))) << degree;
    grid.mass = 0;
    EXPECT_TRUE(solves(tensorProblem(grid))) << degree;
  }
  EXPECT_TRUE(solves(tensorProblem(unevenGrid(3, 3, 3))));
}

TEST(Interpolation, ServesAnyNumberingWithoutMass) {
  TensorGrid flat = unevenGrid(2, 6, 7);
  TensorGrid thin = unevenGrid(3, 3, 3);
  thin.ticks[1].insert(thin.ticks[1].begin() + 2, thin.ticks[1][1] + 1e-2);
  for (TensorGrid* grid : {&flat, &thin}) {
    grid->mass = 0;
    EXPECT_TRUE(solves(withShuffledUnknowns(tensorProblem(*grid)),
                       Teuchos::ParameterList().set("coarse: max size", 20)))
        << grid->degree;
  }
}

TEST(Interpolation, ServesAPeriodicMesh) {
  TensorGrid grid = unevenGrid(3, 4, 2);
  grid.isPeriodic = true;
  const HostProblem problem = tensorProblem(grid);
  const Solution solution = solved(problem, randomRightSide(problem));
  EXPECT_LE(solution.residual, 1e-8);
  EXPECT_EQ(solution.summary.levels.at(1).rows, 100 + 2 * 80);
}

TEST(Interpolation, AThinLayerOfBoxesCostsNoIterations) {
  TensorGrid grid = unevenGrid(3, 4, 2);
  const auto iterations = [&] {
    const HostProblem problem = tensorProblem(grid);
    return solved(problem, randomRightSide(problem)).outcome.iterations;
  };
  const int without = iterations();
  grid.ticks[1].insert(grid.ticks[1].begin() + 3, grid.ticks[1][2] + 1e-3);
  EXPECT_LE(iterations(), without + 1);
}

TEST(Interpolation, ServesAsInAmsWithoutTheBoundary) {
  constexpr int side = 33;
  const auto isInner = [](int node) { return node % side % (side - 1) > 0 && node / side % (side - 1) > 0; };
  HostProblem problem = tensorProblem(unevenGrid(2, 16, 2));
  HostMatrix& G = problem.highOrderGradient;
  HostMatrix& Pi = problem.interpolation;
  const HostMatrix unknowns = selectionWhere(G.rows, [&](int i) {
    return std::any_of(G.indices.data() + G.offsets[i], G.indices.data() + G.offsets[i + 1], isInner);
  });
  keepUnknowns(problem, unknowns);
  EXPECT_TRUE(solves(problem));

  G = product(G, transposed(selectionWhere(G.columns, isInner)));
  Pi = product(Pi, transposed(selectionWhere(Pi.columns, [&](int j) { return isInner(j / 2); })));
  const Solution solution = solved(problem, randomRightSide(problem));
  EXPECT_LE(solution.residual, 1e-8);
  EXPECT_TRUE(hasNote(solution.outcome, "as they do in AMS"));
}

TEST(Interpolation, ServesTheSecondKindWithNodesOfEitherDegree) {
  const HostProblem mesh = meshProblem({"tet:3"});
  const HostProblem usual = secondKindEdges(mesh);
  HostProblem linear = usual;
  linear.derivatives = {product(LinearFields(mesh, 1).embedding(), mesh.derivatives[0])};
  const Table b = randomTable(usual.A.rows, 1, 1);
  for (const HostProblem& problem : {usual, linear, inMomentsOfLegendre(usual)}) {
    const Solution solution = solved(problem, b, Teuchos::ParameterList().set("coarse: max size", 20));
    EXPECT_LT(relativeError(product(problem.A, solution.x), b), 1e-8);
    EXPECT_EQ(solution.summary.levels.at(1).rows, mesh.derivatives[0].rows);
  }
}

TEST(Interpolation, ProjectsARightSideOfTheSecondKindOffItsGradients) {
  const HostProblem mesh = meshProblem({"tet:4"});
  HostProblem exact = secondKindEdges(mesh);
  exact.A = LinearFields(mesh, 1).matrix(0);
  exact = inMomentsOfLegendre(exact);
  exact.A = changed(exact.A, [](int i, int j, double value) { return i % 2 + j % 2 > 0 ? 0 : value; });
  // The curl of each odd function is 1e-16 times that of the function before it, instead of zero.
  std::vector<Triplet> entries(exact.A.rows);
  for (int i = 0; i < exact.A.rows; ++i) entries[i] = {i, i - i % 2, i % 2 == 0 ? 1 : 1e-16};
  const HostMatrix curls = fromTriplets(exact.A.rows, exact.A.rows, entries);
  HostProblem rounded = exact;
  rounded.A = product(curls, product(exact.A, transposed(curls)));

  const Table inRange = randomRightSide(exact);
  Table b = product(exact.derivatives[0], randomTable(exact.derivatives[0].columns, 1, 2));
  for (int i = 0; i < b.rows; ++i) b(i, 0) += inRange(i, 0);
  for (const HostProblem& problem : {exact, rounded}) {
    const Solution solution =
        solved(problem, b, Teuchos::ParameterList().set("solver: project right side", true));
    EXPECT_TRUE(areClose(product(problem.A, solution.x), inRange, 1e-6));
  }
}

TEST(Interpolation, NodesOfItsOwnServeAsInAmsIfTheMeshIsHidden) {
  HostProblem problem = secondKindEdges(meshProblem({"tet:4"}));
  HostMatrix& G = problem.derivatives[0];
  G = product(G, transposed(selectionWhere(G.columns, [&](int node) { return node + 1 < G.columns; })));
  const Solution solution =
      solved(problem, randomRightSide(problem), Teuchos::ParameterList().set("coarse: max size", 20));
  EXPECT_LE(solution.residual, 1e-8);
  EXPECT_TRUE(hasNote(solution.outcome, "as they do in AMS"));
}

TEST(Interpolation, NodesOfItsOwnInAWrongOrderAreNamed) {
  const HostProblem given = secondKindEdges(meshProblem({"tet:3"}));
  HostProblem problem = given;
  const auto solve = [&] { solved(problem, randomRightSide(problem.A)); };
  for (int& column : problem.interpolation.indices) column = column / 3 + column % 3 * 64;
  EXPECT_TRUE(refuses(solve, {"axis after axis"}));
  problem = given;
  problem.highOrderGradient = given.derivatives[0];
  problem.interpolation = withShuffledUnknowns(problem).interpolation;
  EXPECT_TRUE(refuses(solve, {"not in the order"}));
}

TEST(Interpolation, ServesBesideTheWholeComplexOfAHighOrder) {
  const TensorGrid grid = unevenGrid(3, 2, 2);
  HostProblem problem = tensorProblem(grid);
  problem.derivatives = {std::exchange(problem.highOrderGradient, {}), tensorCurl(grid),
                         tensorDivergence(grid)};
  const Solution solution =
      solved(problem, randomRightSide(problem), Teuchos::ParameterList().set("coarse: max size", 20));
  EXPECT_EQ(solution.summary.levels.at(1).rows, 54);
}

TEST(Interpolation, AHiddenMeshKeepsItsLanesBesideTheCurl) {
  const TensorGrid grid = unevenGrid(3, 2, 2);
  HostProblem problem = tensorProblem(grid);
  // The first node is eliminated.
  const HostMatrix G = std::exchange(problem.highOrderGradient, {});
  const HostMatrix& Pi = problem.interpolation;
  problem.interpolation = product(Pi, transposed(selectionWhere(Pi.columns, [](int j) { return j >= 3; })));
  problem.derivatives = {product(G, transposed(selectionWhere(G.columns, [](int j) { return j > 0; })))};
  const auto solve = [&] {
    return solved(problem, randomRightSide(problem), Teuchos::ParameterList().set("coarse: max size", 20));
  };
  const Solution expected = solve();
  problem.derivatives.push_back(tensorCurl(grid));
  const Solution solution = solve();
  EXPECT_TRUE(hasNote(solution.outcome, "as they do in AMS"));
  EXPECT_LE(solution.outcome.iterations, expected.outcome.iterations + 2);
}

TEST(Interpolation, StandsForTheCoordinatesOfTheLowestOrder) {
  for (const char* system : {"curl-curl", "grad-div"}) {
    const HostProblem problem = meshProblem({"tet:6", system});
    const Table b = randomRightSide(problem);
    const Solution expected = solved(problem, b);
    const Solution actual = solved(withInterpolationForCoordinates(problem), b);
    EXPECT_LE(actual.residual, 1e-8);
    EXPECT_EQ(actual.summary.levels.at(1).lanes, expected.summary.levels.at(1).lanes) << system;
    EXPECT_FALSE(hasNote(actual.outcome, "unused"));
  }
}

TEST(Interpolation, EdgeVectorsShowThinCells) {
  HostProblem problem = meshProblem({"tet:6"});
  for (int i = 0; i < problem.coordinates.rows; ++i) problem.coordinates(i, 2) *= 1e-3;
  problem.nullspace = product(problem.derivatives[0], problem.coordinates);
  const Table expected = std::exchange(problem.coordinates, {});
  const Problem given = distribute(problem, world());
  const Input input = inputOf(given.A, checkedSettings(given.parameters()));
  const MapPtr nodes = given.derivatives[0]->getDomainMap();
  Table found(expected.rows, 3);
  for (int axis = 0; axis < 3; ++axis) {
    const auto positions = Kernels::laneOf(input.cochains->coordinates.value().values, 3, axis);
    const Table column = everywhere(columnOf(nodes, positions));
    for (int i = 0; i < found.rows; ++i) found(i, axis) = column(i, 0) - column(0, 0) + expected(0, axis);
  }
  EXPECT_TRUE(areClose(found, expected, 1e-12));
}

TEST(Interpolation, WhatDoesNotFitIsNamed) {
  const auto refusal = [](const std::function<void(HostProblem&)>& spoil,
                          const std::vector<std::string>& phrases) {
    HostProblem problem = tensorProblem(unevenGrid(2, 6, 2));
    spoil(problem);
    return refuses([&] { solved(problem, randomRightSide(problem.A)); }, phrases);
  };
  EXPECT_TRUE(refusal([](HostProblem& p) { p.highOrderGradient = {}; }, {"without a gradient"}));
  EXPECT_TRUE(
      refusal([](HostProblem& p) { p.interpolation = transposed(p.interpolation); }, {"looks transposed"}));
  EXPECT_TRUE(refusal([](HostProblem& p) { ++p.interpolation.columns; }, {"339 columns", "169 nodes"}));
  EXPECT_TRUE(refusal([](HostProblem& p) { p.interpolation.values[5] = NAN; }, {"Interpolation", "NaN"}));
  EXPECT_TRUE(refusal([](HostProblem& p) { p.degree = 2; }, {"on edges"}));
  const auto axisAfterAxis = [](HostProblem& p) {
    for (int& column : p.interpolation.indices) column = column / 2 + column % 2 * 169;
  };
  EXPECT_TRUE(refusal(axisAfterAxis, {"other nodes", "first node's x, y and z"}));
}

}  // namespace KForm::Testing
