#pragma once

// Lloyd aggregation (Bell's thesis, chapter 6, Algorithm 6.3) on a rank's own rows.

#include "aggregation/KForm_AggregationKernels.hpp"

namespace KForm::Details::Kernels {

/// The graph has a "link" of length 1 for each entry with strength > 0 and strength >= threshold.
/// 1. Draw pseudo-random centres, on average one for every `size` nodes, and at least one in each component.
/// 2. Assign each node to its nearest centre, which gives the Voronoi regions.
/// 3. Move each centre to the node of its region that is farthest from the border, and repeat step 2.
///
/// Step 3 runs at most `iterations` times, and ends early once few centres move. The regions are the
/// aggregates, so each is connected. A node whose strengths are all zero is in no aggregate.
Aggregates lloydAggregates(const Context& context, const Sparse& A, const Array<const float>& strengths,
                           double threshold, double size, int iterations);

}  // namespace KForm::Details::Kernels
