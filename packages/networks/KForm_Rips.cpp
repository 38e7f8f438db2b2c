#include "networks/KForm_Rips.hpp"

#include <algorithm>
#include <iomanip>
#include <nanoflann.hpp>
#include <numeric>

#include "base/KForm_Text.hpp"

namespace KForm::Details {
namespace {

double squaredDistance(const Table& points, int i, int j) {
  double sum = 0;
  for (int axis = 0; axis < points.columns; ++axis)
    sum += (points(i, axis) - points(j, axis)) * (points(i, axis) - points(j, axis));
  return sum;
}

/// What nanoflann wants to know of the points.
struct PointCloud {
  const Table& points;

  std::size_t kdtree_get_point_count() const { return points.rows; }
  double kdtree_get_pt(std::size_t i, std::size_t axis) const {
    return points(static_cast<int>(i), static_cast<int>(axis));
  }
  template <class Box>
  bool kdtree_get_bbox(Box& /*box*/) const {
    return false;
  }
};

/// Collects the later points within a radius of one point.
struct LaterNeighbours {
  using DistanceType = double;
  using IndexType = std::size_t;

  int point;
  double bound;
  std::vector<int> found = {};

  std::size_t size() const { return found.size(); }
  static bool full() { return true; }
  void sort() { std::sort(found.begin(), found.end()); }
  double worstDist() const { return bound; }
  bool addPoint(double /*distance*/, std::size_t other) {
    if (static_cast<int>(other) > point) found.push_back(static_cast<int>(other));
    return true;
  }
};

/// The pairs of points at most the radius apart, in order.
std::vector<int> linksWithin(const Table& points, double radius) {
  const PointCloud cloud{points};
  const nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<double, PointCloud>, PointCloud>
      tree(points.columns, cloud, {16});
  std::vector<int> links;
  for (int i = 0; i < points.rows; ++i) {
    const std::array<double, 3> centre = {points(i, 0), points(i, 1), points(i, points.columns - 1)};
    // Points that are the radius apart, as on a grid, are linked whatever the rounding.
    LaterNeighbours neighbours{i, radius * radius * (1 + 1e-12)};
    tree.findNeighbors(neighbours, centre.data(), {});
    neighbours.sort();
    for (const int j : neighbours.found) links.insert(links.end(), {i, j});
  }
  return links;
}

/// From the neighbours of a sample of the points. In an even cloud, known shares of the pairs and the triples
/// of a point's neighbours are linked among themselves.
double estimatedSimplices(const Table& points, double radius) {
  const int step = 1 + points.rows / 64;
  double sum = 0;
  int samples = 0;
  for (int i = 0; i < points.rows; i += step, ++samples) {
    double d = -1;
    for (int j = 0; j < points.rows; ++j) d += squaredDistance(points, i, j) <= radius * radius ? 1 : 0;
    sum += 1 + d / 2 + (points.columns == 2 ? 0.59 * d * d / 6 : 0.47 * d * d / 6 + 0.14 * d * d * d / 24);
  }
  return sum / samples * points.rows;
}

void checkRadius(const Table& points, double radius, double most) {
  const double estimate = estimatedSimplices(points, radius);
  if (estimate <= most) return;
  double smaller = radius;
  for (int tries = 0; tries < 40; ++tries) {
    const double size = estimatedSimplices(points, smaller);
    if (size <= most / 2) break;
    // The size grows at most with this power of the radius, so the step is never far too long.
    smaller *= std::clamp(std::pow(most / 2 / size, 1.0 / (points.columns * points.columns)), 0.1, 0.9);
  }
  fail(std::setprecision(2), "--radius ", radius, " would make about ", estimate,
       " simplices, above the limit of ", most, ". A radius of ", 0.95 * smaller,
       " would do; or raise --max-simplices.");
}

/// The thesis gives neither the time step nor the boundary. With these, the numbers of links are close to its
/// own.
void repel(Table& points, double radius) {
  constexpr int steps = 30;
  const double timeStep = radius / 4;
  for (int step = 0; step < steps; ++step) {
    const auto links = linksWithin(points, radius);
    Table moved = points;
    for (std::size_t l = 0; l < links.size(); l += 2) {
      const int i = links[l];
      const int j = links[l + 1];
      const double distance = std::sqrt(squaredDistance(points, i, j));
      for (int axis = 0; axis < points.columns && distance > 0; ++axis) {
        const double push =
            timeStep * std::pow(1 - distance / radius, 2) * (points(i, axis) - points(j, axis)) / distance;
        moved(i, axis) += push;
        moved(j, axis) -= push;
      }
    }
    for (double& x : moved.values) x = std::clamp(x, 0.0, 1.0);
    points = std::move(moved);
  }
}

}  // namespace

Simplices ripsComplex(const Table& points, double radius, double most) {
  checkRadius(points, radius, most);
  Simplices complex{{std::vector<int>(points.rows), linksWithin(points, radius)}};
  std::iota(complex.nodes[0].begin(), complex.nodes[0].end(), 0);
  addCliques(complex, points.columns, 2 * most);
  return complex;
}

double repulsionRadius(int n, int dimension) { return 2 / std::pow(n, 1.0 / dimension); }

Table repulsionNetwork(int n, int dimension, int holesPerSide) {
  Table points = randomTable(n, dimension, 1);
  // Sorted into boxes of about 64 points, neighbours lie close in memory.
  const double boxes = std::ceil(std::pow(n / 64.0, 1.0 / dimension));
  std::vector<std::pair<double, int>> order(n);
  for (int i = 0; i < n; ++i) {
    order[i].second = i;
    for (int axis = 0; axis < dimension; ++axis)
      order[i].first = order[i].first * boxes + std::floor(points(i, axis) * boxes);
  }
  std::sort(order.begin(), order.end());
  repel(points, repulsionRadius(n, dimension));

  const int stripes = 2 * holesPerSide + 1;
  const auto isInHole = [&](const std::pair<double, int>& entry) {
    for (int axis = 0; axis < dimension; ++axis) {
      const auto stripe = static_cast<int>(std::floor(points(entry.second, axis) * stripes));
      if (stripe % 2 != 1 || stripe >= stripes) return false;
    }
    return true;
  };
  order.erase(std::remove_if(order.begin(), order.end(), isInHole), order.end());
  Table kept(static_cast<int>(order.size()), dimension);
  for (int axis = 0; axis < dimension; ++axis) {
    for (int i = 0; i < kept.rows; ++i) kept(i, axis) = points(order[i].second, axis);
  }
  return kept;
}

}  // namespace KForm::Details
