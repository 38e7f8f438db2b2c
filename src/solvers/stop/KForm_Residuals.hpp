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

/// The residuals of a user's matrix. Its fixed rows are the constrained and the penalised ones, which set
/// their unknown by themselves. Solving them first lets CG take columns that are not cleared.
class Residuals {
 public:
  /// `product` applies the same matrix faster, or is null.
  explicit Residuals(SystemPtr A, const std::shared_ptr<const Operator>& product = {});

  const SystemPtr& system() const { return A_; }
  const Operator& matrix() const { return *product_; }

  /// Whether rows with a weak penalty make up nearly all of the right side's norm.
  bool isSwampedByPenalty(const MultiVector& b) const;

  struct Norms {
    double before;  ///< Of the whole residual, before x was changed.
    double whole;
    double free;
  };

  /// Solves the fixed rows in x, unless their residual is at most `negligible`. Leaves the residual of the
  /// other rows in r, and zero in the fixed ones.
  Norms compute(const MultiVector& b, MultiVector& x, MultiVector& r, double negligible) const;

  /// Epsilon times |A| |x| in the free rows, which is about what rounding leaves of their residual.
  double roundingFloor(const MultiVector& x, const Column* weights = nullptr) const;

  /// Whether A^T z vanishes in the free rows, so that no x can produce z. That is up to the accuracy of a
  /// computed null vector, and to the rounding of b, from which z was taken.
  bool isOrthogonalToRange(const MultiVector& z, const MultiVector& b) const;

  /// The weights that give each row a largest entry of 1, if the residual exceeds `most` under them.
  /// Otherwise empty.
  std::optional<Column> rowWeightsIfAbove(const MultiVector& r, double most) const;

 private:
  SystemPtr A_;
  Teuchos::RCP<const Operator> product_;
  PenaltyRows penalties_;
  Array<const double> isFixed_;  // 1 or 0 for each row.
};

}  // namespace KForm::Details
