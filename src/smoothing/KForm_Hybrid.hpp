#pragma once

// Hiptmair's hybrid smoother (SIAM J. Numer. Anal. 36, 1999; Bell and Olson, section 3). A point smoother
// cannot damp the large null space of the stiffness, which is the range of the derivative D. So a second
// smoother works on the potentials y, whose matrix is D^T A D:
//
//   1. Smooth A x = b.
//   2. Smooth D^T A D y = D^T (b - A x) from y = 0, and set x += D y.

#include <optional>

#include "linalg/KForm_Transfer.hpp"
#include "smoothing/KForm_Smoother.hpp"

namespace KForm::Details {

/// D as a transfer, restricted to the potentials whose derivative is zero on A's constrained rows.
TransferPtr potentialTransfer(const System& A, const Matrix& D, int degree);

class Hybrid : public Smoother {
 public:
  /// The order of the two steps above, before and after the coarse correction:
  ///   Half:      1, 2 before, and 2, 1 after.
  ///   Full:      1, 2, 1 both times.
  ///   Reversed:  2, 1 before, and 1, 2 after. This saves a residual in each pass.
  enum class Form { Half, Full, Reversed };

  /// `image` is A D, or null. If A D has fewer entries than A, it gives the residuals before and after step 2
  /// more cheaply. `ofPotentials` stands for the findings of the potentials' smoother, if it is given.
  Hybrid(const System& system, SmootherPtr primary, TransferPtr derivative, SmootherPtr potentials, Form form,
         TransferPtr image = {}, const std::optional<NullSpaceFindings>& ofPotentials = {});

  NullSpaceFindings findings() const override { return primary_->findings() + ofPotentials_; }
  double addedEntries() const override { return potentials_->entries() + potentials_->addedEntries(); }

  void smooth(const MultiVector& B, MultiVector& X, Pass pass, bool fromZero) const override;
  void residual(const MultiVector& B, const MultiVector& X, MultiVector& R) const override {
    primary_->residual(B, X, R);
  }
  void smoothWithResidual(const MultiVector& B, MultiVector& X, Pass pass, bool fromZero,
                          MultiVector& R) const override;
  bool endsWithResidual() const override { return form_ != Form::Reversed && primary_->endsWithResidual(); }

 private:
  /// Runs a pass up to and including step 2. If step 1 must follow, returns the Pass to run it with.
  std::optional<Pass> smoothThroughPotentials(const MultiVector& B, MultiVector& X, Pass pass,
                                              bool fromZero) const;
  /// X = beta X + D y, where y comes from smoothing D^T A D y = D^T r from zero. The residual r is R or, with
  /// `isRightSide`, R - A X.
  void correct(const MultiVector& R, MultiVector& X, Pass pass, double beta, bool isRightSide = false) const;

  SmootherPtr primary_;
  TransferPtr derivative_;
  SmootherPtr potentials_;
  Form form_;
  TransferPtr image_;
  NullSpaceFindings ofPotentials_;

  mutable CorrectionVectors work_;
};

}  // namespace KForm::Details
