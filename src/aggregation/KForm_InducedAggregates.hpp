#pragma once

// Aggregates of k-cells induce those of (k+1)-cells (Bell and Olson, Algorithm 2).

#include "linalg/KForm_Matrix.hpp"

namespace KForm::Details {

/// P coarseDerivative = the image, and P has full column rank.
struct InducedAggregates {
  Matrix P;
  Matrix coarseDerivative;
};

/// `image` is D_k P_k. Those of its rows that are multiples of each other, and are joined through the cells
/// of the next derivative, become one coarse cell; without a next derivative, all such rows do. A coarse cell
/// has the orientation and the rank of its lowest row, and may span ranks.
InducedAggregates inducedAggregates(const Matrix& image, const Matrix* nextDerivative);

}  // namespace KForm::Details
