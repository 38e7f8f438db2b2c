#pragma once

// The part of a right side that lies in the kernel of a singular matrix, and so outside its range. Shares are
// relative to the right side of the free rows, and of several right sides the largest counts.

#include "solvers/KForm_Krylov.hpp"
#include "solvers/range/KForm_PotentialProjection.hpp"
#include "solvers/stop/KForm_Residuals.hpp"

namespace KForm::Details {

/// What is known of the kernel of a system. It learns as it is asked.
class NullSpace {
 public:
  /// `cycle` is a preconditioner of the input's real system. Without one, it is built when it is needed.
  NullSpace(Input input, const Teuchos::ParameterList& settings, const Multigrid* cycle = nullptr);

  /// A lower bound from the empty rows and the massless potentials, which takes no solve.
  double provenShare(const MultiVector& B);

  /// Above the tolerance, a lower bound. It costs a few solves.
  double searchedShare(const MultiVector& B, double tolerance);

  /// These take a part away, and return its share. The evident kernel is that of the empty rows and the
  /// massless potentials, and costs one solve for those. Each further vector costs two solves with A. The
  /// search is an error if the kernel is too large for it.
  double removeEvident(MultiVector& B);
  double removeSearched(MultiVector& B, double tolerance);

  /// Takes the whole part away, and proves that by a solve. An error if it cannot.
  double project(MultiVector& B, double tolerance);

 private:
  using Removal = std::function<void(MultiVector& b, double size)>;

  const Multigrid& cycle();
  MultiVector freePartOf(const MultiVector& b) const;
  double remove(MultiVector& B, const Removal& removal) const;
  void subtractEvident(MultiVector& b);
  void subtractSearched(MultiVector& b, double negligible, double enough);
  bool findAnother();
  bool isTooLargeToSearch() const;
  Ending tryToSolve(const MultiVector& B, double tolerance);

  Input input_;
  Teuchos::ParameterList settings_;
  Residuals residuals_;
  const Multigrid* cycle_;
  std::optional<Multigrid> ownCycle_;
  std::optional<Matrix> potentials_;  // The massless ones, if there are any.
  std::optional<PotentialProjection> projection_;
  std::vector<Column> found_;
  GlobalIndex probes_ = 0;
};

/// Throws if a share in the kernel is above the tolerance, and more than the rounding of a consistent right
/// side.
void checkShare(double share, double tolerance);

}  // namespace KForm::Details
