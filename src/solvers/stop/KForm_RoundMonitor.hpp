#pragma once

#include "solvers/stop/KForm_StoppingRules.hpp"

namespace KForm::Details {

/// Follows one *round*: a run of a Krylov method from zero, for a correction. The method calls observe in
/// each iteration, and goes on until isOver. The monitor keeps the best iterate, because on a singular system
/// CG and MINRES diverge once they have passed the rounding floor.
class RoundMonitor {
 public:
  struct Goal {
    double target = 0;                ///< For the norm of the residual.
    int limit = 0;                    ///< Of the iterations.
    const Column* weights = nullptr;  ///< Of the rows in the norm, or null.
  };

  /// `report` is called for each iteration after the start. The round ends at the goal's limit, on a norm
  /// that is not finite, or when `rule` stops it. The default rule is residualAt(goal.target).
  RoundMonitor(Goal goal, std::function<void(const Progress&)> report, const StoppingRule& rule = nullptr);

  const Goal& goal() const { return goal_; }

  /// One of these is called for the start, and then once for each iteration. The first is for GMRES, which
  /// has no iterate and only an estimate of the norm, which never grows. With several columns, the largest
  /// norm counts.
  void observe(double norm);
  void observe(const MultiVector& residual, const MultiVector& iterate);

  Verdict verdict() const { return verdict_; }
  bool isOver() const { return verdict_ != Verdict::GoOn; }
  int iterations() const { return std::max(progress_.iteration, 0); }

  /// Whether one of several columns has reached the target, while the round goes on for the others.
  bool isDone(std::size_t column) const { return norms_.size() > 1 && norms_[column] <= goal_.target; }

  /// Replaces the last iterate by the best, but for the columns that are done.
  void restoreBest(MultiVector& iterate) const;

 private:
  void judge(double norm, const MultiVector* iterate);

  Goal goal_;
  std::function<void(const Progress&)> report_;
  StoppingRule rule_;
  Progress progress_ = {-1, 0, INFINITY};
  Verdict verdict_ = Verdict::GoOn;
  std::vector<double> norms_;
  MultiVector best_;
};

}  // namespace KForm::Details
