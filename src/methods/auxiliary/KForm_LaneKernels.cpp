#include "methods/auxiliary/KForm_LaneKernels.hpp"

#include "base/KForm_Loops.hpp"
#include "linalg/KForm_Lanes.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details::Kernels {

Sparse laneWeights(const Field& basis, const Array<const double>& rowFlags, const Sparse& potentials,
                   int potentialLanes) {
  Sparse result = potentials;
  result.lanes = paddedLanes(basis.width + potentialLanes);
  const auto lanes = static_cast<std::size_t>(result.lanes);
  result.values = allocate<double>("lane weights", potentials.entries() * lanes);
  const bool hasFlags = rowFlags.size() > 0;
  forEachRow(
      "KForm::laneWeights", result.rows, KOKKOS_LAMBDA(int i) {
        const std::size_t begin = result.offsets(i);
        const std::size_t end = result.offsets(i + 1);
        if (begin == end) return;
        const double share = hasFlags && rowFlags(i) != 0 ? 0 : 1 / static_cast<double>(end - begin);
        const double* forms = basis.values.data() + static_cast<std::size_t>(i) * basis.width;
        // On a grid, the rounding of the coordinates gives an edge tiny parts along the other axes. At a wall
        // they would be a node's only weights, and its entries would underflow in single precision.
        double rounding = 0;
        for (int l = 0; l < basis.width; ++l) rounding += importedRounding * fabs(forms[l]);
        for (std::size_t e = begin; e < end; ++e) {
          double* weights = &result.values(e * lanes);
          for (int l = 0; l < result.lanes; ++l) {
            const int p = l - basis.width;
            if (p < 0) {
              weights[l] = fabs(forms[l]) > rounding ? share * forms[l] : 0;
            } else {
              weights[l] = p < potentialLanes ? potentials.values(e * potentials.lanes + p) : 0;
            }
          }
        }
      });
  return result;
}

}  // namespace KForm::Details::Kernels
