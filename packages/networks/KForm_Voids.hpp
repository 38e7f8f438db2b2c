#pragma once

#include "homology/KForm_Cohomology.hpp"
#include "homology/KForm_Simplices.hpp"

namespace KForm::Details {

/// For each void, the nodes of a small closed surface around it. The one with the most nodes comes first.
std::vector<std::vector<int>> nodesAroundVoids(const Simplices& complex,
                                               const std::vector<HostMatrix>& derivatives,
                                               const Cohomology& cohomology, const Table& points);

}  // namespace KForm::Details
