#include "io/KForm_Plausibility.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace KForm::Details {
namespace {

int nodeNearestTo(const std::vector<double>& place, const Table& points) {
  std::vector<double> squares(points.rows);
  for (int axis = 0; axis < points.columns; ++axis) {
    for (int i = 0; i < points.rows; ++i)
      squares[i] += (points(i, axis) - place[axis]) * (points(i, axis) - place[axis]);
  }
  return static_cast<int>(std::min_element(squares.begin(), squares.end()) - squares.begin());
}

/// The nodes and their neighbours.
std::set<int> widenedByEdges(const std::set<int>& nodes, const HostMatrix& gradient,
                             const HostMatrix& edgesAt) {
  std::set<int> wider = nodes;
  for (const int node : nodes) {
    for (auto e = edgesAt.offsets[node]; e < edgesAt.offsets[node + 1]; ++e)
      wider.insert(gradient.indices.data() + gradient.offsets[edgesAt.indices[e]],
                   gradient.indices.data() + gradient.offsets[edgesAt.indices[e] + 1]);
  }
  return wider;
}

}  // namespace

Triangle storedTriangle(const HostMatrix& A, int blockSize) {
  bool hasLower = false;
  bool hasUpper = false;
  // Rows that reach only constrained ones may be those of a symmetric matrix whose columns are not cleared.
  bool reachesFreeRow = false;
  for (int i = 0; i < A.rows && !(hasLower && hasUpper); ++i) {
    for (auto e = A.offsets[i]; e < A.offsets[i + 1]; ++e) {
      const int j = A.indices[e];
      if (A.values[e] == 0 || j / blockSize == i / blockSize) continue;
      (j < i ? hasLower : hasUpper) = true;
      reachesFreeRow = reachesFreeRow || A.offsets[j + 1] - A.offsets[j] > 1;
    }
  }
  if (hasLower == hasUpper || !reachesFreeRow) return Triangle::Both;
  return hasLower ? Triangle::Lower : Triangle::Upper;
}

HostMatrix mirrored(const HostMatrix& A, int blockSize) {
  HostMatrix image = transposed(A);
  for (int i = 0; i < image.rows; ++i) {
    for (auto e = image.offsets[i]; e < image.offsets[i + 1]; ++e)
      image.values[e] *= image.indices[e] / blockSize == i / blockSize ? 0 : 1;
  }
  return sum(A, image);
}

bool coordinatesFit(const HostMatrix& gradient, const Table& points) {
  constexpr int samples = 64;
  constexpr int mostStrays = 8;
  constexpr double seamShare = 0.65;  // An edge across so much of an axis may close a periodic mesh.
  if (gradient.rows == 0 || points.rows != gradient.columns) return true;
  const HostMatrix edgesAt = transposed(gradient);
  std::vector<double> extents(points.columns);
  for (int axis = 0; axis < points.columns; ++axis) {
    const double* values = points.values.data() + static_cast<std::size_t>(axis) * points.rows;
    const auto [least, most] = std::minmax_element(values, values + points.rows);
    extents[axis] = *most - *least;
  }
  int strays = 0;
  for (const double random : randomTable(samples, 1, 1).values) {
    const auto edge = static_cast<int>(random * gradient.rows);
    if (gradient.offsets[edge + 1] - gradient.offsets[edge] != 2) continue;
    const int* ends = &gradient.indices[gradient.offsets[edge]];
    std::vector<double> middle(points.columns);
    bool mayBeSeam = false;
    for (int axis = 0; axis < points.columns; ++axis) {
      middle[axis] = (points(ends[0], axis) + points(ends[1], axis)) / 2;
      mayBeSeam =
          mayBeSeam || std::abs(points(ends[0], axis) - points(ends[1], axis)) > seamShare * extents[axis];
    }
    const auto near =
        widenedByEdges(widenedByEdges({ends[0], ends[1]}, gradient, edgesAt), gradient, edgesAt);
    strays += !mayBeSeam && near.count(nodeNearestTo(middle, points)) == 0 ? 1 : 0;
  }
  return strays <= mostStrays;
}

}  // namespace KForm::Details
