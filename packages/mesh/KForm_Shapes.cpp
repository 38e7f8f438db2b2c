#include "mesh/KForm_Shapes.hpp"

#include <algorithm>
#include <numeric>

namespace KForm::Details {
namespace {

using Lists = std::vector<std::vector<int>>;

/// The edges around a face. Those that are new are appended to `edges`.
std::vector<Incidence> edgesAround(const std::vector<int>& face, Lists& edges) {
  std::vector<Incidence> boundary;
  for (std::size_t c = 0; c < face.size(); ++c) {
    const int from = face[c];
    const int to = face[(c + 1) % face.size()];
    const std::vector<int> edge = {std::min(from, to), std::max(from, to)};
    const auto index = static_cast<int>(std::find(edges.begin(), edges.end(), edge) - edges.begin());
    if (index == static_cast<int>(edges.size())) edges.push_back(edge);
    boundary.push_back({index, from < to ? 1 : -1});
  }
  return boundary;
}

ReferenceCell cellWith(int dimension, const std::vector<std::array<double, 3>>& corners,
                       const Lists& faces = {}) {
  ReferenceCell cell;
  cell.dimension = dimension;
  std::vector<int> all(corners.size());
  std::iota(all.begin(), all.end(), 0);
  for (const int c : all) {
    cell.corners.push_back({corners[c]});
    cell.entities[0].push_back({c});
  }
  cell.entities[2] = faces;
  cell.entities[dimension] = {all};
  for (const auto& face : cell.entities[2]) cell.boundaries[2].push_back(edgesAround(face, cell.entities[1]));
  for (const auto& edge : cell.entities[1]) cell.boundaries[1].push_back({{edge[0], -1}, {edge[1], 1}});
  if (dimension == 3) cell.boundaries[3].resize(1);
  for (int f = 0; f < static_cast<int>(faces.size()); ++f) cell.boundaries[3][0].push_back({f, 1});
  return cell;
}

}  // namespace

const ReferenceCell& referenceCell(Shape shape) {
  static const std::array<ReferenceCell, shapeCount> cells = {
      cellWith(0, {{0, 0, 0}}),
      cellWith(1, {{0, 0, 0}, {1, 0, 0}}),
      cellWith(2, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}),
      cellWith(2, {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}}),
      cellWith(3, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, {{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {1, 2, 3}}),
      cellWith(3, {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}},
               {{0, 3, 2, 1}, {4, 5, 6, 7}, {0, 1, 5, 4}, {2, 3, 7, 6}, {0, 4, 7, 3}, {1, 2, 6, 5}}),
      cellWith(3, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}},
               {{0, 2, 1}, {3, 4, 5}, {0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}}),
      cellWith(3, {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}},
               {{0, 3, 2, 1}, {0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}})};
  return cells[static_cast<int>(shape)];
}

}  // namespace KForm::Details
