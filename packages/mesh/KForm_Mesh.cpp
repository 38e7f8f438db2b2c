#include "mesh/KForm_Mesh.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <unordered_map>

namespace KForm::Details {
namespace {

/// The listed cells with their nodes renumbered, without those that have a node numbered -1.
Cells renumberedCells(const Cells& cells, const std::vector<int>& order, const std::vector<int>& numbers) {
  Cells result;
  std::vector<int> corners;
  for (const int c : order) {
    corners.assign(cells.corners(c), cells.corners(c + 1));
    for (int& corner : corners) corner = numbers[corner];
    if (std::count(corners.begin(), corners.end(), -1) == 0)
      result.add(cells.shapes[c], corners.data(), cells.groups[c]);
  }
  return result;
}

std::vector<int> upTo(std::size_t size) {
  std::vector<int> indices(size);
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}

/// Keeps the listed points, in that order.
void selectPoints(Mesh& mesh, const std::vector<int>& order) {
  std::vector<int> numbers(mesh.points.size(), -1);
  std::vector<Point> points;
  std::vector<int> twins;
  for (const int p : order) {
    if (!mesh.twins.empty()) twins.push_back(mesh.twins[p]);
    numbers[p] = static_cast<int>(points.size());
    points.push_back(mesh.points[p]);
  }
  mesh.points = std::move(points);
  mesh.twins = std::move(twins);
  for (Cells* cells : {&mesh.cells, &mesh.facets})
    *cells = renumberedCells(*cells, upTo(cells->size()), numbers);
}

/// Halves the points along their longest extent, again and again. Unlike a curve through a fixed grid, this
/// follows the grading of the mesh.
void bisect(const std::vector<Point>& points, std::vector<int>::iterator begin,
            std::vector<int>::iterator end) {
  if (end - begin < 2) return;
  int longest = 0;
  double extent = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const auto [low, high] =
        std::minmax_element(begin, end, [&](int a, int b) { return points[a][axis] < points[b][axis]; });
    if (points[*high][axis] - points[*low][axis] <= extent) continue;
    extent = points[*high][axis] - points[*low][axis];
    longest = axis;
  }
  const auto middle = begin + (end - begin) / 2;
  std::nth_element(begin, middle, end, [&](int a, int b) {
    return std::pair(points[a][longest], a) < std::pair(points[b][longest], b);
  });
  bisect(points, begin, middle);
  bisect(points, middle, end);
}

}  // namespace

void Cells::add(Shape shape, const int* corners, int group) {
  shapes.push_back(shape);
  groups.push_back(group);
  nodes.insert(nodes.end(), corners, corners + referenceCell(shape).corners.size());
  offsets.push_back(nodes.size());
}

std::vector<int> nodesOfPoints(const Mesh& mesh) {
  auto nodes = upTo(mesh.points.size());
  std::unordered_map<int, int> known;
  for (std::size_t p = 0; p < mesh.twins.size(); ++p)
    nodes[p] = known.try_emplace(mesh.twins[p], static_cast<int>(known.size())).first->second;
  return nodes;
}

Table coordinatesOf(const Mesh& mesh) {
  const bool isFlat = std::all_of(mesh.points.begin(), mesh.points.end(),
                                  [&](const Point& point) { return point[2] == mesh.points.front()[2]; });
  const auto nodes = nodesOfPoints(mesh);
  Table table(nodes.empty() ? 0 : *std::max_element(nodes.begin(), nodes.end()) + 1,
              mesh.dimension < 3 && isFlat ? 2 : 3);
  for (int axis = 0; axis < table.columns; ++axis) {
    // Of a node's points, the lowest coordinate serves, which keeps all the seams on one side.
    for (int node = 0; node < table.rows; ++node) table(node, axis) = INFINITY;
    for (std::size_t p = 0; p < nodes.size(); ++p)
      table(nodes[p], axis) = std::min(table(nodes[p], axis), mesh.points[p][axis]);
  }
  return table;
}

void dropUnusedPoints(Mesh& mesh) {
  std::vector<bool> isUsed(mesh.points.size());
  for (const int node : mesh.cells.nodes) isUsed[node] = true;
  auto order = upTo(mesh.points.size());
  order.erase(std::remove_if(order.begin(), order.end(), [&](int p) { return !isUsed[p]; }), order.end());
  selectPoints(mesh, order);
}

void sortAlongCurve(Mesh& mesh) {
  auto order = upTo(mesh.points.size());
  bisect(mesh.points, order.begin(), order.end());
  selectPoints(mesh, order);

  std::vector<int> firstNodes(mesh.cells.size());
  for (int c = 0; c < mesh.cells.size(); ++c) {
    firstNodes[c] = *std::min_element(mesh.cells.corners(c), mesh.cells.corners(c + 1));
  }
  order = upTo(firstNodes.size());
  std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return firstNodes[a] < firstNodes[b]; });
  mesh.cells = renumberedCells(mesh.cells, order, upTo(mesh.points.size()));
}

}  // namespace KForm::Details
