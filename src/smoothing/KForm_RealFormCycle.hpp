#pragma once

#include <array>
#include <functional>

#include "input/KForm_RealForm.hpp"

namespace KForm::Details {

/// Axelsson's preconditioner for the real form of K + iB: the inverse of [K, -B; B, K + 2B], which takes two
/// solves with K + B. If those are exact, the eigenvalues lie between 1/2 and 1 for any B.
class RealFormCycle {
 public:
  using Cycle = std::function<void(const MultiVector&, MultiVector&)>;

  /// For an indefinite K, that spectrum would surround zero. The two parts are then solved apart, and the
  /// second negated: the symmetric form [K, -B; -B, -K] with a definite preconditioner has real eigenvalues.
  RealFormCycle(RealForm form, const MapPtr& cells, bool isIndefinite);

  /// `cycle` overwrites its second argument with an approximation of (K + B)^-1 times its first.
  void apply(const Cycle& cycle, const MultiVector& B, MultiVector& X) const;

 private:
  RealForm form_;
  bool isIndefinite_;
  System imaginary_;
  mutable MultiVector rightSides_;
  mutable MultiVector solutions_;
  std::array<Teuchos::RCP<MultiVector>, 4> columns_;  // Of those two.
};

}  // namespace KForm::Details
