// Face elements of a high order from ADS's inputs.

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

TensorGrid gradedGrid(int cells, int degree) {
  TensorGrid grid{std::vector(3, TensorGrid::evenTicks(cells)), degree};
  for (int axis = 0; axis < 3; ++axis) {
    for (double& tick : grid.ticks[axis]) tick += 0.1 * (axis + 1) * tick * tick;
  }
  return grid;
}

Solution solvedOnLevels(const HostProblem& problem, const Table& b) {
  return solved(problem, b, Teuchos::ParameterList().set("coarse: max size", 20));
}

/// Selects the columns of D that no row outside the selection `rows` reaches.
HostMatrix innerColumns(const HostMatrix& D, const HostMatrix& rows) {
  const HostMatrix all = transposed(withoutZeros(D));
  const HostMatrix kept = transposed(product(rows, D));
  HostMatrix selection{0, D.columns, {0}, {}, {}};
  for (int j = 0; j < D.columns; ++j) {
    if (all.offsets[j + 1] - all.offsets[j] != kept.offsets[j + 1] - kept.offsets[j]) continue;
    selection.append(j, 1);
    selection.endRow();
  }
  return selection;
}

/// Takes the boundary's unknowns and nodes out of all matrices of a grid with as many cells along each axis.
HostProblem withoutBoundary(const TensorGrid& grid) {
  HostProblem problem = tensorFaceProblem(grid);
  const int inner = grid.degree * (static_cast<int>(grid.ticks[0].size()) - 1);
  HostMatrix faces{0, problem.A.rows, {0}, {}, {}};
  for (int i = 0; i < problem.A.rows; ++i) {
    const int perAxis = problem.A.rows / 3;
    const int stride[] = {1, inner, inner * inner};
    if (i % perAxis / stride[i / perAxis] % (inner + 1) % inner == 0) continue;
    faces.append(i, 1);
    faces.endRow();
  }
  const HostMatrix edges = innerColumns(problem.derivatives[1], faces);
  const HostMatrix nodes = innerColumns(problem.derivatives[0], edges);
  std::vector<Triplet> entries(std::size_t{3} * nodes.rows);
  for (int j = 0; j < 3 * nodes.rows; ++j) entries[j] = {j, 3 * nodes.indices[j / 3] + j % 3, 1};
  const HostMatrix components = fromTriplets(3 * nodes.rows, 3 * nodes.columns, entries);
  const auto keep = [](const HostMatrix& rows, HostMatrix& B, const HostMatrix& columns) {
    B = product(rows, product(B, transposed(columns)));
  };
  keep(faces, problem.A, faces);
  keep(edges, problem.derivatives[0], nodes);
  keep(faces, problem.derivatives[1], edges);
  keep(edges, problem.interpolation, components);
  keep(faces, problem.faceInterpolation, components);
  return problem;
}

}  // namespace

TEST(InterpolationOfFaces, ShowsTheLowestOrder) {
  for (const int degree : {2, 3}) {
    const TensorGrid grid = gradedGrid(2, degree);
    const HostProblem host = tensorFaceProblem(grid);
    const Problem problem = distribute(host, world());
    const Input input = inputOf(problem.A, checkedSettings(problem.parameters()));
    ASSERT_TRUE(input.highOrder) << degree;
    const Table D1 = everywhere(input.cochains->derivatives[1]);
    EXPECT_EQ(D1.rows, 36);
    EXPECT_EQ(D1.columns, 54);
    EXPECT_EQ(largestEntry(times(D1, everywhere(input.cochains->derivatives[0])).values), 0);
    // The embedding takes curls to fields without divergence, and loses no face.
    const Matrix& E = input.highOrder->embedding;
    const Table embedding = everywhere(*assemble(E, problem.A->getRowMap(), 1, E.columns->map()));
    EXPECT_LT(largestEntry(product(tensorDivergence(grid), times(embedding, D1)).values), 1e-9);
    EXPECT_TRUE(isPositiveDefinite(times(flipped(embedding), embedding)));
  }
}

TEST(InterpolationOfFaces, GivesTheSolutionOfADirectSolveWithAndWithoutTheFaceInterpolation) {
  HostProblem problem = tensorFaceProblem(gradedGrid(3, 2));
  const Table b = randomTable(problem.A.rows, 1, 1);
  const Table expected = solvedDirectly(problem, b).x;
  for (int turn = 0; turn < 2; ++turn, problem.faceInterpolation = {}) {
    const Solution solution = solvedOnLevels(problem, b);
    EXPECT_LT(relativeError(solution.x, expected), 1e-7);
    EXPECT_EQ(solution.summary.levels.at(1).rows, 108);
    EXPECT_EQ(solution.summary.levels.at(2).lanes, 6);
    EXPECT_FALSE(hasNote(solution.outcome, "unused"));
  }
}

TEST(InterpolationOfFaces, ServesTheElementsOfBrezziDouglasAndMarini) {
  const HostProblem mesh = meshProblem({"tet:3"});
  const HostProblem problem = secondKindFaces(mesh);
  const Table b = randomTable(problem.A.rows, 1, 1);
  const Solution solution = solvedOnLevels(problem, b);
  EXPECT_LT(relativeError(solution.x, solvedDirectly(problem, b).x), 1e-7);
  EXPECT_EQ(solution.summary.levels.at(1).rows, mesh.derivatives[1].rows);
}

