#pragma once

#include <functional>

#include "solvers/stop/KForm_Residuals.hpp"

namespace KForm::Details {

/// Follows one round: a run of a Krylov method from zero, for a correction. It says when the round is over.
/// Past the rounding floor of a singular system CG and MINRES diverge, so it keeps their best iterate.
class Watch {
 public:
  struct Goal {
    double target = 0;  ///< For the norm of the residual.
    int limit = 0;      ///< Of the iterations.
    /// The round ends when twice the iterations of the best iterate and so many more have brought no better
    /// one.
    std::optional<int> patience = {};
    const Column* weights = nullptr;  ///< Of the rows in the norm, or null.
    /// A field can still be far off where a tiny mass hides it from the residual. So the round goes on while
    /// the steps to come would change the solution by more than this share.
    double settledShare = INFINITY;
    double solutionSize = 0;  ///< Before the round.
    bool recordsPeak = false;
  };

  /// `report` gets the norm after each iteration.
  Watch(const Residuals& residuals, Goal goal, std::function<void(double)> report)
      : residuals_(residuals), goal_(goal), report_(std::move(report)) {}

  const Context& context() const { return residuals_.system()->context(); }
  const Goal& goal() const { return goal_; }
  const Operator& matrix() const { return residuals_.matrix(); }

  /// Both are called for the start, and then once for each iteration. The first is for a method that has only
  /// an estimate of the norm, and that norm never grows.
  void observe(double norm);
  void observe(const MultiVector& residual, const MultiVector& iterate);

  bool isOver() const { return isOver_; }
  int iterations() const { return std::max(iterations_, 0); }

  /// The largest norm of an iterate, if the goal asks for it.
  double peak() const { return peak_; }

  /// Replaces the last iterate by the best.
  void restoreBest(MultiVector& iterate) const;

 private:
  /// It spoils the best iterate, which this one is about to replace.
  bool hasSettled(const MultiVector& iterate);
  bool hasRunAway(double norm, const MultiVector& iterate) const;

  const Residuals& residuals_;
  Goal goal_;
  std::function<void(double)> report_;
  int iterations_ = -1;
  bool isOver_ = false;
  double bestNorm_ = INFINITY;
  int bestIteration_ = 0;
  int firstAtTarget_ = 0;
  double peak_ = 0;
  double lastChange_ = 0;
  MultiVector best_;
};

}  // namespace KForm::Details
