#include "methods/auxiliary/KForm_LaneKernels.hpp"

#include "base/KForm_Loops.hpp"
#include "linalg/KForm_Lanes.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details::Kernels {

namespace {

template <int N>
void fillLaneWeights(const Field& basis, const Array<const double>& rowFlags, const Sparse& potentials,
                     int potentialLanes, double* weights) {
  const bool hasFlags = rowFlags.size() > 0;
  forEachRow(
      "KForm::laneWeights", potentials.rows, KOKKOS_LAMBDA(int i) {
        const int begin = potentials.offsets(i);
        const int end = potentials.offsets(i + 1);
        if (begin == end) return;
        const double share = hasFlags && rowFlags(i) != 0 ? 0 : 1 / static_cast<double>(end - begin);
        const double* forms = basis.values.data() + static_cast<std::size_t>(i) * basis.width;
        // On a grid, the rounding of the coordinates gives an edge tiny parts along the other axes. At a wall
        // they would be a node's only weights, and its entries would underflow in single precision.
        double rounding = 0;
        for (int l = 0; l < basis.width; ++l) rounding += importedRounding * fabs(forms[l]);
        Pack<N> ofVectors;
        for (int l = 0; l < N; ++l)
          ofVectors.lane[l] = l < basis.width && fabs(forms[l]) > rounding ? share * forms[l] : 0;
        for (int e = begin; e < end; ++e) {
          ofVectors.store(weights, e);
          for (int p = 0; p < potentialLanes; ++p)
            weights[std::size_t{N} * e + basis.width + p] =
                potentials.values(static_cast<std::size_t>(e) * potentials.lanes + p);
        }
      });
}

}  // namespace

Sparse laneWeights(const Field& basis, const Array<const double>& rowFlags, const Sparse& potentials,
                   int potentialLanes) {
  Sparse result = potentials;
  result.lanes = paddedLanes(basis.width + potentialLanes);
  result.values =
      allocate<double>("lane weights", static_cast<std::size_t>(potentials.entries()) * result.lanes);
  withLanes(result.lanes, [&](auto n) {
    fillLaneWeights<n()>(basis, rowFlags, potentials, potentialLanes, result.values.data());
  });
  return result;
}

}  // namespace KForm::Details::Kernels
