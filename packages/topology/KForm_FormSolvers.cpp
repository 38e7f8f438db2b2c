#include "topology/KForm_FormSolvers.hpp"

#include <algorithm>

#include "solvers/KForm_Krylov.hpp"
#include "solvers/stop/KForm_Residuals.hpp"

namespace KForm::Details {

FormSolvers::Solver FormSolvers::solverFor(int k, const Matrix& A) const {
  std::vector<Matrix> derivatives;
  // The default method needs none for nodes.
  for (int j = 0; j <= std::min(k, complex_.dimension() - 1) && (k > 0 || complex_.namesMethod()); ++j)
    derivatives.push_back(complex_.derivativeMatrix(j));
  const CrsMatrixPtr matrix = assembled(A);
  return {matrix, complex_.preconditionerFor(matrix, k, derivatives, false)};
}

void FormSolvers::run(const Solver& solver, const std::string& method, const MultiVector& B, MultiVector& X,
                      double reduction) {
  const MapPtr rows = solver.A->getRowMap();
  MultiVector solution = onMap(X, rows);
  const KrylovResult outcome =
      Details::solve(complex_.context(), *solver.A, *solver.preconditioner, onMap(B, rows), solution,
                     onResidualAlone({method, reduction, complex_.maxIterations()}));
  isSuccess_ = isSuccess_ && (outcome.converged() || outcome.ending == Ending::Rounding);
  mostIterations_ = std::max(mostIterations_, outcome.iterations);
}

void FormSolvers::solve(int k, const MultiVector& B, MultiVector& X, double reduction) {
  if (globalSize(*complex_.cells(k + 1)) == 0) return;
  if (stiffnesses_.count(k) == 0) {
    const Matrix& D = complex_.derivativeMatrix(k);
    stiffnesses_[k] =
        solverFor(k, complex_.hasMetric() ? galerkinProduct(D, complex_.massMatrix(k + 1)) : gram(D));
  }
  run(stiffnesses_[k], "cg", B, X, reduction);
}

void FormSolvers::relaxToHarmonic(int k, MultiVector& X, double reduction) {
  if (globalSize(*complex_.cells(k)) == 0) return;
  if (laplacians_.count(k) == 0) {
    const Matrix down = gram(transpose(complex_.derivativeMatrix(k - 1)));
    laplacians_[k] = solverFor(k, withoutZeros(add(down, gram(complex_.derivativeMatrix(k)))));
  }
  run(laplacians_[k], "minres", MultiVector(X.getMap(), X.getNumVectors()), X, reduction);
}

MultiVector FormSolvers::exactPotentials(int k, const MultiVector& X, double reduction) {
  const MultiVector weighted = complex_.timesMass(k, X);
  const MultiVector B = complex_.divergence(k - 1, weighted);
  MultiVector alpha(B.getMap(), B.getNumVectors());
  // The rounding in B lies outside the range of the matrix, so the aim is relative to X, not to B.
  auto aims = normsOf(weighted);
  const auto sizes = normsOf(B);
  for (std::size_t j = 0; j < aims.size(); ++j)
    aims[j] = sizes[j] > 0 ? aims[j] * reduction * complex_.smallestEntry(k - 1) / sizes[j] : 1;
  constexpr double likeAims = 10;
  const auto [least, most] = std::minmax_element(aims.begin(), aims.end());
  if (*most < 1 && *most <= likeAims * *least) {
    solve(k - 1, B, alpha, *least);
    return alpha;
  }
  for (std::size_t j = 0; j < aims.size(); ++j) {
    if (aims[j] < 1) solve(k - 1, *B.getVector(j), *alpha.getVectorNonConst(j), aims[j]);
  }
  return alpha;
}

std::vector<double> normsOf(const MultiVector& X) {
  std::vector<double> norms(X.getNumVectors());
  for (std::size_t j = 0; j < norms.size(); ++j) norms[j] = safeNorm(*X.getVector(j));
  return norms;
}

}  // namespace KForm::Details
