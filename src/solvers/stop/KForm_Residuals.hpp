#pragma once

// True residuals, measured so that neither a penalty nor the range of double precision can hide them.

#include "input/KForm_Penalties.hpp"
#include "linalg/KForm_System.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details {

/// The 2-norm of one vector, without the overflow and underflow of its squares.
double safeNorm(const MultiVector& vector);

/// The same, of the vector times the weights if there are any.
double weightedNorm(const MultiVector& vector, const Column* weights);

/// A power of two that brings a positive size near 1.
double unitScaleFor(double size);

/// Rounding can keep a residual at up to this multiple of Residuals::roundingFloor.
inline constexpr double nearFloor = roundingMargin * roundingMargin;

/// No relative residual above this counts as rounding. The rounding floor grows with |x|, and x becomes huge
/// if the system has no solution.
inline constexpr double highestFloor = 1e-4;

/// The residuals of a user's matrix. A row is *fixed* if it sets its unknown by itself, because it is
/// constrained or has a large penalty. The other rows are *free*. Solving the fixed rows first lets CG take a
/// matrix in which their columns are not cleared.
class Residuals {
 public:
  /// `product` applies the same matrix faster, or is null.
  explicit Residuals(SystemPtr A, const std::shared_ptr<const Operator>& product = {});

  const SystemPtr& system() const { return A_; }
  const Operator& matrix() const { return *product_; }

  /// Whether rows with a weak penalty make up nearly all of the right side's norm.
  bool isSwampedByPenalty(const MultiVector& b) const;

  struct Norms {
    double before;  ///< Of all rows, before the fixed ones were solved.
    double whole;   ///< Of all rows, afterwards.
    double free;    ///< Of the free rows, afterwards.
  };

  /// Sets x_i += r_i / A_ii in the fixed rows, unless the norm of their residual is at most `negligible`.
  /// Then r is b - A x in the free rows, and zero in the fixed ones.
  Norms compute(const MultiVector& b, MultiVector& x, MultiVector& r, double negligible) const;

  /// The norm of epsilon |A| |x| in the free rows. Rounding keeps their residual from falling much below
  /// that.
  double roundingFloor(const MultiVector& x, const Column* weights = nullptr) const;

  /// |r| / (| |A| |x| | + |b|) in the free rows, or the same with each row scaled to 1 if that is larger. It
  /// is the relative change in A and b that makes x exact. A direct solve leaves about 1e-16 to 1e-15.
  double backwardError(const MultiVector& b, const MultiVector& x, const MultiVector& r) const;

  /// Whether A^T z vanishes in the free rows, so that z is orthogonal to A's range. The test allows for the
  /// error of a computed null vector, and for the rounding of the right side b, of which z is a part.
  bool isOrthogonalToRange(const MultiVector& z, const MultiVector& b) const;

  /// An upper bound on |weights * r| for the weights below, from the diagonal alone.
  double scaledBound(const MultiVector& r) const;

  /// The weights that scale each row of A to a largest entry of 1, if |weights * r| > most. Otherwise empty.
  std::optional<Column> rowWeightsIfAbove(const MultiVector& r, double most) const;

 private:
  SystemPtr A_;
  Teuchos::RCP<const Operator> product_;
  PenaltyRows penalties_;
  Array<const double> isFixed_;  // 1 or 0 for each row.
};

}  // namespace KForm::Details
