#include "smoothing/KForm_Hybrid.hpp"

#include "cochain/KForm_Potentials.hpp"

namespace KForm::Details {

TransferPtr potentialTransfer(const System& A, const Matrix& D, int degree) {
  return std::make_shared<Transfer>(A, allPotentials(D, A.constrained(), degree),
                                    LaneRoles{1, 1, degree == 1 ? 0 : -1});
}

Hybrid::Hybrid(const System& system, SmootherPtr primary, TransferPtr derivative, SmootherPtr potentials,
               Form form, TransferPtr image, const std::optional<NullSpaceFindings>& ofPotentials)
    : Smoother(system),
      primary_(std::move(primary)),
      derivative_(std::move(derivative)),
      potentials_(std::move(potentials)),
      form_(form),
      image_(std::move(image)),
      ofPotentials_(ofPotentials.value_or(potentials_->findings())) {}

void Hybrid::smooth(const MultiVector& B, MultiVector& X, Pass pass, bool fromZero) const {
  if (const auto last = smoothThroughPotentials(B, X, pass, fromZero)) primary_->smooth(B, X, *last, false);
}

void Hybrid::smoothWithResidual(const MultiVector& B, MultiVector& X, Pass pass, bool fromZero,
                                MultiVector& R) const {
  const auto last = smoothThroughPotentials(B, X, pass, fromZero);
  if (last) return primary_->smoothWithResidual(B, X, *last, false, R);
  if (!image_) return residual(B, X, R);
  copyColumns(work_.residual, R);
  image_->prolong(work_.solution, R, -1, 1);
}

std::optional<Pass> Hybrid::smoothThroughPotentials(const MultiVector& B, MultiVector& X, Pass pass,
                                                    bool fromZero) const {
  reserve(work_.residual, unknowns(), B.getNumVectors());
  const bool beginsOnPrimary = form_ == Form::Full || (pass == Pass::Before) == (form_ == Form::Half);
  if (beginsOnPrimary) {
    primary_->smoothWithResidual(B, X, form_ == Form::Full ? Pass::Before : pass, fromZero, work_.residual);
    correct(work_.residual, X, pass, 1);
  } else if (fromZero) {
    correct(B, X, pass, 0);
  } else if (image_) {
    correct(B, X, pass, 1, true);
  } else {
    residual(B, X, work_.residual);
    correct(work_.residual, X, pass, 1);
  }
  if (form_ == Form::Full) return Pass::After;
  return beginsOnPrimary ? std::nullopt : std::optional(pass);
}

void Hybrid::correct(const MultiVector& R, MultiVector& X, Pass pass, double beta, bool isRightSide) const {
  reserve(work_.rightSide, derivative_->coarseUnknowns(), X.getNumVectors());
  reserve(work_.solution, derivative_->coarseUnknowns(), X.getNumVectors());
  derivative_->restrictTo(R, work_.rightSide, 1);
  if (isRightSide) {
    image_->restrictTo(X, work_.solution, 1);
    work_.rightSide.update(-1, work_.solution, 1);
  }
  potentials_->smooth(work_.rightSide, work_.solution, pass, true);
  derivative_->prolong(work_.solution, X, 1, beta);
}

}  // namespace KForm::Details
