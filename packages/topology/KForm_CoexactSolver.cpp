#include "topology/KForm_CoexactSolver.hpp"

#include "linalg/KForm_Application.hpp"
#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "smoothing/KForm_SmootherChoice.hpp"
#include "solvers/krylov/KForm_Cg.hpp"
#include "topology/KForm_Orientation.hpp"

namespace KForm::Details {
namespace {

/// A solve goes in rounds. Each starts from the true residual and lowers it by this much, so the solves with
/// the mass matrix within it need not be accurate to rounding.
constexpr double roundReduction = 1e-7;
constexpr double innerReduction = 1e-9;
constexpr double fullReduction = 1e-13;

/// Runs CG from zero, and returns whether its residual has reached the target.
bool reaches(const Residuals& A, const CgOperators& operators, const MultiVector& b, MultiVector& x,
             double target, int limit) {
  x.putScalar(0);
  if (safeNorm(b) <= target) return true;
  RoundMonitor monitor({target, limit}, nullptr, firstOf({residualAt(target), boundedIterate(A, nullptr)}));
  runCg(monitor, operators, b, x);
  return monitor.verdict() == Verdict::AtTarget;
}

}  // namespace

MassSolver::MassSolver(const Matrix& M)
    : system_(std::make_shared<System>(M.context(), assembled(M))),
      residuals_(system_),
      smoother_(defaultSmoother(system_, 1)) {}

bool MassSolver::solve(const MultiVector& b, MultiVector& x, double reduction) const {
  constexpr int limit = 300;  // Only cells that are all but flat need more.
  const auto sweep = [&](const MultiVector& r, MultiVector& z, MultiVector& rest) {
    smoother_->smoothWithResidual(r, z, Pass::After, true, rest);
  };
  return reaches(residuals_, {&residuals_.matrix(), nullptr, sweep}, b, x, reduction * safeNorm(b), limit);
}

CoexactSolver::CoexactSolver(const FormComplex& complex, int k)
    : smallestEntry_(complex.smallestEntry(k)), maxIterations_(complex.maxIterations()) {
  std::vector<Matrix> derivatives(complex.dimension());
  for (int j = 0; j < complex.dimension(); ++j) derivatives[j] = complex.derivativeMatrix(j);
  // The top cells are the nodes of the reversed complex, on which the hierarchy expects constants to be
  // smooth.
  const Matrix orientation = coherentOrientation(derivatives.back());
  derivatives.back() = multiply(orientation, derivatives.back());
  D_ = derivatives[k];
  if (k + 1 == complex.dimension()) {
    orientation_ = orientation;
    if (!complex.namesMethod()) derivatives.clear();
  }

  Matrix divergence = transpose(D_);
  std::shared_ptr<const Operator> product;
  if (complex.hasMetric()) {
    mass_.emplace(complex.massMatrix(k));
    massAbove_.emplace(complex.massMatrix(k + 1));
    const auto weights = Kernels::reciprocals(Kernels::diagonalOf(complex.massMatrix(k).local));
    divergence.local = Kernels::scaledAndShifted(divergence.local, weights, 1, 0);
    product = std::make_shared<FunctionOperator>(D_.rows, [this](const MultiVector& g, MultiVector& result) {
      Tpetra::deep_copy(result, derivative(coderivative(g, innerReduction)));
    });
  }
  const CrsMatrixPtr lumped = assembled(multiply(D_, divergence));
  preconditioner_ = complex.preconditionerFor(lumped, k + 1, derivatives, true);
  dual_.emplace(std::make_shared<System>(D_.context(), lumped), product);
}

Column CoexactSolver::coderivative(const MultiVector& g, double reduction) const {
  Column weighted = columnOf(D_.columns->map(), transposeTimes(D_, readColumn(g, 0)));
  if (!mass_) return weighted;
  Column form(weighted.getMap(), false);
  if (!mass_->solve(weighted, form, reduction)) form.putScalar(0);
  return form;
}

Column CoexactSolver::derivative(const MultiVector& form) const {
  return columnOf(D_.rows, times(D_, valuesOf(form)));
}

bool CoexactSolver::solve(const MultiVector& form, MultiVector& coexact, MultiVector& beta) const {
  constexpr double acceptedReduction = 1e-11;  // Where rounding stops the solve.
  constexpr double leastGain = 0.1;            // Of a round.
  const MultiVector given = onMap(form, D_.columns->map());
  const double scale = smallestEntry_ * safeNorm(given);
  MultiVector rest(given, Teuchos::Copy);
  Column g(D_.rows);
  Column step(D_.rows);
  Column residual = derivative(rest);
  double norm = safeNorm(residual);
  for (bool isGaining = true; isGaining && norm > fullReduction * scale;) {
    const double target = std::max(roundReduction * norm, fullReduction * scale / 2);
    const bool isReached =
        reaches(*dual_, {&dual_->matrix(), preconditioner_.get()}, residual, step, target, maxIterations_);
    MultiVector next(rest, Teuchos::Copy);
    next.update(-1, coderivative(step, fullReduction), 1);
    residual = derivative(next);
    const double reached = safeNorm(residual);
    if (!(reached < norm)) break;
    isGaining = isReached && reached < leastGain * norm;
    norm = reached;
    rest = next;
    g.update(1, step, 1);
  }
  onMap(coexact, D_.columns->map()).update(1, given, -1, rest, 0);

  if (orientation_) g = columnOf(D_.rows, times(*orientation_, valuesOf(g)));
  if (massAbove_ && !massAbove_->solve(g, step, fullReduction)) return false;
  MultiVector target = onMap(beta, D_.rows);
  Tpetra::deep_copy(target, massAbove_ ? step : g);
  return norm <= acceptedReduction * scale;
}

}  // namespace KForm::Details
