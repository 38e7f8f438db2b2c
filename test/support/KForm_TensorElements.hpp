#pragma once

// Edge and face elements of any degree on a tensor grid, with what AMS and ADS take for them. The unknowns
// are point values.

#include "io/KForm_HostProblem.hpp"

namespace KForm::Testing {

struct TensorGrid {
  std::vector<std::vector<double>> ticks;  ///< For each of two or three axes.
  int degree = 2;
  double mass = 1;
  bool isPeriodic = false;  ///< Along x.

  static std::vector<double> evenTicks(int cells);
};

/// curl-curl plus mass without an essential boundary. It has the high-order gradient and the interpolation
/// alone.
Details::HostProblem tensorProblem(const TensorGrid& grid);

/// grad-div plus mass on three axes, without an essential boundary. It has D0, D1 and both interpolations.
Details::HostProblem tensorFaceProblem(const TensorGrid& grid);

Details::HostMatrix tensorCurl(const TensorGrid& grid);
Details::HostMatrix tensorDivergence(const TensorGrid& grid);

}  // namespace KForm::Testing
