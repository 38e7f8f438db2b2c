#pragma once

#include <algorithm>
#include <numeric>

#include "mesh/KForm_MeshSource.hpp"
#include "support/KForm_Expectations.hpp"

namespace KForm::Testing {

inline const std::vector<std::string> gridNames = {"tri", "quad", "tet", "hex"};

/// The mesh with its nodes in a random order, which gives edges and faces every orientation.
inline Mesh shuffled(Mesh mesh, unsigned seed) {
  std::vector<int> numbers(mesh.points.size());
  std::iota(numbers.begin(), numbers.end(), 0);
  std::shuffle(numbers.begin(), numbers.end(), std::mt19937(seed));
  const auto points = mesh.points;
  for (std::size_t p = 0; p < points.size(); ++p) mesh.points[numbers[p]] = points[p];
  for (Cells* cells : {&mesh.cells, &mesh.facets}) {
    for (int& node : cells->nodes) node = numbers[node];
  }
  return mesh;
}

/// Bends the inside of the unit square or cube, so that no cell is affine. The boundary stays.
inline Mesh warped(Mesh mesh) {
  for (Point& point : mesh.points) {
    double bump = 0.06;
    for (int axis = 0; axis < mesh.dimension; ++axis) bump *= 4 * point[axis] * (1 - point[axis]);
    for (int axis = 0; axis < mesh.dimension; ++axis) point[axis] += axis == 1 ? -bump : bump;
  }
  return mesh;
}

}  // namespace KForm::Testing
