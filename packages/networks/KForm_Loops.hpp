#pragma once

// Short loops around the holes of a complex, in time that is about linear.

#include "io/KForm_HostMatrices.hpp"

namespace KForm::Details {

/// For the 1-cocycles of Cohomology, as many short loops of nodes, none a combination of the
/// others. The longest comes first. Lengths are Euclidean, or count the edges if the points have no columns.
std::vector<std::vector<int>> loopsAroundHoles(const HostMatrix& gradient, const HostMatrix& cocycles,
                                               const Table& points);

}  // namespace KForm::Details
