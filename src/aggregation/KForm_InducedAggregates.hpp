#pragma once

// Aggregates of k-cells induce those of (k+1)-cells (Bell and Olson, "Algebraic multigrid for k-form
// Laplacians", Algorithm 2).

#include "linalg/KForm_Matrix.hpp"

namespace KForm::Details {

/// A factorisation image = P coarseDerivative, in which P has full column rank.
struct InducedAggregates {
  Matrix P;
  Matrix coarseDerivative;
};

/// `image` is D_k P_k, without stored zeros, and `nextDerivative` is D_{k+1} or null.
/// 1. Nonzero rows of `image` form one coarse cell if they are multiples of each other and are connected in
///    the graph of D_{k+1}^T D_{k+1}. Without D_{k+1}, they need not be connected.
/// 2. A coarse cell c may span ranks. Its lowest global row r gives it its orientation and its owning rank:
///    coarseDerivative(c, :) = image(r, :).
/// 3. For each row i of the cell, P(i, c) is the factor in image(i, :) = P(i, c) image(r, :).
InducedAggregates inducedAggregates(const Matrix& image, const Matrix* nextDerivative);

}  // namespace KForm::Details
