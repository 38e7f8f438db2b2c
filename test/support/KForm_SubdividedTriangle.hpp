#pragma once

#include <cmath>

#include "mesh/KForm_Mesh.hpp"

namespace KForm::Testing {

/// An equilateral triangle with each side cut into n, and its nodes numbered row by row.
inline Details::Mesh subdividedTriangle(int n) {
  Details::Mesh mesh;
  mesh.dimension = 2;
  mesh.groups = {{1}};
  const auto node = [n](int i, int j) { return j * (2 * n + 3 - j) / 2 + i; };
  const auto add = [&](std::array<int, 3> corners) {
    mesh.cells.add(Details::Shape::Triangle, corners.data(), 0);
  };
  for (int j = 0; j <= n; ++j) {
    for (int i = 0; i + j <= n; ++i) {
      mesh.points.push_back({{(i + 0.5 * j) / n, std::sqrt(0.75) * j / n, 0}});
      if (i + j < n) add({node(i, j), node(i + 1, j), node(i, j + 1)});
      if (i + j < n - 1) add({node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)});
    }
  }
  return mesh;
}

}  // namespace KForm::Testing
