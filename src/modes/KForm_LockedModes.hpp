#pragma once

#include "modes/KForm_RitzPairs.hpp"

namespace KForm::Details {

/// The modes and the static fields that have converged. They are orthonormal under M.
class LockedModes {
 public:
  explicit LockedModes(const Pencil& pencil) : X_(pencil.context(), pencil.K.rows, 0), MX_(X_) {}

  /// `values` are those of the pairs that are no static fields.
  void add(const RitzPairs& pairs, const std::vector<double>& values);

  const VectorBlock& vectors() const { return X_; }
  /// In rising order, and without those of the static fields.
  const std::vector<double>& values() const { return values_; }
  int modes() const { return static_cast<int>(values_.size()); }
  int staticFields() const { return X_.count() - modes(); }

  /// Makes vectors orthogonal to the locked ones, under M.
  void deflate(const VectorBlock& X) const;

  /// The transpose of that, for residuals. The errors of the locked vectors leave a part in them that only a
  /// Rayleigh-Ritz step on all vectors removes. The result may be R itself.
  VectorBlock deflatedResiduals(const VectorBlock& R) const;

 private:
  VectorBlock X_;
  VectorBlock MX_;
  std::vector<double> values_;
};

}  // namespace KForm::Details
