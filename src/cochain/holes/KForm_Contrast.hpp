#pragma once

namespace KForm::Details {

/// A cell is *soft* beside a neighbour if its stiffness is at most this share of the neighbour's. Fields then
/// circle the soft region as they circle a hole. At a lower contrast they cost fewer iterations than it takes
/// to find them, and they are not hidden from the residual.
inline constexpr double softShare = 2e-5;

}  // namespace KForm::Details
