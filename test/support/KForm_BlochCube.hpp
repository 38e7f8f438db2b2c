#pragma once

#include <complex>

#include "io/KForm_HostProblem.hpp"
#include "support/KForm_Expectations.hpp"

namespace KForm::Testing {

inline Parts<HostMatrix> complexProduct(const Parts<HostMatrix>& A, const Parts<HostMatrix>& B) {
  return {sum(product(A.real, B.real), scaled(product(A.imaginary, B.imaginary), -1)),
          sum(product(A.real, B.imaginary), product(A.imaginary, B.real))};
}

/// Finite differences for curl curl + mass + i losses on a periodic cube of n cells a side. A field gains the
/// given phase along each axis.
inline HostProblem blochCube(int n, const std::array<double, 3>& phases, double losses) {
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

}  // namespace KForm::Testing
