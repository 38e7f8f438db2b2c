// Periodic cells whose fields change by a phase from one side to the other.

#include "support/KForm_BlochCube.hpp"
#include "support/KForm_DirectSolve.hpp"
#include "systems/KForm_Variations.hpp"

namespace KForm::Testing {

TEST(Bloch, AComplexGradientTakesFewIterationsForAnyPhase) {
  for (const auto& phases : {std::array{2.0, 1.0, 0.5}, {M_PI, -2.5, 0.0}}) {
    for (const double losses : {0.0, 0.5}) {
      const HostProblem problem = blochCube(7, phases, losses);
      const Table b = randomRightSide(problem);
      const Solution solution = solved(problem, b);
      EXPECT_TRUE(solution.outcome.converged && hasNote(solution.outcome, "Bloch"))
          << solution.outcome.message;
      EXPECT_LE(solution.outcome.iterations, 25);
      EXPECT_LE(relativeError(solution.x, solvedDirectly(realForm(problem.A, problem.imaginary), b).x), 1e-5);
    }
  }
}

TEST(Bloch, DiagnoseAcceptsAPhaseOnEachNode) {
  HostProblem host = blochCube(5, {2.0, 1.0, 0.5}, 0);
  Parts<std::vector<Triplet>> phases;
  const int nodes = host.coordinates.rows;
  for (int node = 0; node < nodes; ++node) {
    phases.real.push_back({node, node, std::cos(node)});
    phases.imaginary.push_back({node, node, std::sin(node)});
  }
  host.complexGradient = complexProduct(host.complexGradient, {fromTriplets(nodes, nodes, phases.real),
                                                               fromTriplets(nodes, nodes, phases.imaginary)});
  const Problem problem = distribute(host, world());
  EXPECT_EQ(diagnose(problem.A, problem.parameters()).problems, std::vector<std::string>());
}

TEST(Bloch, EdgeVectorsServeAsWellAsCoordinatesAndNeitherIsNeeded) {
  HostProblem problem = blochCube(8, {2.0, 1.0, 0.5}, 0);
  const Table b = randomRightSide(problem);
  const int withCoordinates = solved(problem, b).outcome.iterations;
  problem.coordinates = {};
  EXPECT_TRUE(solved(problem, b).outcome.converged);
  problem.nullspace = Table(problem.A.rows, 3);
  for (int row = 0; row < problem.A.rows; ++row) problem.nullspace(row, 3 * row / problem.A.rows) = 1;
  EXPECT_NEAR(solved(problem, b).outcome.iterations, withCoordinates, 2);  // The partition differs.
}

}  // namespace KForm::Testing
