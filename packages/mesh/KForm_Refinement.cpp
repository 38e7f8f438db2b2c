#include "mesh/KForm_Refinement.hpp"

#include <algorithm>

#include "mesh/KForm_Topology.hpp"

namespace KForm::Details {
namespace {

/// A child's corners are centres of its parent's entities, each named by the set of its corners as bits.
struct Child {
  Shape shape;
  std::vector<unsigned> corners;
};

unsigned bitsOf(const std::vector<int>& corners) {
  unsigned bits = 0;
  for (const int corner : corners) bits |= 1U << corner;
  return bits;
}

/// The smallest entity that has both corners.
unsigned spanOf(const ReferenceCell& cell, int a, int b) {
  const unsigned both = bitsOf({a, b});
  for (const auto& entities : cell.entities) {
    for (const auto& corners : entities) {
      if ((bitsOf(corners) & both) == both) return bitsOf(corners);
    }
  }
  return 0;
}

/// One child at each corner, and those that fill the middle. The octahedron within a tetrahedron
/// is cut along the diagonal from the middle of the edge (0, diagonal) to that of the opposite edge.
std::vector<Child> childrenOf(Shape shape, int diagonal) {
  const ReferenceCell& cell = referenceCell(shape);
  const int corners = static_cast<int>(cell.corners.size());
  std::vector<Child> children(corners, {shape, {}});
  for (int c = 0; c < corners; ++c) {
    for (int other = 0; other < corners; ++other) children[c].corners.push_back(spanOf(cell, c, other));
  }
  if (shape == Shape::Triangle) children.push_back({shape, {0b011, 0b110, 0b101}});
  if (shape == Shape::Prism) {
    children.push_back({shape, {0b011, 0b110, 0b101, 0b011011, 0b110110, 0b101101}});
    children.push_back({shape, {0b011011, 0b110110, 0b101101, 0b011000, 0b110000, 0b101000}});
  }
  if (shape == Shape::Pyramid) {
    children.push_back({shape, {0b10001, 0b11000, 0b10100, 0b10010, 0b01111}});
    for (int c = 0; c < 4; ++c)
      children.push_back({Shape::Tetrahedron,
                          {bitsOf({c, (c + 1) % 4}), 0b01111, bitsOf({c, 4}), bitsOf({(c + 1) % 4, 4})}});
  }
  if (shape != Shape::Tetrahedron) return children;
  const int a = diagonal;
  const int b = a % 3 + 1;
  const int c = b % 3 + 1;
  const std::array<unsigned, 4> ring = {bitsOf({0, b}), bitsOf({0, c}), bitsOf({a, c}), bitsOf({a, b})};
  for (int i = 0; i < 4; ++i)
    children.push_back({shape, {bitsOf({0, a}), bitsOf({b, c}), ring[i], ring[(i + 1) % 4]}});
  return children;
}

class Refiner {
 public:
  explicit Refiner(const Mesh& coarse) : coarse_(coarse), topology_(coarse, false), points_(coarse.points) {
    for (int k = 1; k <= coarse.dimension; ++k) centres_[k].assign(topology_.count(k), -1);
    for (int s = 0; s < shapeCount; ++s) {
      for (int diagonal = 1; diagonal <= 3; ++diagonal)
        children_[s][diagonal] = childrenOf(static_cast<Shape>(s), diagonal);
    }
  }

  Cells split(const Cells& cells) {
    Cells result;
    std::vector<int> corners;
    for (int c = 0; c < cells.size(); ++c) {
      if (!findCentres(cells, c)) continue;
      const Shape shape = cells.shapes[c];
      for (const Child& child :
           children_[static_cast<int>(shape)][shape == Shape::Tetrahedron ? shortestDiagonal() : 1]) {
        corners.clear();
        for (const unsigned entity : child.corners) corners.push_back(nodes_[entity]);
        result.add(child.shape, corners.data(), cells.groups[c]);
      }
    }
    return result;
  }

  std::vector<Point> takePoints() { return std::move(points_); }

  /// Centres are twins if their entities are one in the periodic mesh.
  std::vector<int> twins() const {
    if (coarse_.twins.empty()) return {};
    const Topology joined(coarse_);
    auto labels = nodesOfPoints(coarse_);
    labels.resize(points_.size());
    for (int k = 1, first = joined.count(0); k <= coarse_.dimension; first += joined.count(k++)) {
      for (int c = 0; c < coarse_.cells.size(); ++c) {
        for (int local = 0; local < static_cast<int>(coarse_.cells.reference(c).entities[k].size());
             ++local) {
          const int point = centres_[k][topology_.entity(k, c, local).entity];
          if (point >= 0) labels[point] = first + joined.entity(k, c, local).entity;
        }
      }
    }
    return labels;
  }

 private:
  /// Fills nodes_ for a cell. False for a facet that is no cell's.
  bool findCentres(const Cells& cells, int c) {
    for (int k = 0; k <= cells.reference(c).dimension; ++k) {
      for (const auto& corners : cells.reference(c).entities[k]) {
        if (corners.size() != 1U << k) continue;  // Only lines and boxes need a centre.
        const int entity = k == coarse_.dimension ? c : topology_.find(k, cells.corners(c), corners);
        if (entity < 0) return false;
        nodes_[bitsOf(corners)] = k == 0 ? entity : centre(centres_[k][entity], cells.corners(c), corners);
      }
    }
    return true;
  }

  int centre(int& node, const int* nodes, const std::vector<int>& corners) {
    if (node >= 0) return node;
    Point sum;
    for (const int corner : corners) sum = sum + points_[nodes[corner]];
    node = static_cast<int>(points_.size());
    points_.push_back(1 / static_cast<double>(corners.size()) * sum);
    return node;
  }

  /// Keeps the children's shapes from degrading with repeated refinement.
  int shortestDiagonal() const {
    const auto length = [&](int a) {
      const unsigned edge = 1U | 1U << a;
      const Point diagonal = points_[nodes_[edge]] - points_[nodes_[0b1111 ^ edge]];
      return dot(diagonal, diagonal);
    };
    return std::min({1, 2, 3}, [&](int a, int b) { return length(a) < length(b); });
  }

  const Mesh& coarse_;
  Topology topology_;
  std::vector<Point> points_;
  std::array<std::vector<int>, 4> centres_;
  std::array<std::array<std::vector<Child>, 4>, shapeCount> children_;
  std::array<int, 256> nodes_ = {};  // The fine node at the centre of each entity of the current cell.
};

}  // namespace

Mesh refined(const Mesh& mesh) {
  Refiner refiner(mesh);
  Mesh fine{mesh.dimension,
            {},
            refiner.split(mesh.cells),
            refiner.split(mesh.facets),
            mesh.groups,
            mesh.regionNames,
            mesh.boundaryNames};
  fine.twins = refiner.twins();
  fine.points = refiner.takePoints();
  sortAlongCurve(fine);
  return fine;
}

}  // namespace KForm::Details
