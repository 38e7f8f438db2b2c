#pragma once

// The loop over rows that KForm's own products of a sparse matrix with a vector share.

#include "base/KForm_Teams.hpp"
#include "linalg/KForm_Lanes.hpp"

namespace KForm::Details::Kernels {

/// How many threads of a device share a row: a power of two that leaves each about four entries. Neighbouring
/// threads then read neighbouring entries.
inline int threadsOfARow(int rows, std::size_t entries) {
  constexpr std::size_t entriesOfAThread = 4;
  int threads = 1;
  while (threads < deviceTeamSize && entriesOfAThread * threads * rows < entries) threads *= 2;
  return threads;
}

template <int N, class Term, class Finish>
struct RowLoop {
  const int* offsets;
  int rows;
  int rowsOfATeam;
  Term term;
  Finish finish;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(int i) const {
    Pack<N> sum;
    for (int e = offsets[i], end = offsets[i + 1]; e < end; ++e) sum += term(e);
    finish(i, sum);
  }

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Team& team) const {
    const int first = team.league_rank() * rowsOfATeam;
    const int count = rows - first < rowsOfATeam ? rows - first : rowsOfATeam;
    Kokkos::parallel_for(Kokkos::TeamThreadRange(team, first, first + count), [&](int i) {
      Pack<N> sum;
      Kokkos::parallel_reduce(
          Kokkos::ThreadVectorRange(team, offsets[i], offsets[i + 1]),
          [&](int e, Pack<N>& part) { part += term(e); }, sum);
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
  const int threads = threadsOfARow(A.rows, A.columns.size());
  const RowLoop<N, Term, Finish> loop{A.offsets.data(), A.rows, threadsOfATeam / threads, term, finish};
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
