#include "smoothing/point/KForm_SweepKernels.hpp"

#include "base/KForm_Loops.hpp"
#include "linalg/KForm_Lanes.hpp"

namespace KForm::Details::Kernels {
namespace {

constexpr int entriesAhead = 64;

/// U or O as raw pointers, which the inner loops can keep in registers. The matrix has W lanes, and the
/// vectors have N.
template <int N, int W>
struct PartRows {
  const int* offsets;
  const int* columns;
  decltype(CycleMatrix().values<W>()) values;
  const double* unit;
  int lead;
  int lastEntry;

  /// `direction` is 1 if the rows are taken forward, and -1 if backward.
  PartRows(const SplitMatrix& A, const CycleMatrix& part, int direction = 1)
      : offsets(part.offsets.data()),
        columns(part.columns.data()),
        values(part.values<W>()),
        unit(A.unit.data()),
        lead(direction * entriesAhead),
        lastEntry(part.columns.extent_int(0) - 1) {}

  /// Starts to load the record that an entry a few rows on will need. A few wide records fill a cache line,
  /// so most come from far.
  KOKKOS_FORCEINLINE_FUNCTION void prefetchAfter(int e, const double* records) const {
    if constexpr (N >= 4 || W == 2) {
      const int coming = static_cast<unsigned>(e + lead) <= static_cast<unsigned>(lastEntry) ? e + lead : e;
      prefetch(records + std::ptrdiff_t{N} * columns[coming]);
    }
  }

  /// Starts to load the entries of the rows that come a few kilobytes after stored row i.
  KOKKOS_FORCEINLINE_FUNCTION void prefetchRowsAfter(int i) const {
    const unsigned coming = static_cast<unsigned>(offsets[i]) + 4 * lead;
    const unsigned e = static_cast<long long>(coming) <= lastEntry ? coming : 0;
    prefetch(columns + e);
    prefetch(values + std::ptrdiff_t{W} * e);
    prefetch(values + std::ptrdiff_t{W} * e + 64 / sizeof(*values));
  }

  KOKKOS_FORCEINLINE_FUNCTION Pack<N> entry(int e) const { return Pack<N>::template load<W>(values, e); }
  KOKKOS_FORCEINLINE_FUNCTION Pack<N> scaled(const Pack<N>& value) const {
    return isScalar(W) ? value : value * Pack<N>::load(unit, 0);
  }

  /// Stored row i times x.
  KOKKOS_FORCEINLINE_FUNCTION Pack<N> times(int i, const double* x) const {
    Pack<N> even;
    Pack<N> odd;
    for (int e = offsets[i], end = offsets[i + 1]; e < end; e += W == 1 ? 2 : 1) {
      prefetchAfter(e, x);
      if constexpr (W == 1) prefetchAfter(e + 1, x);
      even += productOf<W>(entry(e), Pack<N>::load(x, columns[e]));
      if constexpr (W == 1) odd += entry(e + 1) * Pack<N>::load(x, columns[e + 1]);
    }
    return W == 1 ? even + odd : scaled(even);
  }

