#include "solvers/stop/KForm_RoundMonitor.hpp"

namespace KForm::Details {

RoundMonitor::RoundMonitor(Goal goal, std::function<void(const Progress&)> report, const StoppingRule& rule)
    : goal_(goal),
      report_(std::move(report)),
      rule_(firstOf({finiteResidual(), rule ? rule : residualAt(goal.target), iterationLimit(goal.limit)})) {}

void RoundMonitor::judge(double norm, const MultiVector* iterate) {
  ++progress_.iteration;
  progress_.norm = norm;
  progress_.iterate = iterate;
  progress_.previousBest = iterate == nullptr ? nullptr : &best_;
  // Among iterates that meet the target, the latest counts as the best, since its error has the least energy.
  if (norm < progress_.bestNorm || norm <= goal_.target) {
    progress_.bestNorm = norm;
    progress_.bestIteration = progress_.iteration;
  }
  if (progress_.iteration > 0 && report_) report_(progress_);
  verdict_ = rule_(progress_);
}

void RoundMonitor::observe(double norm) { judge(norm, nullptr); }

void RoundMonitor::observe(const MultiVector& residual, const MultiVector& iterate) {
  norms_.resize(residual.getNumVectors());
  if (norms_.size() == 1) {
    norms_[0] = weightedNorm(residual, goal_.weights);
  } else {
    residual.norm2(Teuchos::arrayViewFromVector(norms_));
  }
  double largest = 0;
  for (const double norm : norms_) largest = std::isnan(norm) ? INFINITY : std::max(largest, norm);
  judge(largest, &iterate);
  if (progress_.bestIteration != progress_.iteration || isOver()) return;
  reserve(best_, iterate.getMap(), iterate.getNumVectors());
  copyColumns(iterate, best_);
}

void RoundMonitor::restoreBest(MultiVector& iterate) const {
  if (progress_.bestIteration == progress_.iteration) return;
  for (std::size_t j = 0; j < best_.getNumVectors(); ++j) {
    if (!isDone(j)) Kernels::copy(readColumn(best_, j), writeColumn(iterate, j));
  }
}

}  // namespace KForm::Details
