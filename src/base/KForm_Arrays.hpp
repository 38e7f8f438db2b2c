#pragma once

// Device arrays and the loops that every kernel is written with.

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "base/KForm_Context.hpp"
#include "base/KForm_Pages.hpp"

namespace KForm::Details {

using GlobalIndex = long long;

template <class T>
using Array = Kokkos::View<T*, MemorySpace>;

/// An array that is not initialised.
template <class T>
Array<T> allocate(const std::string& label, std::size_t size) {
  Array<T> array(Kokkos::view_alloc(Kokkos::WithoutInitializing, "KForm::" + label), size);
  if (runsOnHost) preferHugePages(array.data(), size * sizeof(T));
  return array;
}

template <class T>
Array<T> filled(const std::string& label, std::size_t size, T value) {
  auto array = allocate<T>(label, size);
  Kokkos::deep_copy(array, value);
  return array;
}

template <class T>
Array<T> slice(const Array<T>& array, std::size_t begin, std::size_t end) {
  return Kokkos::subview(array, std::make_pair(begin, end));
}

template <class T>
Array<T> toDevice(const std::string& label, const std::vector<T>& values) {
  auto array = allocate<T>(label, values.size());
  Kokkos::deep_copy(array, Kokkos::View<const T*, Kokkos::HostSpace>(values.data(), values.size()));
  return array;
}

template <class T>
std::vector<std::remove_const_t<T>> toHost(const Array<T>& array) {
  std::vector<std::remove_const_t<T>> values(array.size());
  Kokkos::deep_copy(Kokkos::View<std::remove_const_t<T>*, Kokkos::HostSpace>(values.data(), values.size()),
                    array);
  return values;
}

template <class T>
Array<T> concatenate(const Array<const T>& first, const Array<const T>& second) {
  auto both = allocate<T>("concatenation", first.size() + second.size());
  Kokkos::deep_copy(slice(both, 0, first.size()), first);
  Kokkos::deep_copy(slice(both, first.size(), both.size()), second);
  return both;
}

namespace Kernels {

template <class To, class From>
Array<To> converted(const std::string& label, const Array<const From>& values) {
  auto result = allocate<To>(label, values.size());
  Kokkos::parallel_for(
      "KForm::converted", items(values.size()),
      KOKKOS_LAMBDA(std::size_t i) { result(i) = static_cast<To>(values(i)); });
  return result;
}

/// Adds to a value that other iterations of the same loop may add to, and returns what it held.
template <class T>
KOKKOS_FORCEINLINE_FUNCTION T addShared(T& target, T value) {
  if constexpr (runsSerially) {
    const T before = target;
    target += value;
    return before;
  } else {
    return Kokkos::atomic_fetch_add(&target, value);
  }
}

template <class T>
KOKKOS_FORCEINLINE_FUNCTION T larger(T a, T b) {
  return a < b ? b : a;
}

/// Reads a value that other iterations of the same loop may lower.
template <class T>
KOKKOS_FORCEINLINE_FUNCTION T loadShared(const T& value) {
  return runsSerially ? value : *static_cast<const volatile T*>(&value);
}

/// Lowers such a value, and returns whether it was higher.
template <class T>
KOKKOS_FORCEINLINE_FUNCTION bool lowerShared(T& target, T value) {
  if constexpr (runsSerially) {
    const T before = target;
    target = value < before ? value : before;
    return value < before;
  } else {
    return value < loadShared(target) && value < Kokkos::atomic_fetch_min(&target, value);
  }
}

/// Replaces such a value if it is the expected one, and returns what it held.
KOKKOS_FORCEINLINE_FUNCTION int replaceShared(int& target, int expected, int value) {
  const int before = loadShared(target);
  if (before != expected) return before;
  if constexpr (runsSerially) {
    target = value;
    return before;
  } else {
    return Kokkos::atomic_compare_exchange(&target, expected, value);
  }
}

/// The place of the lowest bit that is set. There must be one.
KOKKOS_FORCEINLINE_FUNCTION int lowestBit(std::uint64_t bits) {
#if defined(__CUDA_ARCH__) || defined(__HIP_DEVICE_COMPILE__)
  return __ffsll(static_cast<long long>(bits)) - 1;
#else
  return __builtin_ctzll(bits);
#endif
}

/// Mixes the bits of a number (SplitMix64), which serves as a random one that depends on no state.
KOKKOS_FORCEINLINE_FUNCTION std::uint64_t scrambled(std::uint64_t bits) {
  bits += 0x9E3779B97F4A7C15U;
  bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
  bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
  return bits ^ bits >> 31;
}

/// The same in [-1, 1).
KOKKOS_FORCEINLINE_FUNCTION double unitRandom(std::uint64_t seed) {
  return static_cast<double>(scrambled(seed) >> 11) * 0x1p-52 - 1;
}

/// A random priority, which no two indices share.
KOKKOS_FORCEINLINE_FUNCTION std::uint64_t priorityOf(int index) {
  return scrambled(index) << 32 | static_cast<unsigned>(index);
}

/// Consecutive blocks of rows. An inherently sequential loop runs within each, and the blocks in parallel.
struct Blocks {
  int rows = 0;
  int count = 1;

  KOKKOS_FUNCTION int begin(int block) const {
    return static_cast<int>(static_cast<long long>(rows) * block / count);
  }
  KOKKOS_FUNCTION int end(int block) const { return begin(block + 1); }
  KOKKOS_FUNCTION int containing(int row) const { return static_cast<int>(((row + 1LL) * count - 1) / rows); }
};

/// One block for each thread, unless the blocks would be too small to be worth their boundaries.
Blocks threadBlocks(int rows, int smallestBlock = 2048);

/// The same on the host path. On the device path the blocks are short, and there are many.
Blocks blocksFor(const Context& context, int rows, int smallestBlock = 2048);

/// As Kokkos::deep_copy, but the host does not wait for the device. A cycle uses only these.
void copy(const Array<const double>& from, const Array<double>& to);
void setZero(const Array<double>& values);

/// Turns counts, held in all but the last element, into offsets. Returns their sum.
int countsToOffsets(const Array<int>& counts);

/// The differences between consecutive offsets.
Array<int> rowLengths(const Array<const int>& offsets);

/// Offsets from and to the type in which Tpetra holds them.
Array<int> narrowed(const Array<const std::size_t>& offsets);
Array<std::size_t> widened(const Array<const int>& offsets);

/// Fills the values with first, first + 1, ..., so that a Tpetra vector can carry indices.
void countFrom(GlobalIndex first, const Array<double>& values);
Array<GlobalIndex> toIndices(const Array<const double>& values);

/// 0, 1, 2, ..., each so many times, up to the given size.
Array<int> sequence(int size, int repeats = 1);

/// The indices of the counts that are not zero, in order.
Array<int> nonzeroIndices(const Array<const int>& counts);

/// The largest magnitude among the values; infinite if one of them is not finite.
double largestMagnitude(const Array<const double>& values);

/// Values in [-1, 1) that depend on first + i alone.
void fillRandom(GlobalIndex first, const Array<double>& values);

/// packed[i] = values[indices[i]], in records of the given width.
void gather(const Array<const double>& values, const Array<const int>& indices, int width,
            const Array<double>& packed);

/// values[indices[i]] += packed[i], in records of the given width. Indices may repeat.
void scatterAdd(const Array<const double>& packed, const Array<const int>& indices, int width,
                const Array<double>& values);

}  // namespace Kernels
}  // namespace KForm::Details
