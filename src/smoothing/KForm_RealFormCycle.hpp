#pragma once

#include <array>
#include <functional>

#include "input/KForm_RealForm.hpp"

namespace KForm::Details {

/// Axelsson's preconditioner for the real form of K + iB.
/// It solves [K, -B; B, K + 2B] [x; y] = [f; g] by two solves with K + B:
///
///   z = (K + B)^-1 (f + g),   y = (K + B)^-1 (g - B z),   x = z - y.
///
/// If those solves are exact, the preconditioned eigenvalues lie between 1/2 and 1 for any semi-definite B.
class RealFormCycle {
 public:
  using Cycle = std::function<void(const MultiVector&, MultiVector&)>;

  /// For an indefinite K, that spectrum would surround zero. With `isIndefinite`, the result is therefore
  /// x = cycle(f) and y = cycle(-g). That is a definite preconditioner for the symmetric form [K, -B; -B,
  /// -K], so the eigenvalues are real.
  RealFormCycle(RealForm form, const MapPtr& cells, bool isIndefinite);

  /// `cycle` overwrites its second argument with an approximation of (K + B)^-1 times its first.
  void apply(const Cycle& cycle, const MultiVector& B, MultiVector& X) const;

 private:
  RealForm form_;
  bool isIndefinite_;
  System imaginary_;
  mutable MultiVector rightSides_;
  mutable MultiVector solutions_;
  std::array<Teuchos::RCP<MultiVector>, 4> columns_;  // f, g of rightSides_ and x, y of solutions_.
};

}  // namespace KForm::Details
