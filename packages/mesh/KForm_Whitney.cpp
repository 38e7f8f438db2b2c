#include "mesh/KForm_Whitney.hpp"

#include <cmath>

#include "base/KForm_Text.hpp"

namespace KForm::Details {
namespace {

Point scalar(double value) { return {{value, 0, 0}}; }

Point simplexForm(const ReferenceCell& cell, const std::vector<int>& corners, const Point& at) {
  const auto hat = [&](int c) { return corners[c] == 0 ? 1 - at[0] - at[1] - at[2] : at[corners[c] - 1]; };
  const auto gradient = [&](int c) {
    return corners[c] > 0 ? cell.corners[corners[c]]
                          : Point{{-1, cell.dimension > 1 ? -1.0 : 0, cell.dimension > 2 ? -1.0 : 0}};
  };
  if (corners.size() == 1) return scalar(hat(0));
  if (corners.size() == cell.corners.size()) return scalar(std::tgamma(cell.dimension + 1));
  if (corners.size() == 2) return hat(0) * gradient(1) - hat(1) * gradient(0);
  return 2 * (hat(0) * cross(gradient(1), gradient(2)) + hat(1) * cross(gradient(2), gradient(0)) +
              hat(2) * cross(gradient(0), gradient(1)));
}

/// Constant along its entity, and linear along each axis that leads away from it.
Point boxForm(const ReferenceCell& cell, const std::vector<int>& corners, const Point& at) {
  const Point& first = cell.corners[corners.front()];
  double fade = 1;
  for (int axis = 0; axis < cell.dimension; ++axis) {
    bool isAlong = false;
    for (const int corner : corners) isAlong = isAlong || cell.corners[corner][axis] != first[axis];
    if (!isAlong) fade *= first[axis] == 1 ? at[axis] : 1 - at[axis];
  }
  if (corners.size() == 1 || corners.size() == cell.corners.size()) return scalar(fade);
  const Point tangent = cell.corners[corners[1]] - first;
  return fade * (corners.size() == 2 ? tangent : cross(tangent, cell.corners[corners.back()] - first));
}

/// One point of equal weight for each corner, on the way from it to the centre: Gauss's rule in a box, and
/// the rule of degree 2 in a simplex.
std::vector<Point> quadraturePoints(const ReferenceCell& cell) {
  Point centre;
  for (const Point& corner : cell.corners)
    centre = centre + 1 / static_cast<double>(cell.corners.size()) * corner;
  const double reach = 1 / std::sqrt(cell.isSimplex() ? cell.dimension + 2 : 3);
  std::vector<Point> points;
  for (const Point& corner : cell.corners) points.push_back(centre + reach * (corner - centre));
  return points;
}

/// The derivative of a hat is the sum of the edge forms that lead to its corner.
std::vector<Point> hatGradientsAt(Shape shape, const Point& at) {
  const ReferenceCell& cell = referenceCell(shape);
  const auto edgeForms = referenceForms(shape, 1, at);
  std::vector<Point> gradients(cell.corners.size());
  for (std::size_t e = 0; e < edgeForms.size(); ++e) {
    for (const Incidence& end : cell.boundaries[1][e])
      gradients[end.entity] = gradients[end.entity] + end.sign * edgeForms[e];
  }
  return gradients;
}

Point combination(const std::array<Point, 3>& vectors, const Point& weights) {
  return weights[0] * vectors[0] + weights[1] * vectors[1] + weights[2] * vectors[2];
}

}  // namespace

std::vector<Point> referenceForms(Shape shape, int k, const Point& at) {
  const ReferenceCell& cell = referenceCell(shape);
  std::vector<Point> values;
  for (const auto& corners : cell.entities[k]) {
    values.push_back(cell.isSimplex() ? simplexForm(cell, corners, at) : boxForm(cell, corners, at));
  }
  return values;
}

WhitneyElement::WhitneyElement(Shape shape, int k)
    : dimension_(referenceCell(shape).dimension),
      degree_(k),
      forms_(static_cast<int>(referenceCell(shape).entities[k].size())) {
  const auto points = quadraturePoints(referenceCell(shape));
  for (const Point& at : points) {
    Sample sample;
    sample.referenceWeight =
        1 / referenceForms(shape, dimension_, at)[0][0] / static_cast<double>(points.size());
    sample.hats = referenceForms(shape, 0, at);
    sample.hatGradients = hatGradientsAt(shape, at);
    sample.values = sample.referenceValues = referenceForms(shape, k, at);
    samples_.push_back(std::move(sample));
  }
}

void WhitneyElement::moveTo(const Mesh& mesh, int cell) {
  if (tryToMoveTo(mesh, cell)) return;
  const Point& corner = mesh.points[mesh.cells.corners(cell)[0]];
  fail("The mesh has a flat cell at (", corner[0], ", ", corner[1], ", ", corner[2],
       "). Mesh the geometry again.");
}

bool WhitneyElement::tryToMoveTo(const Mesh& mesh, int cell) {
  const int* nodes = mesh.cells.corners(cell);
  const Point& origin = mesh.points[nodes[0]];
  for (Sample& sample : samples_) {
    std::array<Point, 3> tangents = {};
    sample.position = origin;
    for (std::size_t c = 1; c < sample.hats.size(); ++c) {
      const Point corner = mesh.points[nodes[c]] - origin;
      sample.position = sample.position + sample.hats[c][0] * corner;
      for (int axis = 0; axis < dimension_; ++axis)
        tangents[axis] = tangents[axis] + sample.hatGradients[c][axis] * corner;
    }
    const Point normal = cross(tangents[0], tangents[1]);
    if (dimension_ == 2) tangents[2] = 1 / std::sqrt(dot(normal, normal)) * normal;
    const double volume = dot(normal, tangents[2]);
    if (!std::isnormal(volume)) return false;
    sample.weight = sample.referenceWeight * std::abs(volume);
    if (degree_ == 0) continue;
    if (degree_ == 1) tangents = {cross(tangents[1], tangents[2]), cross(tangents[2], tangents[0]), normal};
    for (int f = 0; f < forms_; ++f) {
      const Point& value = sample.referenceValues[f];
      sample.values[f] = 1 / volume * (degree_ == dimension_ ? value : combination(tangents, value));
    }
  }
  return true;
}

void WhitneyElement::massMatrix(std::vector<double>& matrix) const {
  matrix.resize(static_cast<std::size_t>(forms_) * forms_);
  for (int i = 0; i < forms_; ++i) {
    for (int j = 0; j <= i; ++j) {
      double sum = 0;
      for (const Sample& sample : samples_) sum += sample.weight * dot(sample.values[i], sample.values[j]);
      matrix[i * forms_ + j] = matrix[j * forms_ + i] = sum;
    }
  }
}

}  // namespace KForm::Details
