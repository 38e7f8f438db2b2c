#pragma once

// De Silva and Ghrist's criterion: a region is covered if the cycle of sensors around it bounds within the
// Rips complex.

#include <string>

#include "io/KForm_HostMatrices.hpp"

namespace KForm::Details {

/// The cycles that the fence's sensors form, as columns over the links in the plane, or over the triangles in
/// space. Sensors that are linked in their order, in the plane, form that loop. Otherwise they must close
/// around something by their own links. If they do not, that is an error, which calls them by their `names`.
HostMatrix fenceCycles(const std::vector<HostMatrix>& derivatives, const std::vector<int>& fence,
                       const std::vector<std::string>& names);

/// Whether all the cycles are boundaries, given a basis of the cocycles of their degree.
bool areBoundaries(const HostMatrix& cycles, const HostMatrix& cocycles);

}  // namespace KForm::Details
