#include "solvers/KForm_Krylov.hpp"

#include <algorithm>
#include <cmath>

#include "base/KForm_Timer.hpp"
#include "smoothing/point/KForm_SweepKernels.hpp"
#include "solvers/KForm_Refinement.hpp"

namespace KForm::Details {

double convergenceFactor(double residual, int iterations) {
  return iterations > 0 ? std::pow(residual, 1.0 / iterations) : residual;
}

std::optional<double> workPerDigit(double convergenceFactor, double operatorComplexity) {
  if (convergenceFactor >= 1) return std::nullopt;
  return 4 * operatorComplexity / -std::log10(convergenceFactor);
}

bool isGmres(const std::string& solver) { return solver == "gmres" || solver == "complex gmres"; }

const std::vector<std::string>& solverNames() {
  static const std::vector<std::string> names = {"cg", "minres", "gmres"};
  return names;
}

KrylovResult solve(const Residuals& A, const Operator& preconditioner, const MultiVector& B, MultiVector& X,
                   const KrylovOptions& options) {
  const Timer timer(A.system()->context(), "Krylov solve");
  const bool sharesPasses = (options.solver == "cg" || options.solver == "cocg") && options.maxIterations > 0;
  const std::size_t batch = sharesPasses ? sideBySide : 1;
  std::optional<Refinement> refinement;
  KrylovResult worst;
  for (std::size_t j = 0; j < B.getNumVectors(); ++j) {
    if (j % batch == 0) {
      refinement.emplace(A, preconditioner, options);
      const Teuchos::Range1D columns(static_cast<int>(j),
                                     static_cast<int>(std::min(j + batch, B.getNumVectors())) - 1);
      if (columns.size() > 1) refinement->startTogether(*B.subView(columns), *X.subView(columns));
    }
    KrylovResult result = refinement->run(*B.getVector(j), *X.getVectorNonConst(j), j % batch);
    const double digits = worst.digits + result.digits;
    if (std::pair(result.ending, result.residual) >= std::pair(worst.ending, worst.residual))
      std::swap(worst, result);
    worst.residual = std::max(worst.residual, result.residual);
    worst.backwardError = std::max(worst.backwardError, result.backwardError);
    if (result.iterations > worst.iterations) worst.history = result.history;
    worst.iterations = std::max(worst.iterations, result.iterations);
    worst.history.back() = worst.residual;
    worst.digits = digits;
  }
  return worst;
}

KrylovResult solve(const Context& context, const CrsMatrix& A, const Operator& preconditioner,
                   const MultiVector& B, MultiVector& X, const KrylovOptions& options) {
  const Residuals residuals(
      std::make_shared<System>(context, withRowMap(Teuchos::rcpFromRef(A), A.getRangeMap())));
  return solve(residuals, preconditioner, B, X, options);
}

}  // namespace KForm::Details
