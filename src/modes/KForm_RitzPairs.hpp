#pragma once

#include "linalg/KForm_VectorBlock.hpp"
#include "modes/KForm_Pencil.hpp"

namespace KForm::Details {

/// Vectors X with X^T M X = I and X^T K X = diag(values), in rising order.
struct RitzPairs {
  std::vector<double> values;
  VectorBlock X;
  VectorBlock KX;
  VectorBlock MX;

  int count() const { return X.count(); }

  /// A view of `count` pairs from the given one on.
  RitzPairs part(int first, int count) const;

  /// K X - M X diag(values).
  VectorBlock residuals() const;
};

/// The Rayleigh-Ritz step on the span of vectors whose M-norms are about 1 or less. It drops the directions
/// whose squared norm is at most `negligible`. Throws if it finds M indefinite.
RitzPairs ritzPairsOf(const Pencil& pencil, const VectorBlock& basis, double negligible);

/// The least singular value of some vectors once each has the norm 1, from their Gram matrix.
double independenceOf(SmallMatrix gram);

/// If the vectors P are nearly dependent, this replaces them by an orthonormal basis of their span, and their
/// products with K and M likewise.
void makeIndependent(const VectorBlock& P, const VectorBlock& KP, const VectorBlock& MP);

/// For each vector, sum_i K_ii x_i^2. It is the size that x^T K x would have if nothing cancelled.
std::vector<double> uncancelledEnergies(const Pencil& pencil, const VectorBlock& X);

/// |R_j| / |MX_j| for each vector, in the 2-norm.
std::vector<double> normRatios(const VectorBlock& R, const VectorBlock& MX);

}  // namespace KForm::Details
