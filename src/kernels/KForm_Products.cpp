#include "kernels/KForm_Products.hpp"

#include <algorithm>

#include "kernels/KForm_Runs.hpp"

namespace KForm::Details::Kernels {
namespace {

/// A row of a product in the making. One lane is summed at the place of its column. Several lanes would take
/// too much room there, and are summed in the order in which their columns turn up.
template <int N>
struct RowSum {
  int* slots;    // For each column, -1 until it is met, and then its place among the sums of several lanes.
  int* columns;  // The columns met so far.
  double* sums;
  int size = 0;

  KOKKOS_FORCEINLINE_FUNCTION Pack<N> sum(int s) const {
    return Pack<N>::load(sums, N == 1 ? columns[s] : s);
  }

  /// Adds weight times row i of the matrix or, while counting, only its pattern.
  /// Whether a column is new cannot be predicted, so the loop has no branch on it.
  template <bool Counting, int Width>
  KOKKOS_FORCEINLINE_FUNCTION void add(const Pack<N>& weight, const Sparse& matrix, int i) {
    const int* const indices = matrix.columns.data();
    const double* const values = matrix.values.data();
    const int end = matrix.offsets(i + 1);
    int count = size;
    for (int e = matrix.offsets(i); e < end; ++e) {
      const int j = indices[e];
      const int known = slots[j];
      const int isNew = known >> 31;  // All bits set for a new column, none otherwise.
      const int slot = Counting || N == 1 ? 0 : (known & ~isNew) | (count & isNew);
      slots[j] = slot;
      columns[count] = j;
      if constexpr (!Counting) {
        const int place = N == 1 ? j : slot;
        if (N > 1) Pack<N>().store(sums, count);
        (Pack<N>::load(sums, place) + weight * Pack<N>::template load<Width>(values, e)).store(sums, place);
      }
      count -= isNew;
    }
    size = count;
  }

  /// Adds row i of A B.
  template <bool Counting, int WidthA, int WidthB>
  KOKKOS_FORCEINLINE_FUNCTION void addProduct(const Sparse& A, const Sparse& B, int i) {
    const int end = A.offsets(i + 1);
    for (int e = A.offsets(i); e < end; ++e) {
      add<Counting, WidthB>(Pack<N>::template load<WidthA>(A.values.data(), e), B, A.columns(e));
    }
  }

  /// Stores the row's length or its entries as row i, and empties it.
  template <bool Counting>
  KOKKOS_FORCEINLINE_FUNCTION void moveTo(const Sparse& result, int i) {
    if constexpr (Counting) {
      result.offsets(i) = size;
    } else {
      const int begin = result.offsets(i);
      for (int s = 0; s < size; ++s) {
        result.columns(begin + s) = columns[s];
        sum(s).store(result.values.data(), begin + s);
      }
    }
    clear();
  }

  KOKKOS_FORCEINLINE_FUNCTION void clear() {
    for (int s = 0; s < size; ++s) {
      slots[columns[s]] = -1;
      if (N == 1) sums[columns[s]] = 0;
    }
    size = 0;
  }
};

/// Room for one RowSum in each block. Of the columns, and of the sums of several lanes, only the front is
/// ever touched.
template <int N>
class RowScratch {
 public:
  RowScratch(int blocks, int columns)
      : stride_(static_cast<std::size_t>(columns) + 1),
        slots_(filled("slots", blocks * stride_, -1)),
        columns_(Kokkos::view_alloc(Kokkos::WithoutInitializing, "KForm::row columns"), blocks * stride_),
        sums_(Kokkos::view_alloc(Kokkos::WithoutInitializing, "KForm::row sums"), blocks * stride_ * N) {
    if (N == 1) Kokkos::deep_copy(sums_, 0.0);
  }

  KOKKOS_FUNCTION RowSum<N> row(int block) const {
    const std::size_t begin = block * stride_;
    return {slots_.data() + begin, columns_.data() + begin, sums_.data() + begin * N};
  }

