#include "linalg/host/KForm_TransposeKernels.hpp"

#include "linalg/KForm_Lanes.hpp"

namespace KForm::Details::Kernels::Host {
namespace {

/// A counting sort, in which each block of rows counts its own entries of each column. That needs no atomics,
/// and the rows of the result come out sorted.
template <int N>
Sparse transposeLanes(const Sparse& matrix, int columns) {
  constexpr int maxCountsPerEntry = 4;  // Bounds the scratch.
  Blocks blocks = threadBlocks(matrix.rows);
  blocks.count = std::clamp(maxCountsPerEntry * (matrix.entries() / (columns + 1)), 1, blocks.count);
  const auto stride = static_cast<std::size_t>(columns);
  const auto places = filled<int>("places", blocks.count * stride, 0);
  Kokkos::parallel_for(
      "KForm::transpose::count", items(blocks.count), KOKKOS_LAMBDA(int block) {
        int* const counts = places.data() + block * stride;
        for (int e = matrix.offsets(blocks.begin(block)), end = matrix.offsets(blocks.end(block)); e < end;
             ++e)
          ++counts[matrix.columns(e)];
      });
  const auto lengths = allocate<int>("offsets", columns + 1);
  Kokkos::parallel_for(
      "KForm::transpose::place", items(columns), KOKKOS_LAMBDA(int j) {
        lengths(j) = 0;
        for (int block = 0; block < blocks.count; ++block) {
          const int count = places(block * stride + j);
          places(block * stride + j) = lengths(j);
          lengths(j) += count;
        }
      });
  auto result = Sparse::fromCounts(lengths, N);
  forEachBlock(
      "KForm::transpose::fill", blocks, KOKKOS_LAMBDA(int block) {
        int* const next = places.data() + block * stride;
        for (int i = blocks.begin(block), last = blocks.end(block); i < last; ++i) {
          for (int e = matrix.offsets(i), end = matrix.offsets(i + 1); e < end; ++e) {
            const int j = matrix.columns(e);
            const int target = result.offsets(j) + next[j]++;
            result.columns(target) = i;
            Pack<N>::load(matrix.values.data(), e).store(result.values.data(), target);
          }
        }
      });
  return result;
}

}  // namespace

Sparse transpose(const Sparse& matrix, int columns) {
  return withLanes(matrix.lanes, [&](auto n) { return transposeLanes<n()>(matrix, columns); });
}

}  // namespace KForm::Details::Kernels::Host
