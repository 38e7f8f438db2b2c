#include <algorithm>
#include <climits>
#include <cstdint>
#include <cstring>
#include <limits>
#include <stdexcept>

#include "base/KForm_Loops.hpp"

namespace KForm::Details {

namespace Kernels {

Blocks threadBlocks(int rows, int smallestBlock) {
  return {rows, std::clamp(rows / smallestBlock, 1, ExecutionSpace().concurrency())};
}

Blocks blocksFor(const Context& context, int rows, int smallestBlock) {
  constexpr int rowsOfADeviceThread = 32;
  return context.onDevicePath() ? Blocks{rows, rows / rowsOfADeviceThread + 1}
                                : threadBlocks(rows, smallestBlock);
}

void copy(const Array<const double>& from, const Array<double>& to) {
  const double* const source = from.data();
  double* const target = to.data();
  if (source == target) return;
  forEachRow(
      "KForm::copy", static_cast<int>(to.size()), KOKKOS_LAMBDA(int i) { target[i] = source[i]; });
}

void setZero(const Array<double>& values) {
  double* const target = values.data();
  forEachRow(
      "KForm::setZero", static_cast<int>(values.size()), KOKKOS_LAMBDA(int i) { target[i] = 0; });
}

int countsToOffsets(const Array<int>& counts) {
  const int size = static_cast<int>(counts.size()) - 1;
  long long total = 0;
  Kokkos::parallel_scan(
      "KForm::countsToOffsets", items(size + 1),
      KOKKOS_LAMBDA(int i, long long& sum, bool last) {
        const int count = i < size ? counts(i) : 0;
        if (last) counts(i) = static_cast<int>(sum);
        sum += count;
      },
      total);
  if (total > std::numeric_limits<int>::max()) {
    throw std::overflow_error("A matrix has over 2,147,483,647 entries on one rank. Use more ranks.");
  }
  return static_cast<int>(total);
}

Array<int> rowLengths(const Array<const int>& offsets) {
  auto lengths = allocate<int>("row lengths", offsets.size() - 1);
  Kokkos::parallel_for(
      "KForm::rowLengths", items(static_cast<int>(lengths.size())),
      KOKKOS_LAMBDA(int i) { lengths(i) = offsets(i + 1) - offsets(i); });
  return lengths;
}

Array<int> narrowed(const Array<const std::size_t>& offsets) { return converted<int>("offsets", offsets); }

Array<std::size_t> widened(const Array<const int>& offsets) {
  return converted<std::size_t>("offsets", offsets);
}

void countFrom(GlobalIndex first, const Array<double>& values) {
  Kokkos::parallel_for(
      "KForm::countFrom", items(static_cast<int>(values.size())),
      KOKKOS_LAMBDA(int i) { values(i) = static_cast<double>(first + i); });
}

Array<GlobalIndex> toIndices(const Array<const double>& values) {
  return converted<GlobalIndex>("indices", values);
}

Array<int> sequence(int size, int repeats) {
  auto values = allocate<int>("sequence", size);
  Kokkos::parallel_for(
      "KForm::sequence", items(size), KOKKOS_LAMBDA(int i) { values(i) = repeats == 1 ? i : i / repeats; });
  return values;
}

Array<int> nonzeroIndices(const Array<const int>& counts) {
  const int size = static_cast<int>(counts.size());
  const auto positions = allocate<int>("positions", size + 1);
  Kokkos::parallel_for(
      "KForm::nonzeroIndices::mark", items(size),
      KOKKOS_LAMBDA(int i) { positions(i) = counts(i) != 0 ? 1 : 0; });
  auto indices = allocate<int>("nonzero indices", countsToOffsets(positions));
  Kokkos::parallel_for(
      "KForm::nonzeroIndices::fill", items(size), KOKKOS_LAMBDA(int i) {
        if (counts(i) != 0) indices(positions(i)) = i;
      });
  return indices;
}

double largestMagnitude(const Array<const double>& values) {
  // Magnitudes are in the order of their bits, with NaN above infinity, and whole numbers compare faster.
  long long highest = 0;
  Kokkos::parallel_reduce(
      "KForm::largestMagnitude", items(values.size()),
      KOKKOS_LAMBDA(std::size_t i, long long& result) {
        long long bits = 0;
        memcpy(&bits, &values(i), sizeof(bits));
        result = larger(result, bits & LLONG_MAX);
      },
      Kokkos::Max<long long>(highest));
  double largest = 0;
  if (highest > 0) std::memcpy(&largest, &highest, sizeof(largest));
  return std::isnan(largest) ? INFINITY : largest;
}

void fillRandom(GlobalIndex first, const Array<double>& values) {
  Kokkos::parallel_for(
      "KForm::fillRandom", items(static_cast<int>(values.size())),
      KOKKOS_LAMBDA(int i) { values(i) = unitRandom(first + i); });
}

void gather(const Array<const double>& values, const Array<const int>& indices, int width,
            const Array<double>& packed) {
  const auto stride = static_cast<std::size_t>(width);
  Kokkos::parallel_for(
      "KForm::gather", items(static_cast<int>(indices.size())), KOKKOS_LAMBDA(int i) {
        for (int l = 0; l < width; ++l) packed(i * stride + l) = values(indices(i) * stride + l);
      });
}

void scatterAdd(const Array<const double>& packed, const Array<const int>& indices, int width,
                const Array<double>& values) {
  const auto stride = static_cast<std::size_t>(width);
  Kokkos::parallel_for(
      "KForm::scatterAdd", items(static_cast<int>(indices.size())), KOKKOS_LAMBDA(int i) {
        for (int l = 0; l < width; ++l) addShared(values(indices(i) * stride + l), packed(i * stride + l));
      });
}

}  // namespace Kernels
}  // namespace KForm::Details