 private:
  std::size_t stride_;
  Array<int> slots_;
  Array<int> columns_;
  Array<double> sums_;
};

/// Each block needs scratch as wide as the matrices, which bounds how many there can be.
Blocks blocksWithScratch(int rows, int columns) {
  constexpr int slotBudget = 1 << 25;
  Blocks blocks = blocksFor(rows);
  blocks.count = std::clamp(slotBudget / (columns + 1), 1, blocks.count);
  return blocks;
}

template <bool Counting, int N, int WidthA>
void productPass(const Sparse& A, const Sparse& B, Blocks blocks, const RowScratch<N>& scratch,
                 const Sparse& result) {
  Kokkos::parallel_for(
      "KForm::multiply", Range(0, blocks.count), KOKKOS_LAMBDA(int block) {
        auto row = scratch.row(block);
        for (int i = blocks.begin(block), end = blocks.end(block); i < end; ++i) {
          row.template addProduct<Counting, WidthA, N>(A, B, i);
          row.template moveTo<Counting>(result, i);
        }
      });
}

template <bool Counting, int N, int WidthA>
void tripleProductPass(const Sparse& R, const Sparse& A, const Sparse& P, Blocks blocks,
                       const RowScratch<N>& inner, const RowScratch<N>& outer, const Sparse& result) {
  Kokkos::parallel_for(
      "KForm::tripleProduct", Range(0, blocks.count), KOKKOS_LAMBDA(int block) {
        auto ra = inner.row(block);
        auto rap = outer.row(block);
        for (int i = blocks.begin(block), end = blocks.end(block); i < end; ++i) {
          ra.template addProduct<Counting, N, WidthA>(R, A, i);
          for (int s = 0; s < ra.size; ++s) {
            rap.template add<Counting, N>(Counting ? Pack<N>() : ra.sum(s), P, ra.columns[s]);
          }
          ra.clear();
          rap.template moveTo<Counting>(result, i);
        }
      });
}

/// Runs a pass once to count and once to fill, so that the result is allocated once.
template <class Pass>
Sparse countThenFill(int rows, int lanes, const Pass& pass) {
  Sparse result;
  result.offsets = allocate<int>("offsets", rows + 1);
  pass(std::true_type(), result);
  result = Sparse::fromCounts(result.offsets, lanes);
  pass(std::false_type(), result);
  return result;
}

template <int N, int WidthA>
Sparse product(const Sparse& A, const Sparse& B, int columns) {
  const Blocks blocks = blocksWithScratch(A.rows, columns);
  const RowScratch<N> scratch(blocks.count, columns);
  return countThenFill(A.rows, N, [&](auto counting, const Sparse& result) {
    productPass<counting(), N, WidthA>(A, B, blocks, scratch, result);
  });
}

template <int N, int WidthA>
Sparse tripleProduct(const Sparse& R, const Sparse& A, const Sparse& P, int columns) {
  const Blocks blocks = blocksWithScratch(R.rows, P.rows + columns);
  const RowScratch<N> inner(blocks.count, P.rows);
  const RowScratch<N> outer(blocks.count, columns);
  return countThenFill(R.rows, N, [&](auto counting, const Sparse& result) {
    tripleProductPass<counting(), N, WidthA>(R, A, P, blocks, inner, outer, result);
  });
}

template <int N>
void productOnFirstRows(const Sparse& A, const Sparse& B, int columns, const Array<double>& values) {
  const Blocks blocks = blocksWithScratch(A.rows, columns * N);
  const auto scratch = filled("row sums", static_cast<std::size_t>(blocks.count) * columns * N, 0.0);
  Kokkos::parallel_for(
      "KForm::multiplyOnPattern", Range(0, blocks.count), KOKKOS_LAMBDA(int block) {
        // Sums outside the pattern pile up unread: those within it are cleared before each row.
        double* const sums = scratch.data() + static_cast<std::size_t>(block) * columns * N;
        const int* const offsets = B.offsets.data();
        const int* const indices = B.columns.data();
        const double* const entries = B.values.data();
        for (int i = blocks.begin(block), last = blocks.end(block); i < last; ++i) {
          for (int p = offsets[i]; p < offsets[i + 1]; ++p) Pack<N>().store(sums, indices[p]);
          for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
            const double weight = A.values(e);
            for (int f = offsets[A.columns(e)], end = offsets[A.columns(e) + 1]; f < end; ++f) {
              (Pack<N>::load(sums, indices[f]) + weight * Pack<N>::load(entries, f)).store(sums, indices[f]);
            }
          }
          for (int p = offsets[i]; p < offsets[i + 1]; ++p)
            Pack<N>::load(sums, indices[p]).store(values.data(), p);
        }
      });
}

}  // namespace

Sparse multiply(const Sparse& A, const Sparse& B, int columns) {
  if (B.lanes == 1) {
    const Sparse runs = runsAsLanes(B, columns);
    return lanesAsRuns(withRuns(runs.lanes, [&](auto n) { return product<n(), 1>(A, runs, columns / n()); }));
  }
  return withLanes(B.lanes, A.lanes, [&](auto n, auto a) { return product<n(), a()>(A, B, columns); });
}

Sparse multiply(const Sparse& R, const Sparse& A, const Sparse& P, int columns) {
  // The rows of R A grow with the support of P's columns, and then storing A P is the cheaper way.
  if (P.lanes == 1 && P.entries() / 6 > P.rows) return multiply(R, multiply(A, P, columns), columns);
  return withLanes(P.lanes, A.lanes,
                   [&](auto n, auto a) { return tripleProduct<n(), a()>(R, A, P, columns); });
}

void multiplyOnPattern(const Sparse& A, const Sparse& B, int columns, const Array<double>& values) {
  const Sparse runs = runsAsLanes(B, columns);
  withRuns(runs.lanes, [&](auto n) { productOnFirstRows<n()>(A, runs, columns / n(), values); });
}

}  // namespace KForm::Details::Kernels
