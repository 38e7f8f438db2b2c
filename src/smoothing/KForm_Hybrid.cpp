#include "smoothing/KForm_Hybrid.hpp"

#include "complex/KForm_Bases.hpp"
#include "kernels/KForm_Diagonals.hpp"

namespace KForm::Details {

TransferPtr potentialTransfer(const System& A, const Matrix& D) {
  const Matrix free = freePotentials(D, Kernels::constrainedRows(A.matrix().local));
  return std::make_shared<Transfer>(A, withoutZeros(free), LaneRoles{});
}

Hybrid::Hybrid(SystemPtr system, SmootherPtr primary, TransferPtr derivative, SmootherPtr potentials,
               Form form)
    : Smoother(std::move(system)),
      primary_(std::move(primary)),
      derivative_(std::move(derivative)),
      potentials_(std::move(potentials)),
      form_(form) {}

void Hybrid::smooth(const MultiVector& B, MultiVector& X, Pass pass, bool fromZero) const {
  reserve(residual_, system().unknowns(), B.getNumVectors());
  if (form_ == Form::Full || pass == Pass::Before) {
    primary_->smooth(B, X, Pass::Before, fromZero);
    primary_->residualAfterSmoothing(B, X, residual_);
    correct(residual_, X, pass, 1);
  } else if (fromZero) {
    correct(B, X, pass, 0);
  } else {
    system().residual(B, X, residual_);
    correct(residual_, X, pass, 1);
  }
  endedOnPrimary_ = form_ == Form::Full || pass == Pass::After;
  if (endedOnPrimary_) primary_->smooth(B, X, Pass::After, false);
}

void Hybrid::residualAfterSmoothing(const MultiVector& B, const MultiVector& X, MultiVector& R) const {
  if (endedOnPrimary_) {
    primary_->residualAfterSmoothing(B, X, R);
  } else {
    system().residual(B, X, R);
  }
}

void Hybrid::correct(const MultiVector& residual, MultiVector& X, Pass pass, double beta) const {
  reserve(potentialB_, derivative_->coarseUnknowns(), X.getNumVectors());
  reserve(potentialX_, derivative_->coarseUnknowns(), X.getNumVectors());
  derivative_->restrictTo(residual, potentialB_, 1);
  potentials_->smooth(potentialB_, potentialX_, pass, true);
  derivative_->prolong(potentialX_, X, 1, beta);
}

}  // namespace KForm::Details
