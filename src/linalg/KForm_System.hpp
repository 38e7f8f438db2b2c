#pragma once

// One level's matrix, with what the set-up knows about its unknowns.
//
// The *energy* of a coarse unknown is its diagonal entry p^T A p, where p is its column of P. If p lies in
// the null space of A, that entry cancels and only rounding is left. Two scales tell such an entry from a
// small true one: the *reference*, which is the entry's size without cancellation, and the *rounding*, which
// bounds its error. An unknown whose energy counts as zero is *switched off*: its row and column are zeroed,
// and it gets no correction.

#include <optional>

#include "linalg/KForm_Conversions.hpp"
#include "linalg/KForm_DiagonalKernels.hpp"
#include "precision/KForm_RoundingKernels.hpp"

namespace KForm::Details {

/// How many of a matrix's lanes are in use. The vector lanes come first, and decide the aggregates.
struct LaneRoles {
  int vectors = 1;
  int used = 1;
  int gradient =
      -1;  ///< The lane in which the prolongator is a gradient, and so exact in single precision, or -1.
  /// In a prolongator to lanes, the weight of the vector lanes' correction. It is applied by dividing the
  /// coarse matrices of those lanes by it.
  double damping = 1;
};

/// An energy counts as zero if it is at most tolerance * reference. Without a tolerance, it counts as zero if
/// it is at most its rounding.
using KernelTolerance = std::optional<double>;

/// The relative rounding assumed for a nodal system, which has no potentials on which to measure it.
inline constexpr double nodalRounding = 2e-13;

/// What this rank's part of the set-up has found in or near the null space of the finest system.
/// A local direction is, for example, a single potential.
struct KernelRecord {
  long long dropped = 0;       ///< Directions that got no correction, because their energy counts as zero.
  bool hasTinyEnergy = false;  ///< Whether the energy of a local direction is near its rounding.
  double roundingShare = 0;  ///< The largest ratio rounding / energy among directions that get a correction.
};

class System {
 public:
  /// A Tpetra matrix whose row, range and domain maps are the same.
  System(const Context& context, CrsMatrixPtr matrix);

  /// A square matrix of one lane, with its own numbering or the user's.
  explicit System(Matrix matrix, const MapPtr& unknowns = {});

  /// The Galerkin product P^T A P. An unknown whose diagonal counts as zero lies in the null space, and is
  /// switched off. Unknowns with a negative diagonal, as in K - w^2 M, are decoupled from the others, and
  /// their block is negated.
  System(const System& fine, const Matrix& P, LaneRoles roles, MapPtr unknowns, KernelTolerance tolerance);
  /// As above, for a `product` P^T A P that the caller has formed.
  System(Matrix product, const System& fine, const Matrix& P, LaneRoles roles, MapPtr unknowns,
         KernelTolerance tolerance);

  /// The same system, for work in another context.
  System in(const Context& other) const {
    System copy = *this;
    copy.matrix_ = matrix_.in(other);
    return copy;
  }

  const Matrix& matrix() const { return matrix_; }
  const Context& context() const { return matrix_.context(); }
  int lanes() const { return matrix_.lanes(); }
  LaneRoles roles() const { return roles_; }

  /// The map of the level's vectors, with an index for each lane of each row.
  const MapPtr& unknowns() const { return unknowns_; }
  Space space() const { return {unknowns_, matrix_.rows}; }

  /// Zero for an unknown that is switched off.
  const Array<double>& diagonal() const { return diagonal_; }

  /// What the diagonal would be had nothing cancelled since the finest level. There it is the diagonal, and
  /// on a coarser level reference[j] = sum_i P_ij^2 fineReference[i]. A KernelTolerance is relative to it.
  const Array<double>& reference() const { return reference_; }
  /// A bound on the rounding error in each diagonal entry.
  Array<double> rounding() const;
  /// Sets rounding() to share * |diagonal|. Only systems that are derived from this one afterwards inherit
  /// it.
  void assumeRounding(double share) const;
  /// One record serves a system and all that are derived from it.
  KernelRecord& kernelRecord() const { return *kernelRecord_; }

  /// 1 for each constrained row of a matrix of one lane, and 0 for the others. A row is constrained if all
  /// its off-diagonal entries are zero.
  Array<const double> constrained() const { return diagonalRows().exactly; }
  /// As constrained(), but penalty rows count too; see Kernels::penaltyFactor.
  Array<double> constrainedOrPenalised() const { return diagonalRows().nearly; }

  /// Flags the rows whose penalty is too weak to fix the unknown. The array may be empty on a rank without
  /// such rows.
  Array<const double> weaklyPenalised() const { return diagonalRows().weakly; }

  /// Whether this rank has negated rows on this level or a finer one. If so, the finest system is indefinite.
  bool hasNegatedRows() const { return hasNegatedRows_; }

  /// A system of one lane as a Tpetra matrix on the same arrays. The first call makes it, and must come on
  /// all ranks.
  const CrsMatrixPtr& shared() const;
  /// A Tpetra matrix that any smoother accepts, with sorted rows. It is a copy if there are several lanes, if
  /// an unknown is switched off, or if shared() is unsorted. A switched-off unknown gets its reference as the
  /// diagonal entry.
  const CrsMatrixPtr& assembled() const;

  /// Y = alpha A X + beta Y.
  void apply(const MultiVector& X, MultiVector& Y, double alpha, double beta) const;

  /// R = B - A X.
  void residual(const MultiVector& B, const MultiVector& X, MultiVector& R) const;

 private:
  const Kernels::DiagonalRows& diagonalRows() const;
  /// Raises rounding_ where the entries show larger errors. Returns the observed rounding, as a multiple of
  /// the old bound.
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
  mutable Array<double> rounding_;  // If empty, assumedRounding_ applies.
  mutable double assumedRounding_ = assemblyRounding;
  std::shared_ptr<KernelRecord> kernelRecord_ = std::make_shared<KernelRecord>();
  bool hasNegatedRows_ = false;
  mutable std::optional<Kernels::DiagonalRows> diagonalRows_;
  mutable Array<double> work_;
};

using SystemPtr = std::shared_ptr<const System>;

}  // namespace KForm::Details