  /// y -= factor * (stored row i)^T.
  KOKKOS_FORCEINLINE_FUNCTION void spread(int i, const Pack<N>& factor, double* y) const {
    const auto share = scaled(factor);
    for (int e = offsets[i], end = offsets[i + 1]; e < end; e += W == 1 ? 2 : 1) {
      for (int f = e; f < e + (W == 1 ? 2 : 1); ++f) {
        prefetchAfter(f, y);
        (Pack<N>::load(y, columns[f]) - productOf<W>(share, entry(f))).store(y, columns[f]);
      }
    }
  }
};

template <int N, int W, bool FromZero>
void forwardLanes(const SplitMatrix& A, double* x, double* partial) {
  const PartRows<N, W> upper(A, A.upper);
  const Blocks blocks = A.blocks;
  const double* inverse = A.inverse.data();
  const int* order = A.order.data();
  forEachBlock(
      "KForm::sweepForward", blocks, KOKKOS_LAMBDA(int block) {
        for (int q = blocks.begin(block), end = blocks.end(block); q < end; ++q) {
          const int i = order[q];
          upper.prefetchRowsAfter(q);
          const auto ahead = FromZero ? Pack<N>() : upper.times(q, x);
          const auto value =
              productOf<W>(Pack<N>::load(partial, i) - ahead, Pack<N>::template load<W>(inverse, i));
          value.store(x, i);
          upper.spread(q, value, partial);
        }
      });
}

template <int N, int W, bool LeavesResidual>
void backwardLanes(const SplitMatrix& A, double* x, double* partial) {
  const PartRows<N, W> upper(A, A.upper, -1);
  const Blocks blocks = A.blocks;
  const double* inverse = A.inverse.data();
  const int* order = A.order.data();
  forEachBlock(
      "KForm::sweepBackward", blocks, KOKKOS_LAMBDA(int block) {
        for (int q = blocks.end(block) - 1, begin = blocks.begin(block); q >= begin; --q) {
          const int i = order[q];
          upper.prefetchRowsAfter(q);
          const auto value = productOf<W>(Pack<N>::load(partial, i) - upper.times(q, x),
                                          Pack<N>::template load<W>(inverse, i));
          if (LeavesResidual) {
            Pack<N>().store(partial, i);
            upper.spread(q, value - Pack<N>::load(x, i), partial);
          }
          value.store(x, i);
        }
      });
}

template <int N, int W, bool IsWhole>
void subtractLanes(const SplitMatrix& A, const double* x, double* y) {
  const PartRows<N, W> upper(A, A.upper);
  const Blocks blocks = A.blocks;
  const double* inverse = A.inverse.data();
  const int* order = A.order.data();
  forEachBlock(
      "KForm::subtractInner", blocks, KOKKOS_LAMBDA(int block) {
        for (int q = blocks.begin(block), end = blocks.end(block); q < end; ++q) {
          const int i = order[q];
          const auto own = Pack<N>::load(x, i);
          if (IsWhole) {
            const auto weight = Pack<N>::template load<W>(inverse, i);
            (flagsOf<W>(weight) * (Pack<N>::load(y, i) - upper.times(q, x)) -
             productOf<W>(own, inversesOf<W>(weight)))
                .store(y, i);
          }
          upper.spread(q, own, y);
        }
      });
}

template <int N, int W>
void subtractOuterLanes(const SplitMatrix& A, const double* x, const double* ghosts, double* sums,
                        double* y) {
  const PartRows<N, W> outer(A, A.outer);
  const int* rows = A.outerRows.data();
  const int owned = A.blocks.rows;
  forEachRow(
      "KForm::subtractOuter", A.outer.rows, KOKKOS_LAMBDA(int r) {
        Pack<N> sum;
        for (int e = outer.offsets[r]; e < outer.offsets[r + 1]; ++e) {
          const int j = outer.columns[e];
          sum +=
              productOf<W>(outer.entry(e), Pack<N>::load(j < owned ? x : ghosts, j < owned ? j : j - owned));
        }
        sum = outer.scaled(sum);
        (Pack<N>::load(y, rows[r]) - (sum - Pack<N>::load(sums, r))).store(y, rows[r]);
        sum.store(sums, r);
      });
}

/// Calls the function with the lanes of the vector and those of the matrix.
template <class Function>
void withWidths(const SplitMatrix& A, const Array<const double>& x, const Function& function) {
  if (x.size() == A.inverse.size()) return withAnyLanes(A.upper.lanes, [&](auto n) { function(n, n); });
  const auto sideBySideOn = [&](auto w) {
    x.size() == 2 * A.inverse.size() ? function(std::integral_constant<int, 2 * w()>(), w)
                                     : function(std::integral_constant<int, sideBySide * w()>(), w);
  };
  A.upper.lanes == 1 ? sideBySideOn(std::integral_constant<int, 1>())
                     : sideBySideOn(std::integral_constant<int, 2>());
}

}  // namespace

void sweepForward(const SplitMatrix& A, bool fromZero, const Array<double>& x, const Array<double>& partial) {
  withWidths(A, x, [&](auto n, auto w) {
    (fromZero ? forwardLanes<n(), w(), true> : forwardLanes<n(), w(), false>)(A, x.data(), partial.data());
  });
}

void sweepBackward(const SplitMatrix& A, bool leavesResidual, const Array<double>& x,
                   const Array<double>& partial) {
  withWidths(A, x, [&](auto n, auto w) {
    (leavesResidual ? backwardLanes<n(), w(), true> : backwardLanes<n(), w(), false>)(A, x.data(),
                                                                                      partial.data());
  });
}

void subtractLower(const SplitMatrix& A, const Array<const double>& x, const Array<double>& y) {
  withWidths(A, x, [&](auto n, auto w) { subtractLanes<n(), w(), false>(A, x.data(), y.data()); });
}

void subtractInner(const SplitMatrix& A, const Array<const double>& x, const Array<double>& y) {
  withWidths(A, x, [&](auto n, auto w) { subtractLanes<n(), w(), true>(A, x.data(), y.data()); });
}

void subtractOuter(const SplitMatrix& A, const Array<const double>& x, const Array<const double>& ghosts,
                   const Array<double>& sums, const Array<double>& y) {
  withWidths(A, x, [&](auto n, auto w) {
    subtractOuterLanes<n(), w()>(A, x.data(), ghosts.data(), sums.data(), y.data());
  });
}

}  // namespace KForm::Details::Kernels
