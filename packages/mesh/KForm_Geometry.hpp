#pragma once

// Points and vectors in space.

#include <array>
#include <functional>

namespace KForm::Details {

struct Point {
  std::array<double, 3> x = {};

  double& operator[](int axis) { return x[axis]; }
  double operator[](int axis) const { return x[axis]; }
};

/// A coefficient's factor along each axis, at each point. An empty function stands for the identity.
using DiagonalTensor = std::function<Point(const Point& at)>;

inline Point operator+(const Point& a, const Point& b) { return {{a[0] + b[0], a[1] + b[1], a[2] + b[2]}}; }
inline Point operator-(const Point& a, const Point& b) { return {{a[0] - b[0], a[1] - b[1], a[2] - b[2]}}; }
inline Point operator*(double factor, const Point& a) {
  return {{factor * a[0], factor * a[1], factor * a[2]}};
}
inline double dot(const Point& a, const Point& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
inline Point cross(const Point& a, const Point& b) {
  return {{a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]}};
}

}  // namespace KForm::Details
