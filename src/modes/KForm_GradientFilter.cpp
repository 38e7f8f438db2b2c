#include "modes/KForm_GradientFilter.hpp"

#include "base/KForm_Timer.hpp"
#include "input/KForm_Checks.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "modes/KForm_PencilGradients.hpp"
#include "precision/KForm_CoarseSystem.hpp"
#include "preconditioners/KForm_Multigrid.hpp"
#include "preconditioners/KForm_WaveCycle.hpp"

namespace KForm::Details {
namespace {

OperatorPtr cycleOfPotentials(const Input& input, const Matrix& laplacian) {
  const System system = System(laplacian).sortedForTpetra();
  const SystemPtr potentials =
      input.cochains->degree == 1 ? withNodalRounding(system) : std::make_shared<System>(system);
  // The filter needs no potential whose gradient is zero.
  return std::make_shared<Multigrid>(inputBelow(input, potentials),
                                     Teuchos::ParameterList().set("harmonic fields", "off"));
}

}  // namespace

GradientFilter::GradientFilter(const Pencil& pencil, const Input& input, bool isDeclaredNodal) {
  if (input.cochains->degree == 0) {
    if (!isDeclaredNodal) checkNoGradients(input);
    return;
  }
  const Timer timer(pencil.context(), "modes: set-up of the projection");
  D_ = gradientsInNullSpace(pencil, input);
  if (sumOverRanks(D_.comm(), D_.local.entries()) == 0) return;
  divergence_ = multiply(transpose(D_), pencil.M);
  laplacian_ = multiply(divergence_, D_);
  if (!input.realForm) {
    cycle_ = cycleOfPotentials(input, laplacian_);
    return;
  }
  const Matrix realParts = transpose(partOfPairs(pencil.context(), laplacian_.rows, 0));
  cycle_ = pairedCycle(cycleOfPotentials(input, galerkinProduct(realParts, laplacian_)), laplacian_.rows);
}

std::vector<double> GradientFilter::apply(const VectorBlock& X, const std::vector<double>& energies) const {
  std::vector<double> removed(X.count());
  if (!cycle_) return removed;
  const Timer timer(X.context(), "modes: projection");
  const VectorBlock potentials = times(divergence_, X);
  for (int j = 0; j < X.count(); ++j) removed[j] = solve(potentials[j], energies[j]);
  applyToBlock(-1, D_, potentials, 1, X);
  return removed;
}

// With the cycle B, the energy of the remaining gradient is about r^T B r. That is the norm that matters
// here, and KForm's solver cannot stop on it.
double GradientFilter::solve(const Array<double>& values, double energy) const {
  constexpr int mostSteps = 200;
  // The rounding in D^T M x lies outside the range of a singular matrix. Once only that is left, CG diverges.
  constexpr double mostGrowth = 1e4;
  const auto dot = [&](const Array<const double>& x, const Array<const double>& y) {
    return totalOverRanks(D_.comm(), Vectors::dot(x, y));
  };
  Column r = columnOf(cycle_->getRangeMap(), values);
  Column z(cycle_->getRangeMap(), false);
  const auto direction = filled("direction", values.size(), 0.0);
  Kernels::setZero(values);
  double removed = 0;
  double before = 1;
  double least = DBL_MAX;
  for (int step = 0; step < mostSteps; ++step) {
    cycle_->apply(r, z);
    const double left = dot(readColumn(r, 0), readColumn(z, 0));
    least = std::min(least, left);
    if (!(left > 0 && left <= mostGrowth * least)) break;
    Vectors::update(1, readColumn(z, 0), step == 0 ? 0 : left / before, direction);
    const auto image = times(laplacian_, direction);
    const double curvature = dot(direction, image);
    if (!(curvature > 0)) break;
    Vectors::update(left / curvature, direction, 1, values);
    removed += left * left / curvature;
    if (left <= energy) break;
    Vectors::update(-left / curvature, image, 1, writeColumn(r, 0));
    before = left;
  }
  return removed;
}

}  // namespace KForm::Details
