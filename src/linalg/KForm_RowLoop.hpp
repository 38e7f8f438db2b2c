#pragma once

// The loop over rows that KForm's own products of a sparse matrix with a vector share.

#include "base/KForm_Teams.hpp"
#include "linalg/KForm_Lanes.hpp"

namespace KForm::Details::Kernels {

/// How many threads of a device share a row: a power of two that leaves each about four entries, or two of
/// several lanes. Neighbouring threads then read neighbouring entries.
inline int threadsOfARow(int rows, std::size_t entries, int width) {
  const std::size_t entriesOfAThread = isScalar(width) ? 4 : 2;
  int threads = 1;
  while (threads < deviceTeamSize && entriesOfAThread * threads * rows < entries) threads *= 2;
  return threads;
}

template <int N, class Term, class Finish>
struct RowLoop {
  const int* offsets;
  int rows;
  int rowsOfATeam;
  int threads;  ///< Of a row.
  Term term;
  Finish finish;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(int i) const {
    Pack<N> sum;
    for (int e = offsets[i], end = offsets[i + 1]; e < end; ++e) sum += term(e);
    finish(i, sum);
  }

  /// Adds a thread's terms. It loads two before it needs either, which hides some of the wait for memory.
  /// Complex terms gain nothing by that.
  KOKKOS_FORCEINLINE_FUNCTION void addShare(int first, int end, Pack<N>& sum) const {
    if constexpr (isComplex(N)) {
      for (int e = first; e < end; e += threads) sum += term(e);
    } else {
      for (int e = first; e < end; e += 2 * threads) {
        const bool hasNext = e + threads < end;
        const Pack<N> own = term(e);
        const Pack<N> next = term(hasNext ? e + threads : e);
        sum += own;
        if (hasNext) sum += next;
      }
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Team& team) const {
    const int first = team.league_rank() * rowsOfATeam;
    const int count = rows - first < rowsOfATeam ? rows - first : rowsOfATeam;
    Kokkos::parallel_for(Kokkos::TeamThreadRange(team, first, first + count), [&](int i) {
      Pack<N> sum;
      const int begin = offsets[i];
      const int end = offsets[i + 1];
      Kokkos::parallel_reduce(
          Kokkos::ThreadVectorRange(team, threads),
          [&](int thread, Pack<N>& part) { addShare(begin + thread, end, part); }, sum);
      Kokkos::single(Kokkos::PerThread(team), [&] { finish(i, sum); });
    });
  }
};

/// Calls finish(i, sum) for each row i of the matrix, with the sum of the packs term(e) over its entries e.
/// `vectorEntries` serves only the count of memory traffic: it is the number of vector entries that `term`
/// and `finish` read or write, each counted once.
template <int N, class Matrix, class Term, class Finish>
void forEachRowSum(const Context& context, const char* label, const Matrix& A, std::size_t vectorEntries,
                   const Term& term, const Finish& finish) {
  constexpr int threadsOfATeam = 256;
  const int threads = threadsOfARow(A.rows, A.columns.size(), N);
  const RowLoop<N, Term, Finish> loop{A.offsets.data(), A.rows, threadsOfATeam / threads,
                                      threads,          term,   finish};
  if (!context.onDevicePath()) return forEachRow(label, A.rows, loop);
  const int count = (A.rows + loop.rowsOfATeam - 1) / loop.rowsOfATeam;
  const std::size_t bytes = A.bytes() + vectorEntries * sizeof(double);
  tellTools("bytes", static_cast<long long>(bytes));
  tellTools("work items", static_cast<long long>(A.rows) * threads);
  Kokkos::parallel_for(
      label,
      Kokkos::TeamPolicy<ExecutionSpace>(count, runsOnHost ? context.teamSize : loop.rowsOfATeam, threads),
      loop);
}

}  // namespace KForm::Details::Kernels