TEST(InterpolationOfFaces, ServesAPeriodicMesh) {
  TensorGrid grid = gradedGrid(4, 2);
  grid.isPeriodic = true;
  const HostProblem problem = tensorFaceProblem(grid);
  const Solution solution = solvedOnLevels(problem, randomRightSide(problem));
  EXPECT_LE(solution.residual, 1e-8);
  EXPECT_EQ(solution.summary.levels.at(1).rows, 64 + 2 * 80);
  EXPECT_EQ(solution.summary.levels.at(2).lanes, 6);
}

TEST(InterpolationOfFaces, ServesAsInAdsWithoutTheBoundary) {
  const HostProblem problem = withoutBoundary(gradedGrid(3, 2));
  const Solution solution = solvedOnLevels(problem, randomRightSide(problem));
  EXPECT_LE(solution.residual, 1e-8);
  EXPECT_TRUE(hasNote(solution.outcome, "as they do in ADS"));
  EXPECT_EQ(solution.summary.levels.at(1).lanes, 6);
}

TEST(InterpolationOfFaces, TheDiagnosisRefusesWhatTheSolverRefuses) {
  const auto problemsOf = [](const HostProblem& host) {
    const Problem problem = distribute(host, world());
    return diagnose(problem.A, problem.parameters()).problems;
  };
  EXPECT_EQ(problemsOf(withoutBoundary(gradedGrid(2, 3))), std::vector<std::string>());
  HostProblem flipped = tensorFaceProblem(gradedGrid(2, 2));
  flipped.derivatives[1] = product(shuffledSigns(flipped.A.rows, 1, true, true), flipped.derivatives[1]);
  const auto problems = problemsOf(flipped);
  ASSERT_EQ(problems.size(), 1);
  EXPECT_TRUE(
      refuses([&] { solved(flipped, randomRightSide(flipped.A)); }, {"D1 does not belong", problems[0]}));
}

TEST(InterpolationOfFaces, ProjectsARightSideOffTheCurlsOfAllOrders) {
  TensorGrid grid = gradedGrid(3, 2);
  grid.mass = 0;
  const HostProblem problem = tensorFaceProblem(grid);
  const Table inRange = randomRightSide(problem);
  Table b = product(problem.derivatives[1], randomTable(problem.derivatives[1].columns, 1, 2));
  for (int i = 0; i < b.rows; ++i) b(i, 0) += inRange(i, 0);
  EXPECT_TRUE(refuses([&] { solved(problem, b); }, {"outside the range"}));
  const Solution solution =
      solved(problem, b, Teuchos::ParameterList().set("solver: project right side", true));
  EXPECT_TRUE(areClose(product(problem.A, solution.x), inRange, 1e-6));
}

TEST(InterpolationOfFaces, IsCheckedWhereItIsUsed) {
  const HostProblem given = withoutBoundary(gradedGrid(3, 2));
  const HostMatrix& Pi = given.faceInterpolation;
  const auto refusal = [&](const HostMatrix& wrong, const char* phrase) {
    HostProblem problem = given;
    problem.faceInterpolation = wrong;
    return refuses([&] { solved(problem, randomRightSide(problem.A)); }, {"Face interpolation", phrase});
  };
  HostMatrix byAxis = Pi;
  for (int& column : byAxis.indices) column = column / 3 + column % 3 * (Pi.columns / 3);
  EXPECT_TRUE(refusal(product(shuffledSigns(Pi.rows, 1, true, false), Pi), "other nodes"));
  EXPECT_TRUE(refusal(byAxis, "first node's x, y and z"));
  EXPECT_TRUE(refusal(scaled(Pi, 0), "only zeros"));
}

TEST(InterpolationOfFaces, WhatDoesNotFitIsNamed) {
  const auto refusal = [](const std::function<void(HostProblem&)>& spoil,
                          const std::vector<std::string>& phrases) {
    HostProblem problem = tensorFaceProblem(gradedGrid(2, 2));
    spoil(problem);
    return refuses([&] { solved(problem, randomRightSide(problem.A)); }, phrases);
  };
  EXPECT_TRUE(refusal([](HostProblem& p) { p.derivatives.pop_back(); }, {"without the curl"}));
  const auto asForAms = [](HostProblem& p) {
    p.derivatives.pop_back();
    p.faceInterpolation = {};
  };
  EXPECT_TRUE(refusal(asForAms, {"300 rows", "give the curl"}));
  EXPECT_TRUE(refusal([](HostProblem& p) { p.faceInterpolation = transposed(p.faceInterpolation); },
                      {"Face interpolation", "looks transposed"}));
  EXPECT_TRUE(
      refusal([](HostProblem& p) { ++p.faceInterpolation.columns; }, {"376 columns", "three for each"}));
  EXPECT_TRUE(refusal([](HostProblem& p) { std::swap(p.interpolation, p.faceInterpolation); },
                      {"Face interpolation has 300 rows"}));
  EXPECT_TRUE(refusal([](HostProblem& p) { p.derivatives[1].values[0] *= -1; }, {"do not form a complex"}));
}

}  // namespace KForm::Testing
