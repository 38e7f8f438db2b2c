#pragma once

// Linear vector fields on tetrahedra: Nedelec's edge elements of the second kind, and the face elements of
// Brezzi, Douglas and Marini. An unknown is the field at one corner of an edge or face, times that cell's
// vector. The mesh is a lowest-order problem with coordinates, D0, D1 and D2.

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "io/KForm_HostProblem.hpp"

namespace KForm::Testing {

class LinearFields {
 public:
  LinearFields(const Details::HostProblem& mesh, int degree) : mesh_(mesh), degree_(degree) {
    for (int i = 0; i < mesh.derivatives[degree - 1].rows; ++i) {
      for (const int node : below(degree, i, 0)) unknowns_.push_back({i, node, vectorOf(i)});
    }
  }

  /// The stiffness plus the mass, without an essential boundary.
  Details::HostMatrix matrix(double mass = 1) const {
    std::vector<Details::Triplet> entries;
    for (int cell = 0; cell < mesh_.derivatives[2].rows; ++cell) {
      const auto [functions, volume] = functionsOn(cell);
      for (const Function& u : functions) {
        for (const Function& v : functions) {
          const double stiffness = degree_ == 1 ? dot(cross(u.slope, u.value), cross(v.slope, v.value))
                                                : dot(u.slope, u.value) * dot(v.slope, v.value);
          const double overlap = (unknowns_[u.unknown].node == unknowns_[v.unknown].node ? 2 : 1) / 20.0;
          entries.push_back(
              {u.unknown, v.unknown, volume * (stiffness + mass * overlap * dot(u.value, v.value))});
        }
      }
    }
    return Details::fromTriplets(size(), size(), entries);
  }

  /// Of the lowest order, which has the same normal or tangential component at all corners.
  Details::HostMatrix embedding() const {
    std::vector<Details::Triplet> entries(size());
    for (int u = 0; u < size(); ++u) entries[u] = {u, unknowns_[u].cell, 1};
    return Details::fromTriplets(size(), mesh_.derivatives[degree_ - 1].rows, entries);
  }

  /// From the vertices. With `isMean`, onto the lowest order.
  Details::HostMatrix interpolation(bool isMean = false) const {
    std::vector<Details::Triplet> entries;
    for (int u = 0; u < size(); ++u) {
      const auto& [cell, node, vector] = unknowns_[u];
      for (int axis = 0; axis < 3; ++axis)
        entries.push_back({isMean ? cell : u, 3 * node + axis, vector[axis] / (isMean ? degree_ + 1 : 1)});
    }
    return Details::fromTriplets(isMean ? size() / (degree_ + 1) : size(), 3 * mesh_.coordinates.rows,
                                 entries);
  }

  /// For edges, from the quadratic elements: first the edges' midpoints, and then the vertices.
  Details::HostMatrix gradient() const {
    const Details::HostMatrix& D0 = mesh_.derivatives[0];
    std::vector<Details::Triplet> entries;
    for (int u = 0; u < size(); ++u) {
      const int edge = unknowns_[u].cell;
      for (auto e = D0.offsets[edge]; e < D0.offsets[edge + 1]; ++e) {
        const bool isOwn = D0.indices[e] == unknowns_[u].node;
        entries.push_back({u, D0.rows + D0.indices[e], (isOwn ? 3 : -1) * D0.values[e]});
        if (isOwn) entries.push_back({u, edge, -4 * D0.values[e]});
      }
    }
    return Details::fromTriplets(size(), D0.rows + D0.columns, entries);
  }

 private:
  using Point = std::array<double, 3>;

  struct Unknown {
    int cell;
    int node;
    Point vector;
  };

  /// `value` times the linear function with that slope which is 1 at the unknown's node.
  struct Function {
    int unknown;
    Point value;
    Point slope;
  };

