#pragma once

// Starts a solve from the span of the earlier ones (Fischer, Comput. Methods Appl. Mech. Engrg. 163, 1998).
// For the residual r of the caller's guess, the start adds the Galerkin correction
//
//   V y,   with (V^H A V) y = V^H r.
//
// The basis V holds what the Krylov method has added to each such start. That is nearly A-orthogonal to the
// earlier vectors, since the start's residual is orthogonal to them. So V stays well conditioned without any
// orthogonalisation, however alike the solutions are. Each vector is scaled to v^H |diag(A)| v = 1, and a
// direction whose energy is then mere rounding is left out, as lying in the null space.
//
// A full basis shrinks to the subspace that best holds the past solutions, of which the recent ones count
// most.

#include <deque>

#include "solvers/recycling/KForm_Basis.hpp"
#include "solvers/stop/KForm_Residuals.hpp"

namespace KForm::Details {

/// All ranks make the same calls.
class Recycler {
 public:
  /// The basis shrinks before a solve if it has more than `most` vectors. Up to `batch` solves may then
  /// start before the first of them ends.
  Recycler(const System& A, bool isComplex, int most, int batch)
      : basis_(A.context(), A.unknowns(), isComplex, most + batch), most_(most) {}

  int size() const { return basis_.size(); }

  /// Call it before the first solve with each matrix. It takes no product yet.
  void takeMatrix(const Residuals& A, bool isHermitian);

  /// Sets correction = V y for the residual, and returns y. That is empty if there is no basis yet.
  Coefficients recall(const MultiVector& residual, MultiVector& correction);

  /// After a solve that has started from V y, which has lowered its residual by `reduction`. `rest` is what
  /// the solve has added to the start, or null if that is negligible.
  void remember(Coefficients y, double reduction, const MultiVector* rest);

 private:
  /// sqrt(v^H |diag(A)| v).
  double lengthOf(const MultiVector& vector);
  /// Gives the vectors of earlier matrices a length of 1 under this one.
  void rescaleInherited();
  /// Completes `projected_`, and returns V^H r. Both take the same pass over V.
  Coefficients projectedWith(const MultiVector& residual);
  /// Returns the Q of the new basis V Q.
  CoefficientColumns shrink();
  void dropOldest(int count);

  Basis basis_;
  int most_;
  std::optional<Residuals> A_;
  bool isHermitian_ = false;
  std::optional<Column> weights_;       // sqrt(|diag(A)|).
  CoefficientColumns projected_;        // V^H A V, for the vectors that it has seen so far.
  std::deque<Coefficients> solutions_;  // In the basis, from the newest to the oldest.
  int inherited_ = 0;                   // How many vectors were there when this matrix came.
  std::optional<double> digitsGained_;  // By the starts on this matrix. Empty before its first solve.
};

}  // namespace KForm::Details
