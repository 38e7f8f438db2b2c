#pragma once

#include <vector>

namespace KForm::Details {

struct QuadraturePoint {
  double at;
  double weight;
};

/// Gauss's rule of n points on [0, 1], which is exact up to the degree 2 n - 1.
std::vector<QuadraturePoint> gaussRule(int n);

}  // namespace KForm::Details
