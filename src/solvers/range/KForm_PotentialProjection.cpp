#include "solvers/range/KForm_PotentialProjection.hpp"

#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_CoarseSystem.hpp"
#include "solvers/KForm_Krylov.hpp"

namespace KForm::Details {
namespace {

SystemPtr laplacianOf(const Matrix& D, const std::optional<Matrix>& M, int degree) {
  const System laplacian = System(M ? galerkinProduct(D, *M) : gram(D)).sortedForTpetra();
  return degree == 1 ? withNodalRounding(laplacian) : std::make_shared<System>(laplacian);
}

}  // namespace

PotentialProjection::PotentialProjection(const Input& input, Matrix D, std::optional<Matrix> M)
    : D_(std::move(D)),
      M_(std::move(M)),
      laplacian_(laplacianOf(D_, M_, input.cochains->degree)),
      assembled_(laplacian_->assembled()),
      cycle_(inputBelow(input, laplacian_), Teuchos::ParameterList()) {}

bool PotentialProjection::project(const Array<double>& x, double tolerance) const {
  const Array<double> weighted = M_ ? times(*M_, x) : x;
  const Column divergence = columnOf(laplacian_->unknowns(), transposeTimes(D_, weighted));
  // The rounding in D^T M x lies outside the range of D^T M D, and no solve removes it. So the target is
  // relative to |M x|, and not to |D^T M x|.
  const double aim = tolerance * maxOverRanks(D_.comm(), Kernels::largestMagnitude(D_.local.values)) *
                     columnOf(D_.rows, weighted).norm2();
  const double size = divergence.norm2();
  if (size <= aim) return true;
  Column potential(laplacian_->unknowns());
  const KrylovResult outcome =
      solve(D_.context(), *assembled_, cycle_, divergence, potential, {"cg", aim / size});
  Vectors::update(-1, times(D_, valuesOf(potential)), 1, x);
  return outcome.converged() || outcome.ending == Ending::Rounding;
}

}  // namespace KForm::Details
