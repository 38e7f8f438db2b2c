#include "cochain/holes/KForm_ReductionKernels.hpp"

#include "base/KForm_Loops.hpp"
#include "cochain/holes/KForm_Contrast.hpp"

namespace KForm::Details::Kernels {

PivotBids pivotBids(const Sparse& D, const Array<const double>& weights, const Array<const double>& stiffest,
                    const Array<const double>& longest, const PivotSizes& sizes, std::uint64_t seed) {
  // Sizes within a third of each other count as alike. With a strict order, fewer pivots would win at once.
  constexpr double jitter = 0.3;
  constexpr double perLength = 1000;  // More than the logarithm of any size.
  const bool prefersLargeRows = sizes.ofRows.size() > 0;
  PivotBids bids{allocate<int>("pivots", D.rows), allocate<double>("keys", D.rows),
                 filled("lowest keys", longest.size(), DBL_MAX),
                 filled("lowest keys", longest.size(), DBL_MAX)};
  Kokkos::parallel_for(
      "KForm::pivotBids", items(D.rows), KOKKOS_LAMBDA(int i) {
        const int begin = D.offsets(i);
        const int length = D.offsets(i + 1) - begin;
        const auto start = static_cast<unsigned>(scrambled(seed + i));
        int pivot = -1;
        for (int n = 0; n < length; ++n) {
          const int e = begin + static_cast<int>((start % length + n) % length);
          const int j = D.columns(e);
          if (length > longest(j) || weights(i) < softShare * stiffest(j)) continue;
          if (pivot < 0 || sizes.ofColumns(j) < sizes.ofColumns(D.columns(pivot))) pivot = e;
        }
        bids.entries(i) = pivot;
        if (pivot < 0) return;
        const double bySize =
            prefersLargeRows ? -log(sizes.ofRows(i)) : log(sizes.ofColumns(D.columns(pivot)));
        // Short rows go first, since they cause no fill.
        const double key = bids.keys(i) = perLength * length + bySize + jitter * unitRandom(seed + i);
        lowerShared(bids.lowestAsPivot(D.columns(pivot)), key);
        for (int e = begin; e < begin + length; ++e) lowerShared(bids.lowest(D.columns(e)), key);
      });
  return bids;
}

Sparse wonPivots(const Sparse& D, const PivotBids& bids) {
  const auto counts = allocate<int>("offsets", D.rows + 1);
  Kokkos::parallel_for(
      "KForm::wonPivots::count", items(D.rows), KOKKOS_LAMBDA(int i) {
        const int pivot = bids.entries(i);
        bool wins = pivot >= 0 && bids.lowest(D.columns(pivot)) == bids.keys(i);
        for (int e = D.offsets(i); wins && e < D.offsets(i + 1); ++e)
          wins = bids.lowestAsPivot(D.columns(e)) >= bids.keys(i);
        counts(i) = wins ? 1 : 0;
      });
  auto result = Sparse::fromCounts(counts, 1);
  Kokkos::parallel_for(
      "KForm::wonPivots::fill", items(D.rows), KOKKOS_LAMBDA(int i) {
        const int e = result.offsets(i);
        if (e == result.offsets(i + 1)) return;
        result.columns(e) = D.columns(bids.entries(i));
        result.values(e) = -1 / D.values(bids.entries(i));
      });
  return result;
}

Array<double> longestPivotRows(const Array<const double>& entries, const Array<const double>& isForced,
                               const Array<const double>& isBarred) {
  auto longest = allocate<double>("longest rows", entries.size());
  const bool hasForced = isForced.size() > 0;
  const bool hasBarred = isBarred.size() > 0;
  Kokkos::parallel_for(
      "KForm::longestPivotRows", items(static_cast<int>(entries.size())), KOKKOS_LAMBDA(int j) {
        longest(j) = entries(j) <= 2 || (hasForced && isForced(j) != 0) ? DBL_MAX : 2;
        if (hasBarred && isBarred(j) != 0) longest(j) = 0;
      });
  return longest;
}

Array<double> softenedFlags(const Array<const double>& present, const Array<const double>& former) {
  auto flags = allocate<double>("flags", present.size());
  Kokkos::parallel_for(
      "KForm::softenedFlags", items(static_cast<int>(present.size())),
      KOKKOS_LAMBDA(int j) { flags(j) = present(j) < softShare * former(j) ? 1 : 0; });
  return flags;
}

}  // namespace KForm::Details::Kernels
