#pragma once

// One level's matrix, with what the set-up knows about its unknowns.

#include <optional>

#include "linalg/KForm_Conversions.hpp"
#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_RoundingKernels.hpp"

namespace KForm::Details {

/// How many of a matrix's lanes are in use. The vector lanes come first, and decide the aggregates.
struct LaneRoles {
  int vectors = 1;
  int used = 1;
  int gradient =
      -1;  ///< The lane in which a prolongator is a gradient and loses nothing in its precision, or -1.
  /// The weight of the vector lanes' correction, in a prolongator to lanes. Their matrices are divided by it.
  double damping = 1;
};

/// An energy of at most this share of its reference counts as zero. If it is empty, one within its rounding
/// does.
using KernelTolerance = std::optional<double>;

/// A nodal system has no potentials that would show its rounding, so that is taken to be this large.
inline constexpr double nodalRounding = 2e-13;

/// What a rank's part of a set-up has found at or near the kernel of the finest system.
struct KernelRecord {
  long long dropped = 0;       ///< Directions that got no correction, because their energy counts as zero.
  bool hasTinyEnergy = false;  ///< Whether a local direction, such as one potential, comes near its rounding.
  double roundingShare = 0;    ///< The largest share of rounding in the energy of one that gets a correction.
};

class System {
 public:
  /// A Tpetra matrix whose row, range and domain maps are the same.
  explicit System(CrsMatrixPtr matrix);

  /// A square matrix of one lane, with its own numbering or the user's.
  explicit System(Matrix matrix, const MapPtr& unknowns = {});

  /// The Galerkin product P^T A P. An unknown whose diagonal counts as zero lies in the kernel, and is
  /// switched off: its row and column become zero. One whose diagonal is negative, as in K - w^2 M, is
  /// negated.
  System(const System& fine, const Matrix& P, LaneRoles roles, MapPtr unknowns, KernelTolerance tolerance);
  /// The same, where the product has been formed in another way.
  System(Matrix product, const System& fine, const Matrix& P, LaneRoles roles, MapPtr unknowns,
         KernelTolerance tolerance);

  const Matrix& matrix() const { return matrix_; }
  int lanes() const { return matrix_.lanes(); }
  LaneRoles roles() const { return roles_; }

  /// The map of the level's vectors, with an index for each lane of each row.
  const MapPtr& unknowns() const { return unknowns_; }
  Space space() const { return {unknowns_, matrix_.rows}; }

  /// Zero for an unknown that is switched off.
  const Array<double>& diagonal() const { return diagonal_; }

  /// What the diagonal would be had nothing cancelled since the finest level: the scale of a kernel
  /// tolerance.
  const Array<double>& reference() const { return reference_; }
  /// How much of each diagonal entry may be rounding.
  Array<double> rounding() const;
  /// Takes that to be the given share of the diagonal, for all that is derived from now on.
  void assumeRounding(double share) const;
  /// One record serves a system and all that are derived from it.
  KernelRecord& kernelRecord() const { return *kernelRecord_; }

  /// 1 for each constrained row of a matrix of one lane, and 0 for the others. It holds only its diagonal.
  Array<const double> constrained() const { return diagonalRows().exactly; }
  /// The same, where a row with a penalty counts too.
  Array<double> constrainedOrPenalised() const { return diagonalRows().nearly; }

  /// The rows whose penalty is too weak for that. It may be empty on a rank that has none.
  Array<const double> weaklyPenalised() const { return diagonalRows().weakly; }

  /// Whether this rank has negated any here or above, which shows that the finest system is indefinite.
  bool hasNegatedRows() const { return hasNegatedRows_; }

  /// A system of one lane as a Tpetra matrix on the same arrays. It is made on first use, and then on all
  /// ranks.
  const CrsMatrixPtr& shared() const;
  /// One that any smoother accepts, with sorted rows. For several lanes, or if an unknown is switched off, it
  /// is a copy, with the reference on the diagonal of such unknowns.
  const CrsMatrixPtr& assembled() const;

  /// Y = alpha A X + beta Y.
  void apply(const MultiVector& X, MultiVector& Y, double alpha, double beta) const;

  /// R = B - A X.
  void residual(const MultiVector& B, const MultiVector& X, MultiVector& R) const;

 private:
  const Kernels::DiagonalRows& diagonalRows() const;
  /// Raises the rounding where the entries show more of it, and returns how much they show.
  Array<double> measureRounding();
  void switchOffKernel(const System& fine, KernelTolerance tolerance);
  void restoreRowSums(const System& fine, const Matrix& P, const Array<const double>& shown);

  mutable CrsMatrixPtr shared_;
  mutable CrsMatrixPtr assembled_;
  mutable Matrix matrix_;
  LaneRoles roles_;
  MapPtr unknowns_;
  Array<double> diagonal_;
  Array<double> reference_;
  mutable Array<double> rounding_;  // Empty where it is assumed.
  mutable double assumedRounding_ = Kernels::assemblyRounding;
  std::shared_ptr<KernelRecord> kernelRecord_ = std::make_shared<KernelRecord>();
  bool hasNegatedRows_ = false;
  mutable std::optional<Kernels::DiagonalRows> diagonalRows_;
  mutable Array<double> work_;
};

using SystemPtr = std::shared_ptr<const System>;

}  // namespace KForm::Details
