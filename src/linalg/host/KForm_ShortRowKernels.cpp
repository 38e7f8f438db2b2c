#include "linalg/host/KForm_ShortRowKernels.hpp"

#include "base/KForm_Loops.hpp"

namespace KForm::Details::Kernels::Host {
namespace {

/// y[to[e]] += alpha values[e] x[from[e]] for the entries of each block of A's rows.
void addEntries(const Sparse& A, Blocks blocks, const int* from, const int* to, const double* x, double* y,
                double alpha) {
  const double* values = A.values.data();
  forEachBlock(
      "KForm::addEntries", blocks, KOKKOS_LAMBDA(int block) {
        const auto add = [&](int e) { y[to[e]] += alpha * values[e] * x[from[e]]; };
        const int begin = A.offsets(blocks.begin(block));
        const int count = A.offsets(blocks.end(block)) - begin;
        // Alternate between the two halves, so that an addition seldom depends on the previous one.
        for (int e = begin; e < begin + count / 2; ++e) {
          add(e);
          add(e + count / 2);
        }
        if (count % 2 == 1) add(begin + count - 1);
      });
}

}  // namespace

Array<int> rowsOfEntries(const Sparse& A) {
  constexpr int longestShortRow = 8;
  if (A.entries() / longestShortRow >= A.rows) return {};
  auto rows = allocate<int>("rows of the entries", A.entries());
  forEachRow(
      "KForm::rowsOfEntries", A.rows, KOKKOS_LAMBDA(int i) {
        for (int e = A.offsets(i), end = A.offsets(i + 1); e < end; ++e) rows(e) = i;
      });
  return rows;
}

void addByEntries(const Sparse& A, const Array<const int>& rows, const Array<const double>& x,
                  const Array<double>& y, double alpha) {
  addEntries(A, threadBlocks(A.rows), A.columns.data(), rows.data(), x.data(), y.data(), alpha);
}

void addTransposedByEntries(const Sparse& A, const Array<const int>& rows, const Array<const double>& x,
                            const Array<double>& y, double alpha) {
  addEntries(A, {A.rows, 1}, rows.data(), A.columns.data(), x.data(), y.data(), alpha);
}

}  // namespace KForm::Details::Kernels::Host
