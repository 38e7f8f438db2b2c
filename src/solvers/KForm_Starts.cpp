// What Refinement does before its first round, and what it leaves for later solves.

#include <algorithm>
#include <cmath>

#include "linalg/KForm_Application.hpp"
#include "precision/KForm_Rounding.hpp"
#include "solvers/KForm_Refinement.hpp"
#include "solvers/krylov/KForm_Cg.hpp"

namespace KForm::Details {

Refinement::Recalled Refinement::recall(const MultiVector& b, MultiVector& x) {
  Recalled start;
  if (options_.recycler) {
    start.coefficients = options_.recycler->recall(residual_, step_);
    if (!start.coefficients.empty()) start.reduction = takeStep(b, x, {1}, norms_.free);
    if (start.reduction >= 1) start.coefficients.clear();
    start.iterate = MultiVector(x, Teuchos::Copy);
  }
  start.residual = norms_.free;
  return start;
}

void Refinement::remember(const MultiVector& x, const Recalled& start, double scale) {
  if (!options_.recycler) return;
  step_.update(1, x, -1, start.iterate, 0);
  // One iteration only checks a start. More have lowered a scaled residual, or an error in the field.
  const bool hasAdded =
      start.residual > options_.tolerance * scale || result_.iterations > sharedIterations_ + 1;
  options_.recycler->remember(start.coefficients, start.reduction, hasAdded ? &step_ : nullptr);
}

void Refinement::startTogether(const MultiVector& B, const MultiVector& X) {
  constexpr int patience = 50;
  const std::size_t count = B.getNumVectors();
  together_ = {MultiVector(X, Teuchos::Copy)};
  MultiVector residuals(B.getMap(), count);
  Teuchos::Array<double> scales(static_cast<int>(count), 0.0);
  for (std::size_t j = 0; j < count; ++j) {
    const auto b = B.getVector(j);
    const auto x = together_.iterates.getVectorNonConst(j);
    norms_ = A_.compute(*b, *x, residual_, 0);
    const double scale = scaleFor(*b, norms_);
    const bool isOpen = std::isnormal(norms_.free) && std::isnormal(scale);
    together_.recalled.push_back(isOpen ? std::optional(recall(*b, *x)) : std::nullopt);
    if (!isOpen) continue;
    residuals.getVectorNonConst(j)->update(1 / scale, residual_, 0);
    scales[static_cast<int>(j)] = scale;
  }
  RoundMonitor::Goal goal{std::max(options_.tolerance, importedRounding), options_.maxIterations};
  Teuchos::Array<double> norms(static_cast<int>(count));
  residuals.norm2(norms());
  if (*std::max_element(norms.begin(), norms.end()) <= goal.target) return;
  const auto report = [&](const Progress& progress) {
    together_.history.push_back(std::isfinite(progress.norm) ? progress.norm : 1);
    if (options_.progress) options_.progress(progress.iteration, together_.history.back());
  };
  RoundMonitor monitor(goal, report, firstOf({residualAt(goal.target), patienceOf(patience)}));
  MultiVector steps(X.getMap(), count);
  const CgOperators operators{&A_.matrix(), &preconditioner_, options_.cycleWithResidual};
  options_.solver == "cg" ? runCg(monitor, operators, residuals, steps)
                          : runCocg(A_.system()->context(), monitor, operators, residuals, steps);
  steps.scale(scales().getConst());
  together_.iterates.update(1, steps, 1);
}

Refinement::Recalled Refinement::takeStart(const MultiVector& b, MultiVector& x, std::size_t column) {
  if (column >= together_.recalled.size() || !together_.recalled[column]) {
    // Within a batch, a recall might shrink the basis, to which the other columns' coefficients belong.
    Recalled start = together_.recalled.empty() ? recall(b, x)
                                                : Recalled{{}, 1, MultiVector(x, Teuchos::Copy), norms_.free};
    hasStart_ = !start.coefficients.empty();
    return start;
  }
  Tpetra::deep_copy(step_, *together_.iterates.getVector(column));
  hasStart_ = takeIterate(b, x, {1}, norms_.free) < 1;
  if (!hasStart_) return {{}, 1, MultiVector(x, Teuchos::Copy), norms_.free};
  result_.iterations = sharedIterations_ = static_cast<int>(together_.history.size());
  result_.history.insert(result_.history.end(), together_.history.begin(), together_.history.end());
  return *together_.recalled[column];
}

}  // namespace KForm::Details
