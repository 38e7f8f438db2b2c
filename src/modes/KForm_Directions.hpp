#pragma once

#include "modes/KForm_LockedModes.hpp"
#include "modes/KForm_ShiftedInverse.hpp"

namespace KForm::Details {

/// Makes the vectors by which an eigensolver extends its space. They are orthogonal to the locked ones, and
/// keep a small share of gradients.
class Directions {
 public:
  /// The arguments must outlive this.
  Directions(const Pencil& pencil, const ShiftedInverse& inverse, const LockedModes& locked)
      : pencil_(pencil), inverse_(inverse), locked_(locked) {}

  /// Sets H from the residuals R of Ritz values up to `value`.
  void precondition(const VectorBlock& R, double value, const VectorBlock& H) const;

  /// Sets H to smooth fields of norm 1. They are random, but the same in each run.
  void randomise(const VectorBlock& H);

  /// A basis of all the fields that are orthogonal to the gradients. It is for a small pencil.
  VectorBlock wholeSpace() const;

  /// The share of gradients that a direction may keep, in the energy norm.
  double share() const { return share_; }

  /// Lowers that share, and brings any earlier directions to it. It changes their norms.
  void tighten(const std::optional<VectorBlock>& earlier);

 private:
  /// Gives each vector the norm 1, and returns the least norm that one had.
  double normalise(const VectorBlock& X) const;
  void filter(const VectorBlock& X, double norm) const;

  const Pencil& pencil_;
  const ShiftedInverse& inverse_;
  const LockedModes& locked_;
  double share_ = 0.01;
  GlobalIndex randomVectors_ = 0;
};

}  // namespace KForm::Details
