#pragma once

#include <map>
#include <string>

#include "io/KForm_HostMatrices.hpp"
#include "mesh/KForm_Shapes.hpp"

namespace KForm::Details {

/// Cells of one dimension, in any mix of shapes.
struct Cells {
  std::vector<Shape> shapes;
  std::vector<int> groups;  ///< Indices into Mesh::groups.
  std::vector<std::size_t> offsets = {0};
  std::vector<int> nodes;

  int size() const { return static_cast<int>(shapes.size()); }
  const int* corners(int cell) const { return nodes.data() + offsets[cell]; }
  const ReferenceCell& reference(int cell) const { return referenceCell(shapes[cell]); }
  void add(Shape shape, const int* corners, int group);
};

struct Mesh {
  int dimension = 0;
  std::vector<Point> points;
  Cells cells;
  Cells facets;                          ///< Those that carry tags, on the boundary or inside.
  std::vector<std::vector<int>> groups;  ///< Sets of tags: a cell may lie in several regions, or in none.
  std::map<std::string, int> regionNames;
  std::map<std::string, int> boundaryNames;
  /// For a periodic mesh, a label for each point. Points with the same label are one node.
  std::vector<int> twins = {};
};

/// The node of each point. Nodes are numbered in the order of their first points.
std::vector<int> nodesOfPoints(const Mesh& mesh);

/// The nodes as a table. A planar mesh in which z is constant gets two columns.
Table coordinatesOf(const Mesh& mesh);

/// Drops the points that no cell uses, and the facets on them. The rest keep their order.
void dropUnusedPoints(Mesh& mesh);

/// Numbers points and cells along a space-filling curve, so that neighbours lie close in memory.
void sortAlongCurve(Mesh& mesh);

}  // namespace KForm::Details