  static double dot(const Point& a, const Point& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
  static Point cross(const Point& a, const Point& b) {
    return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
  }
  static Point plus(const Point& a, double factor, const Point& b) {
    return {a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]};
  }
  /// The vector whose products with a, b and c are 1, 0 and 0.
  static Point dual(const Point& a, const Point& b, const Point& c) {
    return plus({}, 1 / dot(a, cross(b, c)), cross(b, c));
  }

  int size() const { return static_cast<int>(unknowns_.size()); }
  Point at(int node) const {
    return {mesh_.coordinates(node, 0), mesh_.coordinates(node, 1), mesh_.coordinates(node, 2)};
  }

  /// The cells of a lower degree on the boundary of one.
  std::set<int> below(int degree, int cell, int lower) const {
    if (degree == lower) return {cell};
    const Details::HostMatrix& D = mesh_.derivatives[degree - 1];
    std::set<int> cells;
    for (auto e = D.offsets[cell]; e < D.offsets[cell + 1]; ++e)
      cells.merge(below(degree - 1, D.indices[e], lower));
    return cells;
  }

  Point edgeVector(int edge) const {
    const Details::HostMatrix& D0 = mesh_.derivatives[0];
    Point vector = {};
    for (auto e = D0.offsets[edge]; e < D0.offsets[edge + 1]; ++e)
      vector = plus(vector, D0.values[e], at(D0.indices[e]));
    return vector;
  }

  Point vectorOf(int cell) const {
    if (degree_ == 1) return edgeVector(cell);
    const Details::HostMatrix& D1 = mesh_.derivatives[1];
    Point area = {};
    for (auto e = D1.offsets[cell]; e < D1.offsets[cell + 1]; ++e)
      area = plus(area, D1.values[e] / 2,
                  cross(at(*below(1, D1.indices[e], 0).begin()), edgeVector(D1.indices[e])));
    return area;
  }

  /// The basis functions on a tetrahedron, and its volume.
  std::pair<std::vector<Function>, double> functionsOn(int cell) const {
    std::vector<Function> functions;
    double volume = 0;
    const std::set<int> corners = below(3, cell, 0);
    for (const int corner : corners) {
      std::vector<Point> sides;
      for (const int other : corners) {
        if (other != corner) sides.push_back(plus(at(other), -1, at(corner)));
      }
      volume = std::abs(dot(sides[0], cross(sides[1], sides[2]))) / 6;
      std::vector<int> own;
      for (const int part : below(3, cell, degree_)) {
        for (int u = part * (degree_ + 1); u < (part + 1) * (degree_ + 1); ++u) {
          if (unknowns_[u].node == corner) own.push_back(u);
        }
      }
      const Point slope =
          dual(plus({}, -1, sides[0]), plus(sides[1], -1, sides[0]), plus(sides[2], -1, sides[0]));
      const auto vector = [&](int j) { return unknowns_[own[j % 3]].vector; };
      for (int j = 0; j < 3; ++j)
        functions.push_back({own[j], dual(vector(j), vector(j + 1), vector(j + 2)), slope});
    }
    return {functions, volume};
  }

  Details::HostProblem mesh_;
  int degree_;
  std::vector<Unknown> unknowns_;
};

/// With AMS's inputs: the gradient of quadratic elements, and the interpolation of linear ones.
inline Details::HostProblem secondKindEdges(const Details::HostProblem& mesh) {
  const LinearFields fields(mesh, 1);
  Details::HostProblem problem{fields.matrix(), {fields.gradient()}, {}, {}};
  problem.interpolation = fields.interpolation();
  return problem;
}

/// With ADS's inputs, all from the lowest order.
inline Details::HostProblem secondKindFaces(const Details::HostProblem& mesh) {
  const LinearFields fields(mesh, 2);
  Details::HostProblem problem{
      fields.matrix(), {mesh.derivatives[0], product(fields.embedding(), mesh.derivatives[1])}, {}, {}};
  problem.interpolation = LinearFields(mesh, 1).interpolation(true);
  problem.faceInterpolation = fields.interpolation();
  return problem;
}

}  // namespace KForm::Testing
