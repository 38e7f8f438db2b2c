#pragma once

// Meshes that the built-in ones do not cover, made from the grids.

#include <algorithm>
#include <map>
#include <utility>

#include "mesh/KForm_Grids.hpp"

namespace KForm::Testing {

/// The unit cube in boxes, of which each is a hexahedron, two prisms, or pyramids and tetrahedra around its
/// centre. `choose` gets a box's lowest corner. Prisms stand in whole columns, so that the mesh is
/// conforming.
template <class Choose>
Details::Mesh cubeOf(int n, const Choose& choose) {
  using Details::Shape;
  Details::Mesh mesh = Details::unitGrid(Shape::Hexahedron, n);
  const Details::Cells boxes = std::exchange(mesh.cells, {});
  mesh.facets = {};
  const auto add = [&](Shape shape, const std::vector<int>& corners) {
    mesh.cells.add(shape, corners.data(), 0);
  };
  for (int b = 0; b < boxes.size(); ++b) {
    const int* c = boxes.corners(b);
    const Shape shape = choose(mesh.points[c[0]]);
    if (shape == Shape::Hexahedron) add(shape, {c, c + 8});
    if (shape == Shape::Prism) {
      add(shape, {c[0], c[1], c[2], c[4], c[5], c[6]});
      add(shape, {c[0], c[2], c[3], c[4], c[6], c[7]});
    }
    if (shape != Shape::Pyramid) continue;
    const int centre = static_cast<int>(mesh.points.size());
    mesh.points.push_back(0.5 * (mesh.points[c[0]] + mesh.points[c[6]]));
    for (const auto& face : boxes.reference(b).entities[2]) {
      const std::array<int, 4> base = {c[face[3]], c[face[2]], c[face[1]], c[face[0]]};
      const bool isOnTheFloor = mesh.points[base[0]][2] + mesh.points[base[2]][2] == 0;
      if (!isOnTheFloor) add(shape, {base[0], base[1], base[2], base[3], centre});
      for (int half = 0; half < 2 && isOnTheFloor; ++half)
        add(Shape::Tetrahedron, {base[0], base[half + 1], base[half + 2], centre});
    }
  }
  return mesh;
}

/// All four shapes of cells in one cube.
inline Details::Mesh mixedCube(int n) {
  using Details::Shape;
  return cubeOf(n, [](const Details::Point& corner) {
    if (corner[0] < 0.3) return Shape::Prism;
    return corner[1] < 0.5 ? Shape::Pyramid : Shape::Hexahedron;
  });
}

/// A grid whose opposite sides are joined along the first axes.
inline Details::Mesh periodic(Details::Mesh mesh, int axes) {
  std::map<std::array<double, 3>, int> labels;
  for (Details::Point point : mesh.points) {
    for (int axis = 0; axis < axes; ++axis) point[axis] = point[axis] == 1 ? 0 : point[axis];
    mesh.twins.push_back(labels.try_emplace(point.x, static_cast<int>(labels.size())).first->second);
  }
  return mesh;
}

inline Details::Mesh stretched(Details::Mesh mesh, const Details::Point& factors) {
  for (Details::Point& point : mesh.points) {
    for (int axis = 0; axis < 3; ++axis) point[axis] *= factors[axis];
  }
  return mesh;
}

}  // namespace KForm::Testing
