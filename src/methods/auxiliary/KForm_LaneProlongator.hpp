#pragma once

// The step from k-forms to nodal lanes. The vector lanes spread the k-form basis over a nodal partition of
// unity (Bell's thesis, Figure 5.10), and the potential lanes are the derivatives of the vector lanes of
// degree k - 1. These are the auxiliary spaces of Hiptmair and Xu.

#include "cochain/KForm_Cochains.hpp"
#include "linalg/KForm_Transfer.hpp"

namespace KForm::Details {

/// Whether the complex has what the lanes need: coordinates or, for edges, a basis of few enough forms.
bool supportsLanes(const Cochains& cochains);

/// See LaneRoles for the damping.
TransferPtr laneTransfer(const System& A, const Cochains& cochains, double damping = 1);

}  // namespace KForm::Details
