#include "mesh/KForm_HighOrderAssembly.hpp"

#include <algorithm>
#include <climits>
#include <cmath>
#include <numeric>

#include "base/KForm_Text.hpp"
#include "mesh/KForm_HierarchicalBasis.hpp"
#include "mesh/KForm_Quadrature.hpp"
#include "mesh/KForm_Whitney.hpp"

namespace KForm::Details {
namespace {

/// For each pair of functions, the integrals of the products of their components xx, xy + yx and yy, and of
/// their curls.
std::vector<std::array<double, 4>> referenceIntegrals(int p) {
  const std::size_t n = static_cast<std::size_t>(p + 1) * (p + 2);
  std::vector<std::array<double, 4>> integrals(n * n);
  const auto rule = gaussRule(p + 2);
  for (const auto& across : rule) {
    for (const auto& up : rule) {
      const auto basis = hierarchicalBasis(p, across.at * (1 - up.at), up.at);
      const double weight = across.weight * up.weight * (1 - up.at);
      auto sums = integrals.begin();
      for (const BasisValue& a : basis) {
        for (const BasisValue& b : basis) {
          const std::array<double, 4> products = {a.field[0] * b.field[0],
                                                  a.field[0] * b.field[1] + a.field[1] * b.field[0],
                                                  a.field[1] * b.field[1], a.curl * b.curl};
          for (int term = 0; term < 4; ++term) (*sums)[term] += weight * products[term];
          ++sums;
        }
      }
    }
  }
  return integrals;
}

/// What those integrals are multiplied by on the triangle with these corners.
std::array<double, 4> factorsOn(const Mesh& mesh, const std::array<int, 3>& corners,
                                const Material& material) {
  const Point& origin = mesh.points[corners[0]];
  const Point a = mesh.points[corners[1]] - origin;
  const Point b = mesh.points[corners[2]] - origin;
  const double jacobian = std::sqrt(dot(cross(a, b), cross(a, b)));
  if (!std::isnormal(jacobian)) refuseFlatCell(origin);
  const double mass = material.mass / jacobian;
  return {mass * dot(b, b), -mass * dot(a, b), mass * dot(a, a), material.stiffness / jacobian};
}

/// With its corners in ascending order, a cell runs through each edge as its neighbour does.
std::array<int, 3> ascendingCorners(const Topology& topology, int cell) {
  std::array<int, 3> corners = {};
  std::copy_n(topology.mesh().cells.corners(cell), 3, corners.begin());
  std::sort(corners.begin(), corners.end(),
            [&](int a, int b) { return topology.nodeOf(a) < topology.nodeOf(b); });
  return corners;
}

/// A row for each cell, with its unknowns in the order of the basis, which is also ascending.
HostMatrix unknownsOfCells(const Topology& topology, int p) {
  const int edges = topology.count(1);
  const int inner = p * p - 1;
  HostMatrix unknowns;
  unknowns.columns = (p + 1) * edges + inner * topology.count(2);
  for (int c = 0; c < topology.count(2); ++c) {
    const auto corners = ascendingCorners(topology, c);
    for (const auto& [a, b] : triangleEdges) unknowns.append(topology.find(1, corners.data(), {a, b}), 1);
    for (int i = 0; i < 3 * p; ++i)
      unknowns.append(edges + p * unknowns.indices[unknowns.offsets[c] + i / p] + i % p, 1);
    for (int i = 0; i < inner; ++i) unknowns.append((p + 1) * edges + inner * c + i, 1);
    unknowns.endRow();
  }
  return unknowns;
}

}  // namespace

HighOrderMatrix assembleHighOrder(const Topology& topology, int p, const std::vector<Material>& materials,
                                  const std::vector<bool>& constrainedEdges) {
  const Mesh& mesh = topology.mesh();
  const int n = (p + 1) * (p + 2);
  if (std::count(mesh.cells.shapes.begin(), mesh.cells.shapes.end(), Shape::Triangle) != mesh.cells.size()) {
    fail("--order ", p,
         " needs a mesh of triangles. For other cells, assemble with your own code, and give --matrix with "
         "--embedding or --orders.");
  }
  if (1.0 * n * n * mesh.cells.size() > INT_MAX / 4)
    fail("--order ", p, " would make about ", 1.0 * n * n * mesh.cells.size(),
         " entries on this mesh. Ask for a lower order or a coarser mesh.");
  const HostMatrix unknowns = unknownsOfCells(topology, p);
  HighOrderMatrix result{product(transposed(unknowns), unknowns), {unknowns.columns, 1}};
  HostMatrix& A = result.A;
  std::fill(A.values.begin(), A.values.end(), 0);
  const auto integrals = referenceIntegrals(p);
  const auto basis = hierarchicalBasis(p, 0, 0);
  std::vector<bool> isConstrained(A.rows);
  for (int c = 0; c < unknowns.rows; ++c) {
    const auto factors = factorsOn(mesh, ascendingCorners(topology, c), materials[mesh.cells.groups[c]]);
    const int* local = &unknowns.indices[unknowns.offsets[c]];
    for (int i = 0; i < n; ++i) {
      result.orders(local[i], 0) = basis[i].order;
      if (i < 3 * (p + 1)) isConstrained[local[i]] = constrainedEdges[local[i < 3 ? i : (i - 3) / p]];
      auto e = A.offsets[local[i]];
      for (int j = 0; j < n; ++j) {
        while (A.indices[e] != local[j]) ++e;
        const auto& terms = integrals[std::max(i, j) * n + std::min(i, j)];
        A.values[e] += std::inner_product(terms.begin(), terms.end(), factors.begin(), 0.0);
      }
    }
  }
  constrain(A, isConstrained);
  return result;
}

}  // namespace KForm::Details
