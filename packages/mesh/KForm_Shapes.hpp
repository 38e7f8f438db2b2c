#pragma once

// The reference cells. Corners are in Gmsh's order.

#include <cstdint>
#include <vector>

#include "mesh/KForm_Geometry.hpp"

namespace KForm::Details {

enum class Shape : std::uint8_t {
  Vertex,
  Line,
  Triangle,
  Quadrilateral,
  Tetrahedron,
  Hexahedron,
  Prism,
  Pyramid
};

inline constexpr int shapeCount = 8;

struct Incidence {
  int entity;
  int sign;
};

struct ReferenceCell {
  int dimension = 0;
  std::vector<Point> corners;

  /// For each dimension, the corners of each entity. They run around a face, anticlockwise from outside.
  std::array<std::vector<std::vector<int>>, 4> entities;

  /// For each dimension from 1, the oriented boundary of each entity.
  std::array<std::vector<std::vector<Incidence>>, 4> boundaries;

  bool isSimplex() const { return static_cast<int>(corners.size()) == dimension + 1; }
};

const ReferenceCell& referenceCell(Shape shape);

}  // namespace KForm::Details
