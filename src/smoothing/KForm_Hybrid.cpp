#include "smoothing/KForm_Hybrid.hpp"

#include "cochain/KForm_Potentials.hpp"

namespace KForm::Details {

TransferPtr potentialTransfer(const System& A, const Matrix& D, int degree) {
  return std::make_shared<Transfer>(A, allPotentials(D, A.constrained(), degree),
                                    LaneRoles{1, 1, degree == 1 ? 0 : -1});
}

Hybrid::Hybrid(const System& system, SmootherPtr primary, TransferPtr derivative, SmootherPtr potentials,
               Form form, TransferPtr image)

    : Smoother(system),
      primary_(std::move(primary)),
      derivative_(std::move(derivative)),
      potentials_(std::move(potentials)),
      form_(form),
      image_(std::move(image)) {}

void Hybrid::smooth(const MultiVector& B, MultiVector& X, Pass pass, bool fromZero) const {
  if (const auto last = smoothThroughPotentials(B, X, pass, fromZero)) primary_->smooth(B, X, *last, false);
}

void Hybrid::smoothWithResidual(const MultiVector& B, MultiVector& X, Pass pass, bool fromZero,
                                MultiVector& R) const {
  const auto last = smoothThroughPotentials(B, X, pass, fromZero);
  if (last) return primary_->smoothWithResidual(B, X, *last, false, R);
  if (!image_) return residual(B, X, R);
  copyColumns(residual_, R);
  image_->prolong(potentialX_, R, -1, 1);
}

std::optional<Pass> Hybrid::smoothThroughPotentials(const MultiVector& B, MultiVector& X, Pass pass,
                                                    bool fromZero) const {
  reserve(residual_, unknowns(), B.getNumVectors());
  const bool beginsOnPrimary = form_ == Form::Full || (pass == Pass::Before) == (form_ == Form::Half);
  if (beginsOnPrimary) {
    primary_->smoothWithResidual(B, X, form_ == Form::Full ? Pass::Before : pass, fromZero, residual_);
    correct(residual_, X, pass, 1);
  } else if (fromZero) {
    correct(B, X, pass, 0);
  } else if (image_) {
    correct(B, X, pass, 1, true);
  } else {
    residual(B, X, residual_);
    correct(residual_, X, pass, 1);
  }
  if (form_ == Form::Full) return Pass::After;
  return beginsOnPrimary ? std::nullopt : std::optional(pass);
}

void Hybrid::correct(const MultiVector& R, MultiVector& X, Pass pass, double beta, bool isRightSide) const {
  reserve(potentialB_, derivative_->coarseUnknowns(), X.getNumVectors());
  reserve(potentialX_, derivative_->coarseUnknowns(), X.getNumVectors());
  derivative_->restrictTo(R, potentialB_, 1);
  if (isRightSide) {
    image_->restrictTo(X, potentialX_, 1);
    potentialB_.update(-1, potentialX_, 1);
  }
  potentials_->smooth(potentialB_, potentialX_, pass, true);
  derivative_->prolong(potentialX_, X, 1, beta);
}

}  // namespace KForm::Details
