#include "mesh/KForm_Whitney.hpp"

#include <cmath>

#include "base/KForm_Text.hpp"
#include "mesh/KForm_Quadrature.hpp"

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

/// The forms of a triangle or a quadrilateral, from which those of the prism or the pyramid above it are
/// made.
class BaseForms {
 public:
  BaseForms(Shape shape, const Point& at)
      : shape_(shape == Shape::Prism ? Shape::Triangle : Shape::Quadrilateral), at_({{at[0], at[1], 0}}) {}

  int corners() const { return static_cast<int>(referenceCell(shape_).corners.size()); }
  double area() const { return formOf(referenceCell(shape_).entities[2][0])[0]; }
  double hat(int a) const { return formOf({a})[0]; }
  Point edge(int a, int b) const { return formOf({a, b}); }
  Point gradient(int a) const {
    return edge((a + 1) % corners(), a) + edge((a + corners() - 1) % corners(), a);
  }

 private:
  Point formOf(const std::vector<int>& entity) const {
    return (shape_ == Shape::Triangle ? simplexForm : boxForm)(referenceCell(shape_), entity, at_);
  }

  Shape shape_;
  Point at_;
};

constexpr Point upward = {{0, 0, 1}};

Point prismForm(int k, const std::vector<int>& corners, const Point& at) {
  const BaseForms base(Shape::Prism, at);
  const int a = corners[0] % 3;
  const double fade = corners[0] < 3 ? 1 - at[2] : at[2];
  if (k == 0) return scalar(fade * base.hat(a));
  const int b = corners[1] % 3;
  if (k == 1) return a == b ? base.hat(a) * upward : fade * base.edge(a, b);
  if (k == 3) return scalar(base.area());
  if (corners.size() == 4) return cross(base.edge(a, b), upward);
  return (corners[0] < 3 ? -fade : fade) * base.area() * upward;
}

/// Gradinaru and Hiptmair's rational forms, which are polynomials on the cube whose top collapses to the
/// apex.
Point pyramidForm(int k, const std::vector<int>& corners, const Point& at) {
  const BaseForms base(Shape::Pyramid, at);
  const double up = at[2];
  const double down = 1 - up;
  const bool hasApex = corners.back() == 4;
  const int a = corners[0];
  if (k == 0) return scalar(hasApex ? up : down * base.hat(a));
  if (k == 1)
    return hasApex ? base.hat(a) * upward - up * down * base.gradient(a)
                   : down * down * base.edge(a, corners[1]);
  if (k == 3) return scalar(3 * down * down);
  if (!hasApex) return -down * down * down * upward;
  return 2 * down * cross(base.edge(a, corners[1]), upward) + up * down * down * upward;
}

/// Points with their weights. Simplices and boxes have one for each corner, on the way from it to the centre:
/// the rule of degree 2, and Gauss's. The other cells have their base's in a few layers.
std::vector<std::pair<Point, double>> quadratureOf(Shape shape) {
  std::vector<std::pair<Point, double>> points;
  if (shape == Shape::Prism || shape == Shape::Pyramid) {
    for (const auto& [at, weight] :
         quadratureOf(shape == Shape::Prism ? Shape::Triangle : Shape::Quadrilateral)) {
      for (const auto& layer : gaussRule(shape == Shape::Prism ? 2 : 3))
        points.emplace_back(at + layer.at * upward, weight * layer.weight);
    }
    return points;
  }
  const ReferenceCell& cell = referenceCell(shape);
  const double share = 1 / static_cast<double>(cell.corners.size());
  Point centre;
  for (const Point& corner : cell.corners) centre = centre + share * corner;
  const double reach = 1 / std::sqrt(cell.isSimplex() ? cell.dimension + 2 : 3);
  const double volume = cell.isSimplex() ? 1 / std::tgamma(cell.dimension + 1) : 1;
  for (const Point& corner : cell.corners)
    points.emplace_back(centre + reach * (corner - centre), share * volume);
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
    if (shape == Shape::Prism || shape == Shape::Pyramid) {
      values.push_back((shape == Shape::Prism ? prismForm : pyramidForm)(k, corners, at));
    } else {
      values.push_back((cell.isSimplex() ? simplexForm : boxForm)(cell, corners, at));
    }
  }
  return values;
}

WhitneyElement::WhitneyElement(Shape shape, int k)
    : dimension_(referenceCell(shape).dimension),
      degree_(k),
      forms_(static_cast<int>(referenceCell(shape).entities[k].size())) {
  for (const auto& [at, weight] : quadratureOf(shape)) {
    Sample sample;
    sample.referenceWeight = weight;
    sample.hats = referenceForms(shape, 0, at);
    sample.hatGradients = hatGradientsAt(shape, at);
    sample.values = sample.referenceValues = referenceForms(shape, k, at);
    samples_.push_back(std::move(sample));
  }
}

void refuseFlatCell(const Point& corner) {
  fail("The mesh has a flat cell at (", corner[0], ", ", corner[1], ", ", corner[2],
       "). Mesh the geometry again.");
}

void WhitneyElement::moveTo(const Mesh& mesh, int cell) {
  if (!tryToMoveTo(mesh, cell)) refuseFlatCell(mesh.points[mesh.cells.corners(cell)[0]]);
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

void WhitneyElement::massMatrix(std::vector<double>& matrix, const DiagonalTensor& tensor) const {
  matrix.assign(static_cast<std::size_t>(forms_) * forms_, 0);
  for (const Sample& sample : samples_) {
    const Point factors = tensor ? tensor(sample.position) : Point{{1, 1, 1}};
    for (int i = 0; i < forms_; ++i) {
      const Point& form = sample.values[i];
      const Point weighted = {{factors[0] * form[0], factors[1] * form[1], factors[2] * form[2]}};
      for (int j = 0; j <= i; ++j)
        matrix[j * forms_ + i] = matrix[i * forms_ + j] += sample.weight * dot(weighted, sample.values[j]);
    }
  }
}

}  // namespace KForm::Details
