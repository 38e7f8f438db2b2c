#pragma once

// Lanes are independent scalar problems that share one sparsity pattern. Their values lie side by side, so
// that one pass over the pattern serves all, in SIMD registers.
//
// A complex matrix or vector has twice the lanes: first the real parts, and then the imaginary ones. No real
// one has those widths, so the width tells which arithmetic applies.

#include <cfloat>
#include <stdexcept>
#include <type_traits>

#include "base/KForm_Arrays.hpp"
#include "base/KForm_Loops.hpp"
#include "linalg/KForm_EntryKernels.hpp"

namespace KForm::Details {

/// Faces in three dimensions need the most: three vector lanes and three of potentials.
inline constexpr int maxLanes = 6;

/// The smallest width that holds `lanes` lanes, among the widths that the kernels are compiled for.
constexpr int paddedLanes(int lanes) {
  if (lanes <= 1) return 1;
  return lanes <= 4 ? 4 : maxLanes;
}

/// Whether a width is that of one complex lane, or of four.
KOKKOS_INLINE_FUNCTION constexpr bool isComplex(int width) { return width == 2 || width == 8; }

/// Whether a width is that of one lane, real or complex.
KOKKOS_INLINE_FUNCTION constexpr bool isScalar(int width) { return width <= 2; }

namespace Kernels {

/// Calls the function with the width as a compile-time constant.
template <class Function>
auto withLanes(int lanes, const Function& function) {
  if (lanes == 1) return function(std::integral_constant<int, 1>());
  if (lanes == 4) return function(std::integral_constant<int, 4>());
  if (lanes == maxLanes) return function(std::integral_constant<int, maxLanes>());
  throw std::logic_error("KForm has no kernels for " + std::to_string(lanes) + " lanes.");
}

/// As withLanes, with a second width that is either the same or 1.
template <class Function>
auto withLanes(int lanes, int sameOrOne, const Function& function) {
  return withLanes(lanes, [&](auto width) {
    return sameOrOne == 1 ? function(width, std::integral_constant<int, 1>()) : function(width, width);
  });
}

/// As withLanes, for the complex widths.
template <class Function>
auto withComplexLanes(int width, const Function& function) {
  if (width == 2) return function(std::integral_constant<int, 2>());
  if (width == 8) return function(std::integral_constant<int, 8>());
  throw std::logic_error("KForm has no complex kernels of the width " + std::to_string(width) + ".");
}

template <class Function>
auto withAnyLanes(int width, const Function& function) {
  return isComplex(width) ? withComplexLanes(width, function) : withLanes(width, function);
}

/// One value for each of N lanes.
template <int N>
struct Pack {
  double lane[N] = {};

  /// Record i of an array of the given width. Each of its values goes to N / Width consecutive lanes.
  template <int Width = N, class T>
  KOKKOS_FORCEINLINE_FUNCTION static Pack load(const T* values, int i) {
    const T* record = values + static_cast<std::ptrdiff_t>(i) * Width;
    Pack result;
    for (int l = 0; l < N; ++l) result.lane[l] = record[l / (N / Width)];
    return result;
  }

  template <class T>
  KOKKOS_FORCEINLINE_FUNCTION void store(T* values, int i) const {
    T* record = values + static_cast<std::ptrdiff_t>(i) * N;
    for (int l = 0; l < N; ++l) record[l] = static_cast<T>(lane[l]);
  }

  /// Adds to a record that other iterations of the same loop may add to.
  KOKKOS_FORCEINLINE_FUNCTION void addTo(double* values, int i) const {
    if constexpr (runsSerially) {
      (load(values, i) + *this).store(values, i);
    } else {
      for (int l = 0; l < N; ++l) addShared(values[static_cast<std::ptrdiff_t>(i) * N + l], lane[l]);
    }
  }

  /// The sums of each N / Width consecutive lanes.
  template <int Width>
  KOKKOS_FORCEINLINE_FUNCTION Pack<Width> folded() const {
    if constexpr (Width == N) {
      return *this;
    } else {
      Pack<Width> sums;
      for (int l = 0; l < N; ++l) sums.lane[l / (N / Width)] += lane[l];
      return sums;
    }
  }

  /// So many copies of the pack, one after the other.
  template <int Copies>
  KOKKOS_FORCEINLINE_FUNCTION Pack<Copies * N> repeated() const {
    Pack<Copies * N> result;
    for (int l = 0; l < Copies * N; ++l) result.lane[l] = lane[l % N];
    return result;
  }

  KOKKOS_FORCEINLINE_FUNCTION Pack& operator+=(const Pack& other) {
    for (int l = 0; l < N; ++l) lane[l] += other.lane[l];
    return *this;
  }
  KOKKOS_FORCEINLINE_FUNCTION friend Pack operator+(Pack a, const Pack& b) { return a += b; }
  KOKKOS_FORCEINLINE_FUNCTION friend Pack operator-(Pack a, const Pack& b) {
    for (int l = 0; l < N; ++l) a.lane[l] -= b.lane[l];
    return a;
  }
  KOKKOS_FORCEINLINE_FUNCTION friend Pack operator*(Pack a, const Pack& b) {
    for (int l = 0; l < N; ++l) a.lane[l] *= b.lane[l];
    return a;
  }
  KOKKOS_FORCEINLINE_FUNCTION friend Pack operator*(double factor, Pack a) {
    for (int l = 0; l < N; ++l) a.lane[l] *= factor;
    return a;
  }
  KOKKOS_FORCEINLINE_FUNCTION Pack magnitudes() const {
    Pack result;
    for (int l = 0; l < N; ++l) result.lane[l] = fabs(lane[l]);
    return result;
  }
  /// Zero in the lanes that are not positive.
  KOKKOS_FORCEINLINE_FUNCTION Pack reciprocals() const {
    Pack result;
    for (int l = 0; l < N; ++l) result.lane[l] = lane[l] > 0 ? 1 / lane[l] : 0;
    return result;
  }

