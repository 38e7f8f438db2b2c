#pragma once

#include "distributed/KForm_System.hpp"

namespace KForm::Details {

/// The pass after the coarse correction is the adjoint of the one before, which keeps the cycle symmetric.
enum class Pass { Before, After };

class Smoother {
 public:
  explicit Smoother(SystemPtr system) : system_(std::move(system)) {}
  virtual ~Smoother() = default;

  const System& system() const { return *system_; }

  /// Improves X as a solution of A X = B. With `fromZero`, X is only written.
  virtual void smooth(const MultiVector& B, MultiVector& X, Pass pass, bool fromZero) const = 0;

  /// R = B - A X, for B and X as the last call of smooth left them.
  virtual void residualAfterSmoothing(const MultiVector& B, const MultiVector& X, MultiVector& R) const {
    system_->residual(B, X, R);
  }

 private:
  SystemPtr system_;
};

using SmootherPtr = std::shared_ptr<const Smoother>;

}  // namespace KForm::Details
