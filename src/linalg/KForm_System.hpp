#pragma once

// One level's matrix. It never changes once it is made.
//
// The *energy* of a coarse unknown is its diagonal entry p^T A p, where p is its column of P. If p lies in
// the null space of A, that entry cancels and only rounding is left. An unknown whose energy counts as zero
// is *switched off*: its row and column are zero, and it gets no correction. KForm_CoarseSystem.hpp decides
// that.

#include <memory>

#include "linalg/KForm_Conversions.hpp"

namespace KForm::Details {

/// How many of a matrix's lanes are in use. The vector lanes come first, and decide the aggregates.
struct LaneRoles {
  int vectors = 1;
  int used = 1;
  /// The lane in which the prolongator is a gradient, and so exact in single precision, or -1.
  int gradient = -1;
  /// In a prolongator to lanes, the weight of the vector lanes' correction. It is applied by dividing the
  /// coarse matrices of those lanes by it.
  double damping = 1;
};

/// What a step of the set-up has found in or near the null space of the finest system, on this rank. A local
/// direction is, for example, a single potential.
struct NullSpaceFindings {
  long long dropped = 0;       ///< Directions that get no correction, because their energy counts as zero.
  bool hasTinyEnergy = false;  ///< Whether the energy of a local direction is near its rounding.
  double roundingShare = 0;    ///< The largest ratio rounding / energy among the corrected local directions.
  double condition = 1;        ///< The largest ratio reference / energy among them.
};

/// The findings of two steps together.
NullSpaceFindings operator+(const NullSpaceFindings& a, const NullSpaceFindings& b);

/// The diagonal of a matrix, and the scales that tell a cancelled entry from a small true one.
struct Energies {
  Array<double> diagonal;   ///< Zero for an unknown that is switched off.
  Array<double> reference;  ///< What the diagonal would be had nothing cancelled since the finest level.
  /// A bound on each diagonal entry's error. Empty for a matrix as it was assembled; see roundingOf.
  Array<double> rounding = {};
  NullSpaceFindings findings = {};  ///< Of this level alone.
  /// Whether this rank has negated rows on this level or a finer one. If so, the finest system is indefinite.
  bool hasNegatedRows = false;
};

class System {
 public:
  /// A view of a Tpetra matrix whose row, range and domain maps are the same.
  System(const Context& context, const CrsMatrixPtr& matrix);

  /// A square matrix, with its own numbering or the user's.
  explicit System(const Matrix& matrix, const MapPtr& unknowns = {});

  System(Matrix matrix, MapPtr unknowns, LaneRoles roles, Energies energies);

  /// The same system, for work in another context.
  System in(const Context& other) const;

  /// The same system, with another bound on its diagonal's rounding.
  System withRounding(const Array<double>& rounding) const;

  /// The same system, with further findings about its null space.
  System withFindings(const NullSpaceFindings& findings) const;

  /// The same system on the arrays of a Tpetra matrix, which tpetra() then returns. It must have one lane.
  /// Call it on all ranks.
  System sharedWithTpetra() const;

  /// The same system in a form whose assembled() makes no copy, if it has one lane and no unknown is switched
  /// off. Call it on all ranks.
  System sortedForTpetra() const;

  const Matrix& matrix() const { return matrix_; }
  const Context& context() const { return matrix_.context(); }
  int lanes() const { return matrix_.lanes(); }
  LaneRoles roles() const { return roles_; }

  /// The map of the level's vectors, with an index for each lane of each row.
  const MapPtr& unknowns() const { return unknowns_; }
  Space space() const { return {unknowns_, matrix_.rows}; }

  const Energies& energies() const { return energies_; }
  const Array<double>& diagonal() const { return energies_.diagonal; }

  /// 1 for each row whose off-diagonal entries are all zero, and 0 for the others. Empty for several lanes.
  const Array<const double>& constrained() const { return constrained_; }

  /// The same for the rows whose diagonal entry is at least 100 times each of the others, as under a penalty.
  const Array<const double>& dominant() const { return dominant_; }

  /// The Tpetra matrix that owns the arrays, or null. Its rows may be unsorted or zero.
  const CrsMatrixPtr& tpetra() const { return tpetra_; }

  /// A Tpetra matrix that MueLu's and Ifpack2's smoothers accept: the user's own, or one with sorted rows in
  /// which a switched-off unknown has its reference on the diagonal. Call it on all ranks, since it may copy.
  CrsMatrixPtr assembled() const;

  /// Y = alpha A X + beta Y.
  void apply(const MultiVector& X, MultiVector& Y, double alpha, double beta) const;

  /// R = B - A X.
  void residual(const MultiVector& B, const MultiVector& X, MultiVector& R) const;

 private:
  Matrix matrix_;
  MapPtr unknowns_;
  LaneRoles roles_;
  Energies energies_;
  Array<const double> dominant_;
  Array<const double> constrained_;
  CrsMatrixPtr tpetra_;
  bool isAssembled_ = false;  // Whether tpetra_ serves as assembled().
};

using SystemPtr = std::shared_ptr<const System>;

}  // namespace KForm::Details
