#pragma once

// Lloyd aggregation (Bell's thesis, chapter 6) on a rank's own rows, with links of length 1.

#include "aggregation/KForm_AggregationKernels.hpp"

namespace KForm::Details::Kernels {

/// Links are the entries of a strength above zero and of at least the threshold.
/// Starts from random centres, one for every `size` nodes and at least one in each component. Each iteration
/// moves them to the middle of their Voronoi regions. Every aggregate is connected. Nodes whose row of A has
/// no connection at all stay out.
Aggregates lloydAggregates(const Sparse& A, const Array<const float>& strengths, double threshold,
                           double size, int iterations);

}  // namespace KForm::Details::Kernels
