#pragma once

// Hiptmair's hybrid smoother (Bell and Olson, section 3): a point smoother cannot damp the large kernel of
// the stiffness, which is the range of the derivative D, so a second one smooths D^T A D.

#include "linalg/KForm_Transfer.hpp"
#include "smoothing/KForm_Smoother.hpp"

namespace KForm::Details {

/// The transfer from those potentials that leave A's constrained rows alone.
TransferPtr potentialTransfer(const System& A, const Matrix& D, int degree);

class Hybrid : public Smoother {
 public:
  /// The half form smooths A and then the potentials before the coarse correction, and the other way round
  /// after it. The full form smooths A on both sides of the potentials.
  /// The reversed form is the half one with the potentials outermost, which saves a residual in each pass.
  enum class Form { Half, Full, Reversed };

  /// `image` is A D, or null. Where it has fewer entries than A, it is the cheaper way to the residuals
  /// around the potentials' correction.
  Hybrid(const System& system, SmootherPtr primary, TransferPtr derivative, SmootherPtr potentials, Form form,
         TransferPtr image = {});

  void prepare() const override {
    potentials_->prepare();
    primary_->prepare();
  }
  double addedEntries() const override { return potentials_->entries() + potentials_->addedEntries(); }

  void smooth(const MultiVector& B, MultiVector& X, Pass pass, bool fromZero) const override;
  void residual(const MultiVector& B, const MultiVector& X, MultiVector& R) const override {
    primary_->residual(B, X, R);
  }
  void smoothWithResidual(const MultiVector& B, MultiVector& X, Pass pass, bool fromZero,
                          MultiVector& R) const override;
  bool endsWithResidual() const override { return form_ != Form::Reversed && primary_->endsWithResidual(); }

 private:
  /// All of a pass up to the potentials' correction. Returns the pass of the smoother of A that must follow,
  /// if any.
  std::optional<Pass> smoothThroughPotentials(const MultiVector& B, MultiVector& X, Pass pass,
                                              bool fromZero) const;
  /// X = D (the smoothed potentials of the residual R) + beta X. If `isRightSide`, the residual is R - A X.
  void correct(const MultiVector& R, MultiVector& X, Pass pass, double beta, bool isRightSide = false) const;

  SmootherPtr primary_;
  TransferPtr derivative_;
  SmootherPtr potentials_;
  Form form_;
  TransferPtr image_;

  mutable MultiVector residual_;
  mutable MultiVector potentialB_;
  mutable MultiVector potentialX_;
};

}  // namespace KForm::Details
