// Periodic cells whose fields change by a phase from one side to the other.

#include <complex>

#include "support/KForm_DirectSolve.hpp"
#include "systems/KForm_Variations.hpp"

namespace KForm::Testing {
namespace {

Parts<HostMatrix> complexProduct(const Parts<HostMatrix>& A, const Parts<HostMatrix>& B) {
  return {sum(product(A.real, B.real), scaled(product(A.imaginary, B.imaginary), -1)),
          sum(product(A.real, B.imaginary), product(A.imaginary, B.real))};
}

/// Finite differences for curl curl + mass + i losses on a periodic cube of n cells a side. A field gains the
/// given phase along each axis.
HostProblem blochCube(int n, const std::array<double, 3>& phases, double losses) {
  const int nodes = n * n * n;
  const std::array<int, 3> strides = {1, n, n * n};
  Parts<std::vector<Triplet>> gradient;
  Parts<std::vector<Triplet>> curl;
  // The difference along an axis, of the values in the columns from `first` on.
  const auto addDifference = [&](Parts<std::vector<Triplet>>& D, int row, int first, int node, int axis,
                                 double sign) {
    const bool isLast = node / strides[axis] % n == n - 1;
    const auto factor = sign * std::polar(1.0, isLast ? phases[axis] : 0);
    const int next = first + node + strides[axis] * (isLast ? 1 - n : 1);
    D.real.insert(D.real.end(), {{row, first + node, -sign}, {row, next, factor.real()}});
    D.imaginary.push_back({row, next, factor.imag()});
  };
  HostProblem problem;
  problem.coordinates = Table(nodes, 3);
  std::vector<Triplet> identity;
  for (int row = 0; row < 3 * nodes; ++row) {
    const int axis = row / nodes;
    const int node = row % nodes;
    const int place = node / strides[axis] % n;
    problem.coordinates(node, axis) = place;
    addDifference(gradient, row, 0, node, axis, 1);
    addDifference(curl, row, (axis + 2) % 3 * nodes, node, (axis + 1) % 3, 1);
    addDifference(curl, row, (axis + 1) % 3 * nodes, node, (axis + 2) % 3, -1);
    identity.push_back({row, row, 1.0 / (n * n)});
  }
  const auto matrixOf = [&](const Parts<std::vector<Triplet>>& D, int columns) {
    return Parts<HostMatrix>{fromTriplets(3 * nodes, columns, D.real),
                             fromTriplets(3 * nodes, columns, D.imaginary)};
  };
  const auto C = matrixOf(curl, 3 * nodes);
  const auto K = complexProduct({transposed(C.real), scaled(transposed(C.imaginary), -1)}, C);
  const HostMatrix mass = fromTriplets(3 * nodes, 3 * nodes, identity);
  problem.A = sum(K.real, mass);
  problem.imaginary = sum(K.imaginary, scaled(mass, losses));
  problem.complexGradient = matrixOf(gradient, nodes);
  problem.derivatives = {problem.complexGradient.real};
  problem.degree = 1;
  return problem;
}

}  // namespace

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
