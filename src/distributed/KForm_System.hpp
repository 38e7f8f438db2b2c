#pragma once

// One level's matrix, with what the set-up knows about its unknowns.

#include "distributed/KForm_Conversions.hpp"

namespace KForm::Details {

/// How many of a matrix's lanes are in use. The vector lanes come first, and decide the aggregates.
struct LaneRoles {
  int vectors = 1;
  int used = 1;
};

inline constexpr double defaultKernelTolerance = 1e-12;

class System {
 public:
  /// A Tpetra matrix whose row, range and domain maps are the same.
  explicit System(CrsMatrixPtr matrix);

  /// A square matrix of one lane, with its own numbering or the user's.
  explicit System(Matrix matrix, const MapPtr& unknowns = {});

  /// The Galerkin product P^T A P. An unknown whose diagonal is at most `tolerance` times its reference
  /// lies in the kernel, up to rounding, and is switched off: its row and column become zero. One whose
  /// diagonal is negative, as in K - w^2 M, is negated.
  System(const System& fine, const Matrix& P, LaneRoles roles, MapPtr unknowns, double tolerance);

  /// The same, where the product has been formed in another way.
  System(Matrix product, const System& fine, const Matrix& P, LaneRoles roles, MapPtr unknowns,
         double tolerance);

  const Matrix& matrix() const { return matrix_; }
  int lanes() const { return matrix_.lanes(); }
  LaneRoles roles() const { return roles_; }

  /// The map of the level's vectors, with an index for each lane of each row.
  const MapPtr& unknowns() const { return unknowns_; }
  Space space() const { return {unknowns_, matrix_.rows}; }

  /// Zero for an unknown that is switched off.
  const Array<double>& diagonal() const { return diagonal_; }

  /// What the diagonal would be had nothing cancelled since the finest level: the scale of its rounding.
  const Array<double>& reference() const { return reference_; }

  /// 1 for each constrained row of a matrix of one lane, and 0 for the others.
  Array<const double> constrained() const;

  /// Whether this rank has negated any here or above, which shows that the finest system is indefinite.
  bool hasNegatedRows() const { return hasNegatedRows_; }

  /// The matrix for Tpetra, made on first use and then on all ranks. Unknowns that are switched off have
  /// their reference on the diagonal, so that any smoother accepts it.
  const CrsMatrixPtr& assembled() const;

  /// Y = alpha A X + beta Y.
  void apply(const MultiVector& X, MultiVector& Y, double alpha, double beta) const;

  /// R = B - A X.
  void residual(const MultiVector& B, const MultiVector& X, MultiVector& R) const;

 private:
  mutable CrsMatrixPtr assembled_;
  Matrix matrix_;
  LaneRoles roles_;
  MapPtr unknowns_;
  Array<double> diagonal_;
  Array<double> reference_;
  bool hasNegatedRows_ = false;
  mutable Array<double> constrained_;
  mutable Array<double> work_;
};

using SystemPtr = std::shared_ptr<const System>;

}  // namespace KForm::Details
