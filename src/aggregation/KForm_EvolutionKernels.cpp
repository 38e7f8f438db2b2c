#include "aggregation/KForm_EvolutionKernels.hpp"

#include <cfloat>

#include "base/KForm_Loops.hpp"

namespace KForm::Details::Kernels {

Sparse evolutionStrengths(const Sparse& step, const Array<const double>& weights,
                          const Array<const double>& evolved, double spread) {
  Sparse result = step;
  result.values = allocate<double>("strengths", step.entries());
  forEachRow(
      "KForm::evolutionStrengths", step.rows, KOKKOS_LAMBDA(int i) {
        constexpr double exactFit = 1e-4;  // Smaller errors count as equal.
        const int begin = step.offsets(i);
        const int end = step.offsets(i + 1);
        double own = 0;
        for (int e = begin; e < end; ++e) own += step.columns(e) == i ? evolved(e) * weights(i) : 0;
        // The evolved point source is column i of S^2, but only row i is at hand. S^2 diag(weights) is
        // symmetric, so S^2(i, j) weights(j) is that column up to a common factor.
        const auto errorAt = [&](int e) {
          const double spreadValue = evolved(e) * weights(step.columns(e));
          return spreadValue > 0 ? larger(fabs(1 - own / spreadValue), exactFit) : DBL_MAX;
        };
        const auto isNeighbour = [&](int e) { return step.columns(e) != i && step.values(e) != 0; };
        double least = DBL_MAX;
        for (int e = begin; e < end; ++e) least = isNeighbour(e) && errorAt(e) < least ? errorAt(e) : least;
        for (int e = begin; e < end; ++e)
          result.values(e) = step.columns(e) == i || (isNeighbour(e) && errorAt(e) / spread <= least) ? 1 : 0;
      });
  return result;
}

}  // namespace KForm::Details::Kernels
