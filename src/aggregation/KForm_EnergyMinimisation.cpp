#include "aggregation/KForm_EnergyMinimisation.hpp"

#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_ProductKernels.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details {

void minimiseEnergy(const System& A, const Matrix& P,
                    const std::function<void(const Array<double>&)>& project, int iterations) {
  const Sparse& pattern = P.local;
  const auto withGhosts = [&](const Array<double>& values) {
    return withGhostRows(P.with({pattern.rows, 1, pattern.offsets, pattern.columns, values}),
                         *A.matrix().columns);
  };
  const auto multiplyOnPattern = [&] {
    const Matrix X = withGhosts(pattern.values);
    return Kernels::productOnPattern(A.context(), A.matrix().local, X.local, X.columns->size());
  }();
  const auto constrainedProduct = [&](const Array<double>& values, const Array<double>& result) {
    multiplyOnPattern(withGhosts(values).local.values, result);
    project(result);
  };
  const auto weights = Kernels::reciprocals(A.diagonal());
  const auto gradient = allocate<double>("gradient", pattern.entries());
  const auto direction = filled("direction", pattern.entries(), 0.0);
  const auto product = allocate<double>("product", pattern.entries());
  constrainedProduct(pattern.values, gradient);
  // Stop once the gradient is mere rounding: a step along it would break the constraints.
  const double least =
      importedRounding * importedRounding *
      totalOverRanks(P.comm(), Kernels::weightedSumOfSquares(pattern, A.diagonal(), pattern.values));
  double before = 0;
  for (int iteration = 0; iteration < iterations; ++iteration) {
    const double size = totalOverRanks(P.comm(), Kernels::weightedSumOfSquares(pattern, weights, gradient));
    if (size <= least) return;
    Kernels::updateRows(pattern, weights, gradient, before > 0 ? size / before : 0, direction);
    constrainedProduct(direction, product);
    const double curvature = totalOverRanks(P.comm(), Vectors::dot(direction, product));
    if (curvature <= 0) return;
    Vectors::update(-size / curvature, direction, 1, pattern.values);
    Vectors::update(-size / curvature, product, 1, gradient);
    before = size;
  }
}

}  // namespace KForm::Details