  /// Zeroes the lanes that would be subnormal in single precision, since those would slow every cycle down.
  KOKKOS_FORCEINLINE_FUNCTION Pack withoutSubnormalSingles() const {
    Pack result;
    for (int l = 0; l < N; ++l) result.lane[l] = fabs(lane[l]) < FLT_MIN ? 0 : lane[l];
    return result;
  }

  /// 1, -1 or 0 in each lane.
  KOKKOS_FORCEINLINE_FUNCTION Pack signs() const {
    Pack result;
    for (int l = 0; l < N; ++l) result.lane[l] = (lane[l] > 0 ? 1.0 : 0.0) - (lane[l] < 0 ? 1.0 : 0.0);
    return result;
  }
};

/// A complex number.
using Pair = Pack<2>;

KOKKOS_FORCEINLINE_FUNCTION Pair timesI(const Pair& z) { return {{-z.lane[1], z.lane[0]}}; }

/// The next four work in the arithmetic of a matrix of the width W.
template <int W, int N>
KOKKOS_FORCEINLINE_FUNCTION Pack<N> productOf(const Pack<N>& a, const Pack<N>& b) {
  if constexpr (isComplex(W)) {
    Pack<N> result;
    for (int re = 0, im = N / 2; im < N; ++re, ++im) {
      result.lane[re] = a.lane[re] * b.lane[re] - a.lane[im] * b.lane[im];
      result.lane[im] = a.lane[re] * b.lane[im] + a.lane[im] * b.lane[re];
    }
    return result;
  } else {
    return a * b;
  }
}

/// Both parts of a complex number get its modulus.
template <int W, int N>
KOKKOS_FORCEINLINE_FUNCTION Pack<N> moduliOf(Pack<N> a) {
  if constexpr (isComplex(W)) {
    for (int re = 0, im = N / 2; im < N; ++re, ++im) a.lane[re] = a.lane[im] = hypot(a.lane[re], a.lane[im]);
    return a;
  } else {
    return a.magnitudes();
  }
}

/// 1 for a number that is not zero, in both of its parts, and otherwise 0.
template <int W, int N>
KOKKOS_FORCEINLINE_FUNCTION Pack<N> flagsOf(const Pack<N>& a) {
  Pack<N> flags;
  for (int l = 0; l < N; ++l)
    flags.lane[l] = a.lane[l] != 0 || a.lane[isComplex(W) ? (l + N / 2) % N : l] != 0 ? 1 : 0;
  return flags;
}

/// Zero for zero, and for a real number that is negative.
template <int W, int N>
KOKKOS_FORCEINLINE_FUNCTION Pack<N> inversesOf(Pack<N> a) {
  if constexpr (isComplex(W)) {
    for (int re = 0, im = N / 2; im < N; ++re, ++im) {
      // The squares of the scaled parts can neither overflow nor vanish.
      const double size = fabs(a.lane[re]) + fabs(a.lane[im]);
      if (size == 0) continue;
      const double x = a.lane[re] / size;
      const double y = a.lane[im] / size;
      const double scale = 1 / (size * (x * x + y * y));
      a.lane[re] = scale * x;
      a.lane[im] = -scale * y;
    }
    return a;
  } else {
    return a.reciprocals();
  }
}

template <int N, class Term>
struct PackSum {
  using value_type = double[];
  int value_count;
  Term term;

  KOKKOS_FUNCTION void operator()(int i, double* sums) const {
    (Pack<N>::load(sums, 0) + term(i)).store(sums, 0);
  }
};

/// The sum of the packs term(i).
template <int N, class Term>
Pack<N> sumOverRows(const Context& context, const char* label, int rows, const Term& term) {
  Pack<N> total;
  if (context.onDevicePath()) {
    Kokkos::parallel_reduce(label, items(rows), PackSum<N, Term>{N, term},
                            Kokkos::View<double*, Kokkos::HostSpace>(total.lane, N));
    ExecutionSpace().fence();  // A reduction into a view does not wait.
    return total;
  }
  const Blocks blocks = threadBlocks(rows, minRowsOfAThread);
  const auto sums = allocate<double>("sums of the blocks", std::size_t{N} * blocks.count);
  forEachBlock(
      label, blocks, KOKKOS_LAMBDA(int block) {
        Pack<N> sum;
        for (int i = blocks.begin(block), end = blocks.end(block); i < end; ++i) sum += term(i);
        sum.store(sums.data(), block);
      });
  const auto all = toHost(sums);
  for (int block = 0; block < blocks.count; ++block) total += Pack<N>::load(all.data(), block);
  return total;
}

/// sumOverRows into N values on the device. The host does not wait for the result.
template <int N, class Term>
void queueSumOverRows(const Context& context, const char* label, int rows, const Term& term,
                      const Array<double>& total) {
  if (context.onDevicePath()) {
    tellTools("queued sum", 1);
    return Kokkos::parallel_reduce(label, items(rows), PackSum<N, Term>{N, term}, total);
  }
  const Pack<N> sum = sumOverRows<N>(context, label, rows, term);
  Kokkos::deep_copy(total, Kokkos::View<const double*, Kokkos::HostSpace>(sum.lane, N));
}

}  // namespace Kernels
}  // namespace KForm::Details

/// Lets the threads of a team sum packs.
template <int N>
struct Kokkos::reduction_identity<KForm::Details::Kernels::Pack<N>> {
  KOKKOS_FORCEINLINE_FUNCTION static KForm::Details::Kernels::Pack<N> sum() { return {}; }
};
