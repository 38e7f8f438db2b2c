#include "mesh/KForm_Grids.hpp"

#include <cmath>

namespace KForm::Details {
namespace {

/// The cells within one box, by the box's corners. The simplices share its main diagonal, and all are
/// positively oriented.
std::vector<std::vector<int>> piecesOfBox(Shape shape) {
  if (shape == Shape::Triangle) return {{0, 1, 2}, {0, 2, 3}};
  if (shape == Shape::Tetrahedron)
    return {{0, 1, 2, 6}, {0, 2, 3, 6}, {0, 3, 7, 6}, {0, 7, 4, 6}, {0, 4, 5, 6}, {0, 5, 1, 6}};
  const ReferenceCell& box = referenceCell(shape);
  return box.entities[box.dimension];
}

void addSides(Mesh& mesh) {
  const int k = mesh.dimension - 1;
  std::vector<int> nodes;
  for (int c = 0; c < mesh.cells.size(); ++c) {
    for (const auto& corners : mesh.cells.reference(c).entities[k]) {
      nodes.clear();
      Point sum;
      for (const int corner : corners) {
        nodes.push_back(mesh.cells.corners(c)[corner]);
        sum = sum + mesh.points[nodes.back()];
      }
      const Shape polygon = nodes.size() == 3 ? Shape::Triangle : Shape::Quadrilateral;
      for (int side = 0; side < 2 * mesh.dimension; ++side) {
        const double onSide = side % 2 == 0 ? 0 : static_cast<double>(nodes.size());
        if (sum[side / 2] == onSide) mesh.facets.add(k == 1 ? Shape::Line : polygon, nodes.data(), side);
      }
    }
  }
}

}  // namespace

Mesh unitGrid(Shape shape, int n) {
  Mesh mesh;
  mesh.dimension = referenceCell(shape).dimension;
  for (int tag = 1; tag <= 2 * mesh.dimension; ++tag) mesh.groups.push_back({tag});
  const bool isCube = mesh.dimension == 3;
  const auto& box = referenceCell(isCube ? Shape::Hexahedron : Shape::Quadrilateral).corners;
  const auto pieces = piecesOfBox(shape);
  const double side = n + 1;
  const Point strides{{1, side, side * side}};

  std::vector<int> corners;
  for (int node = 0; node < (n + 1) * (n + 1) * (isCube ? n + 1 : 1); ++node) {
    const std::array<int, 3> place = {node % (n + 1), node / (n + 1) % (n + 1), node / (n + 1) / (n + 1)};
    mesh.points.push_back({{1.0 * place[0] / n, 1.0 * place[1] / n, 1.0 * place[2] / n}});
    if (place[0] == n || place[1] == n || place[2] == n) continue;
    for (const auto& piece : pieces) {
      corners.clear();
      for (const int corner : piece) corners.push_back(node + static_cast<int>(dot(box[corner], strides)));
      mesh.cells.add(shape, corners.data(), 0);
    }
  }
  addSides(mesh);
  return mesh;
}

Mesh torusSurface(int n) {
  Mesh mesh;
  mesh.dimension = 2;
  mesh.groups = {{1}};
  const auto node = [n](int i, int j) { return i % n + n * (j % (3 * n)); };
  for (int j = 0; j < 3 * n; ++j) {
    for (int i = 0; i < n; ++i) {
      const double aroundTube = 2 * M_PI * i / n;
      const double aroundAxis = 2 * M_PI * j / (3 * n);
      const double radius = 3 + std::cos(aroundTube);
      mesh.points.push_back(
          {{radius * std::cos(aroundAxis), radius * std::sin(aroundAxis), std::sin(aroundTube)}});
      mesh.cells.add(Shape::Triangle, std::array{node(i, j), node(i, j + 1), node(i + 1, j + 1)}.data(), 0);
      mesh.cells.add(Shape::Triangle, std::array{node(i, j), node(i + 1, j + 1), node(i + 1, j)}.data(), 0);
    }
  }
  return mesh;
}

}  // namespace KForm::Details
