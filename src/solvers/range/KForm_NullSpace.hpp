#pragma once

// Measures or removes the part of a right side that lies in the null space of a singular matrix, and so
// outside its range. The null space has two parts:
//
//   - The *evident* part is spanned by the empty rows and the massless potentials. Projecting on it costs
//     one solve for those potentials.
//   - The rest, such as harmonic forms, is *searched* for: CG on A z = 0 from a random z leaves a null
//     vector. Each one costs two solves with A.
//
// A *share* is the norm of a part over that of the right side's free rows. With several right sides, the
// largest share counts. Where A's rows are scaled, all this is measured with the scales undone.

#include "solvers/KForm_Krylov.hpp"
#include "solvers/range/KForm_PotentialProjection.hpp"
#include "solvers/stop/KForm_Residuals.hpp"

namespace KForm::Details {

/// Keeps the null vectors that it has found, for later calls.
class NullSpace {
 public:
  /// `cycle` is a preconditioner of the input's real system. Without one, it is built when it is needed.
  NullSpace(Input input, const Teuchos::ParameterList& settings, const Multigrid* cycle = nullptr);

  /// A lower bound on B's share in the null space, from the evident part. It takes no solve.
  double provenShare(const MultiVector& B);

  /// B's share in the null space, which costs a few solves. The search ends once the share exceeds the
  /// tolerance, so such a result is a lower bound.
  double searchedShare(const MultiVector& B, double tolerance);

  /// Whether the residuals of X are too small for B to have that share in the null space. So are those of a
  /// solve that has ended far above a share which is itself within the rounding of A X.
  bool disproves(const MultiVector& B, const MultiVector& X, double share) const;

  /// Throws if a share in the null space exceeds both the tolerance and the rounding of a consistent right
  /// side.
  void checkShare(double share, double tolerance) const;

  /// These remove from B its part in the evident null space, or in the whole null space, and return that
  /// part's share. removeSearched throws if the null space is too large to search.
  double removeEvident(MultiVector& B);
  double removeSearched(MultiVector& B, double tolerance);

  /// Projects B onto the range, and returns the share that was removed. It confirms the result by a solve,
  /// and throws if that does not converge.
  double project(MultiVector& B, double tolerance);

 private:
  using Removal = std::function<void(MultiVector& b, double size)>;

  const Multigrid& cycle();
  KrylovResult solveRealSystem(const MultiVector& b, MultiVector& x, const KrylovOptions& options);
  MultiVector freePartOf(const MultiVector& b) const;
  MultiVector withFactors(const MultiVector& b) const;
  double remove(MultiVector& B, const Removal& removal, bool mustBeProven = false) const;
  bool hasLosses(const MultiVector& parts) const;
  double leastShare(double tolerance) const;
  void subtractEvident(MultiVector& b);
  void subtractSearched(MultiVector& b, double negligible, double enough);
  bool findAnother();
  bool isTooLargeToSearch() const;
  Ending tryToSolve(const MultiVector& B, double tolerance);

  Input input_;
  Matrix losses_;  // Of a complex system.
  Teuchos::ParameterList settings_;
  Residuals residuals_;
  const Multigrid* cycle_;
  std::optional<Multigrid> ownCycle_;
  CrsMatrixPtr assembled_;            // The real system, once it has been solved.
  std::optional<Matrix> potentials_;  // The massless potentials, if there are any.
  std::optional<PotentialProjection> projection_;
  std::vector<Column> found_;  // The searched null vectors, orthonormal.
  GlobalIndex probes_ = 0;
};

}  // namespace KForm::Details
