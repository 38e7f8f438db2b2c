#pragma once

// The loops of the hot kernels. On x86 each is compiled twice, and the processor chooses at run time, so that
// a portable build still keeps four lanes in one register.

#include <cstdlib>
#include <string_view>

#include "base/KForm_Arrays.hpp"

#if defined(__x86_64__) && defined(__GNUC__) && !defined(__AVX2__) && !defined(KOKKOS_ENABLE_CUDA) && \
    !defined(KOKKOS_ENABLE_HIP) && !defined(KOKKOS_ENABLE_SYCL) && !defined(KOKKOS_ENABLE_OPENMPTARGET)
#define KFORM_CHOOSES_VECTORS
#endif

namespace KForm::Details::Kernels {

/// Whether the loops below take their AVX2 form. KFORM_VECTORS=portable in the environment forbids it.
inline bool choosesWideVectors() {
#ifdef KFORM_CHOOSES_VECTORS
  static const bool isChosen = [] {
    const char* wish = std::getenv("KFORM_VECTORS");
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
           (wish == nullptr || std::string_view(wish) != "portable");
  }();
  return isChosen;
#else
  return false;
#endif
}

#ifdef KFORM_CHOOSES_VECTORS
template <class Body>
__attribute__((target("avx2,fma"), flatten)) void runWide(const Body& shared, int begin, int end) {
  // No store can reach a copy, so what it holds stays in registers.
  const Body body = shared;  // NOLINT(performance-unnecessary-copy-initialization)
  for (int i = begin; i < end; ++i) body(i);
}
#endif

/// Calls body(i) for each i below blocks.rows. The calls are independent. With AVX2, a thread takes a block.
template <class Body>
void forEachIn(const char* label, Blocks blocks, const Body& body) {
  const auto policy = items(blocks.rows);
#ifdef KFORM_CHOOSES_VECTORS
  if (choosesWideVectors()) {
    Kokkos::parallel_for(label, Kokkos::RangePolicy<ExecutionSpace, Kokkos::IndexType<int>>(0, blocks.count),
                         [&](int block) { runWide(body, blocks.begin(block), blocks.end(block)); });
    return;
  }
#endif
  Kokkos::parallel_for(label, policy, body);
}

/// Starts to load what a loop will soon read out of order.
KOKKOS_FORCEINLINE_FUNCTION void prefetch([[maybe_unused]] const void* address) {
#if defined(__GNUC__) && !defined(__CUDA_ARCH__) && !defined(__HIP_DEVICE_COMPILE__) && \
    !defined(__SYCL_DEVICE_ONLY__)
  __builtin_prefetch(address);
#endif
}

/// A thread is worth starting for so many rows.
inline constexpr int minRowsOfAThread = 256;

template <class Body>
void forEachRow(const char* label, int rows, const Body& body) {
  forEachIn(label, threadBlocks(rows, minRowsOfAThread), body);
}

/// Calls body(block).
template <class Body>
void forEachBlock(const char* label, Blocks blocks, const Body& body) {
  forEachIn(label, threadBlocks(blocks.count, 1), body);
}

}  // namespace KForm::Details::Kernels
