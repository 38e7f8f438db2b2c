#pragma once

#include "solvers/KForm_Krylov.hpp"
#include "solvers/krylov/KForm_Rounds.hpp"

namespace KForm::Details {

/// Let W scale each row of A to a largest entry of 1. After convergence, |W r| / |x| is normally at most a
/// few times the tolerance. If it exceeds hiddenResidual * tolerance, large rows have dominated |r| and
/// hidden the residual of the others.
inline constexpr double hiddenResidual = 30;
/// The relative error that the solution may keep, as a multiple of the tolerance.
inline constexpr double fieldError = 1000;

/// Measures a residual r as |weights * r| / scale. Null weights count as ones.
struct Measure {
  double scale;
  const Column* weights = nullptr;
  double shown = 1;  ///< The factor by which the history shows that measure.
};

/// Iterative refinement of one right side. The fixed rows (see Residuals) are solved first. A *start* may
/// then move x, by earlier solutions or by a round that several columns share. Each *round* then
/// runs a Krylov method on A d = r from d = 0, sets x += d, and computes the true residual r = b - A x:
///
///   1. Rounds on the free rows, until the residual meets the tolerance or stops falling.
///   2. One more pass if x may have an error that the residual does not show: settleField or removeDrift.
///   3. Rounds with each row scaled to 1, if large rows have hidden the residual of the others.
///   4. The same to a lower residual, if the cycle may have missed an error; see KForm_HiddenErrors.hpp.
///   5. The verdict, by finalEnding.
class Refinement {
 public:
  Refinement(const Residuals& A, const Operator& preconditioner, const KrylovOptions& options)
      : A_(A),
        preconditioner_(preconditioner),
        options_(options),
        residual_(A.matrix().getRangeMap(), 1, false),
        step_(A.matrix().getRangeMap(), 1, false) {}

  /// A first round of CG or COCG on all columns at once, so that they share the passes over the matrices. Its
  /// stopping test sees only the largest residual. `run` takes a column's iterate if that lowers its
  /// residual.
  void startTogether(const MultiVector& B, const MultiVector& X);

  /// Solves for one column. The tolerance must hold for three residuals: that of all rows, that of the free
  /// rows once the fixed ones are solved, and that with each row scaled to 1.
  KrylovResult run(const MultiVector& b, MultiVector& x, std::size_t column);

 private:
  static void checkRange(double norm, double guessNorm);

  /// The norm that the tolerance is relative to: that of the initial residual or, if the options ask, |b|.
  double referenceFor(const MultiVector& b, const Residuals::Norms& initial) const;

  /// The same for the free rows. If solving the fixed rows has lowered the initial residual, the lower one
  /// counts.
  double scaleFor(const MultiVector& b, const Residuals::Norms& initial) const;

  /// What the earlier solutions have given a solve.
  struct Recalled {
    Coefficients coefficients = {};  ///< Empty if they were of no use.
    double reduction = 1;            ///< Of the residual.
    MultiVector iterate = {};
    double residual = 0;  ///< The iterate's, in the free rows.
  };

  /// These two move x if that lowers the residual. residual_ and norms_ belong to x before and after.
  Recalled recall(const MultiVector& b, MultiVector& x);
  Recalled takeStart(const MultiVector& b, MultiVector& x, std::size_t column);

  /// Hands the solution to the recycler. The tolerance is relative to `scale`.
  void remember(const MultiVector& x, const Recalled& start, double scale);

  /// Whether x is a start that no stopping rule has seen.
  bool isUnchecked() const { return hasStart_ && result_.iterations == sharedIterations_; }

  bool isGmres() const { return Details::isGmres(options_.solver) || result_.hasTurnedToGmres; }

  /// GMRES leaves errors that the residual r does not show, such as in a floating conductor's potential under
  /// a tiny mass. With the preconditioner M, M r estimates the error. If |M r| > fieldError * tolerance *
  /// |x|, this runs one restart cycle of GMRES on M A d = M r, adds d to x, and returns true.
  bool settleField(const MultiVector& b, MultiVector& x);

  /// Under a tiny mass, early iterates can be thousands of times as large as the solution, and their rounding
  /// errors stay in x. If peak_ * fieldRounding exceeds the error that x may keep, this runs one more round
  /// from the true residual, and returns true. So it does for a start that meets the tolerance by itself,
  /// unless its residual rules such an error out.
  bool removeDrift(const MultiVector& b, MultiVector& x, const Measure& measure);

  /// One restart cycle into step_, in real or complex numbers.
  bool runGmresCycle(RoundMonitor& monitor, const Operator& A, const Operator& preconditioner,
                     const MultiVector& residual);

  /// Counts an iteration, and reports its relative residual.
  void record(double residual);

  /// Steps 3 and 4. The scaled residual is relative to `size`, the norm of x, and the plain one to `scale`.
  Ending refineHiddenRows(const MultiVector& b, MultiVector& x, double size, double scale);
  Ending ruleOutHiddenError(const MultiVector& b, MultiVector& x, double size, double scale);

  /// Lowering the scaled residual can raise the plain one. Rounds on the two then take turns, until the
  /// scaled one stays within `slack` times its target.
  Ending refineInTurns(const MultiVector& b, MultiVector& x, const Measure& scaled, double slack,
                       double scale);

  /// Runs rounds on the free rows. On return, residual_ and norms_ belong to x.
  Ending refine(const MultiVector& b, MultiVector& x, const Measure& measure);

  /// Another round follows only if this one has multiplied the residual by less than the result. That is near
  /// 1 for a short round, because short cycles of GMRES gain slowly.
  static double requiredReduction(int iterations, bool isAtFloor);

  /// Adds step_ to x if that lowers the residual's norm from `norm`. Returns the new norm over the old, which
  /// is 1 if x stays.
  double takeStep(const MultiVector& b, MultiVector& x, const Measure& measure, double norm);
  /// The same if step_ holds the new x.
  double takeIterate(const MultiVector& b, MultiVector& x, const Measure& measure, double norm);

  /// Runs one round on residual_, which it scales to a norm near 1. Leaves the correction in step_, and
  /// returns the number of iterations. `isAtFloor` says that the residual is already as small as its
  /// rounding.
  int round(const MultiVector& x, const Measure& measure, bool isAtFloor);

  /// The rules that end a round of CG or MINRES.
  StoppingRule ruleFor(const RoundMonitor::Goal& goal, double solutionSize, bool isAtFloor) const;
  /// Runs the chosen Krylov method on residual_, into step_. Returns false after a breakdown.
  bool iterate(RoundMonitor& monitor);

  const Residuals& A_;
  const Operator& preconditioner_;
  const KrylovOptions& options_;
  MultiVector residual_;
  MultiVector step_;
  Residuals::Norms norms_{};
  std::optional<double> fromZero_;  // With a guess, the norm of the free rows' residual without it.
  double peak_ = 0;                 // The largest norm of a round's iterate.
  double reference_ = 1;            // What the reported residuals are relative to.
  KrylovResult result_;
  bool hasStart_ = false;
  int sharedIterations_ = 0;  // Those of result_ that startTogether has made.

  struct SharedRound {
    MultiVector iterates = {};
    std::vector<std::optional<Recalled>> recalled = {};  ///< Empty for a column that took no part.
    std::vector<double> history = {};
  };
  SharedRound together_;
};

}  // namespace KForm::Details
