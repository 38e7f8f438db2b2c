#include "cochain/KForm_EdgeVectorKernels.hpp"

namespace KForm::Details::Kernels {

Sparse stepsAlongEdges(const Sparse& gradient, const Numbering& nodes, const Field& vectors) {
  constexpr std::size_t lanes = stepLanes;
  const auto width = static_cast<std::size_t>(vectors.width);
  Sparse steps = gradient;
  steps.lanes = stepLanes;
  steps.values = filled("steps", gradient.entries() * lanes, 0.0);
  Kokkos::parallel_for(
      "KForm::stepsAlongEdges", items(gradient.rows), KOKKOS_LAMBDA(int i) {
        const int begin = gradient.offsets(i);
        const int end = gradient.offsets(i + 1);
        const bool isDifference = end == begin + 2 && gradient.values(begin) * gradient.values(begin + 1) < 0;
        for (int e = begin; e < end; ++e) {
          const int other = isDifference ? 2 * begin + 1 - e : e;
          steps.values(e * lanes + targetLane) = static_cast<double>(nodes.global(gradient.columns(other)));
          for (int axis = 0; axis < vectors.width && isDifference; ++axis)
            steps.values(e * lanes + axis) = vectors.values(i * width + axis) / gradient.values(other);
        }
      });
  return steps;
}

int placeReachableNodes(const Sparse& steps, const Array<const double>& before, const Array<double>& points) {
  constexpr std::size_t lanes = stepLanes;
  const Blocks blocks = blocksFor(steps.rows);
  const auto queue = allocate<int>("queue", steps.rows);
  int placed = 0;
  Kokkos::parallel_reduce(
      "KForm::placeReachableNodes", items(blocks.count),
      KOKKOS_LAMBDA(int block, int& sum) {
        const int begin = blocks.begin(block);
        const int end = blocks.end(block);
        int last = begin;
        const auto place = [&](int node, const double* from, int e, double sign) {
          if (points(node * lanes + targetLane) != 0) return;
          for (int axis = 0; axis < targetLane; ++axis)
            points(node * lanes + axis) = from[axis] + sign * steps.values(e * lanes + axis);
          points(node * lanes + targetLane) = 1;
          queue(last++) = node;
        };
        for (int i = begin; i < end; ++i) {
          for (int e = steps.offsets(i); e < steps.offsets(i + 1) && points(i * lanes + targetLane) == 0;
               ++e) {
            const double* neighbour = &before(steps.columns(e) * lanes);
            if (neighbour[targetLane] != 0) place(i, neighbour, e, -1);
          }
        }
        for (int next = begin; next < last; ++next) {
          const int i = queue(next);
          for (int e = steps.offsets(i); e < steps.offsets(i + 1); ++e) {
            const int j = steps.columns(e);
            if (j >= begin && j < end) place(j, &points(i * lanes), e, 1);
          }
        }
        sum += last - begin;
      },
      placed);
  return placed;
}

}  // namespace KForm::Details::Kernels
