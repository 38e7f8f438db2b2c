#pragma once

// When recompute may keep the coarse levels of an earlier matrix, and make only the finest smoother anew. The
// cycle is then
//
//   M = S + E^T P C P^T E,
//
// where S is the symmetrised smoother of the new A, E is what the smoother leaves of a residual, and C is the
// old coarse cycle. That is definite whatever the old matrix was, so stale levels cost iterations and nothing
// else.
//
// A wave's cycle is kept whole. It works on a shifted matrix, which is further from A than the matrix of a
// near frequency is.

#include <optional>

#include "input/KForm_Input.hpp"

namespace KForm::Details {

/// Where the stiffness and the mass of a matrix are seen.
struct Probe {
  const System& whole;      ///< Its diagonal shows the stiffness.
  const System& applied;    ///< Its product with a field without a derivative shows the mass.
  const System& real;       ///< The same, or a real system on half of its unknowns if it is a real form.
  std::optional<Matrix> D;  ///< The derivative onto `real`. Empty on nodes.
};

/// For Input::system, whose mass is seen in the lowest order.
Probe probeOf(const Input& input);
/// For the real form of a wave, on the unknowns of that input.
Probe probeOfWave(const System& A, const Input& input);

/// Enough of a matrix to tell whether another has nearly its stiffness and its mass. It holds no view of A.
class Likeness {
 public:
  explicit Likeness(const Probe& probe);

  /// Whether the same rows are constrained, and both terms have changed little.
  bool resembles(const Probe& probe) const;

 private:
  Array<const double> diagonal_;
  Array<const double> constrained_;
  Array<double> ofMass_;  // A times a random field without a derivative, on which the stiffness vanishes.
};

/// Whether two diagonals differ as little as those of matrices that Likeness accepts.
bool areAlike(const Comm& comm, const Array<const double>& a, const Array<const double>& b);

/// Counts the cycles that stale levels have cost. A matrix's *work* is the digits that its solves have
/// gained or, under another package's solver, 1. The cycles for that work are compared with those of the
/// matrix for which the levels were made.
class CycleAccount {
 public:
  void addCycles(std::size_t count) { cycles_ += static_cast<double>(count); }
  void addDigits(double digits) { digits_ += digits; }

  /// The account with which the next matrix starts, if it keeps the levels.
  CycleAccount carriedOver() const;

  /// The cycles that the matrices so far have taken beyond those of fresh levels.
  double furtherCycles() const { return further_; }

 private:
  double cycles_ = 0;
  double digits_ = 0;
  std::optional<double> freshCost_;  // Cycles over work.
  double further_ = 0;
};

}  // namespace KForm::Details
