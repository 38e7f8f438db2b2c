// The device's products. A team forms each row in a hash table that fits the row. A first pass counts the
// columns of each row, and a second sums the values.

#include "linalg/KForm_ProductKernels.hpp"

#include "base/KForm_Teams.hpp"
#include "linalg/KForm_Lanes.hpp"
#include "linalg/host/KForm_GalerkinKernels.hpp"
#include "linalg/host/KForm_GustavsonKernels.hpp"
#include "linalg/host/KForm_RunKernels.hpp"

namespace KForm::Details::Kernels {
namespace {

/// The number of slots in the smallest table, and the factor from one size to the next.
constexpr int smallestTable = 32;
constexpr int tableGrowth = 4;
/// A table of up to this many bytes lies in the team's scratch memory.
constexpr std::size_t fastTableBytes = 20000;

constexpr int vacant = -1;

/// A hash table with open addressing, from a column to its N sums. It is never more than half full.
template <int N>
struct RowTable {
  double* sums;
  int* columns;  // columns[slots] counts the occupied slots.
  int slots;     // A power of two.

  KOKKOS_FUNCTION int& size() const { return columns[slots]; }

  KOKKOS_FUNCTION void clear(const Team& team) const {
    together(team, 0, slots + 1, [&](int s) {
      columns[s] = s < slots ? vacant : 0;
      for (int l = 0; s < slots && l < N; ++l) sums[s * N + l] = 0;
    });
  }

  /// Fibonacci hashing.
  KOKKOS_FUNCTION int home(int column) const {
    return static_cast<int>(std::uint64_t{static_cast<unsigned>(column) * 0x9E3779B9U} * slots >> 32);
  }

  KOKKOS_FUNCTION int insert(int column) const {
    for (int s = home(column);; s = (s + 1) & (slots - 1)) {
      const int before = replaceShared(columns[s], vacant, column);
      if (before == vacant) addShared(size(), 1);
      if (before == vacant || before == column) return s;
    }
  }

  /// The column's slot, or a vacant one.
  KOKKOS_FUNCTION int find(int column) const {
    int s = home(column);
    while (columns[s] != column && columns[s] != vacant) s = (s + 1) & (slots - 1);
    return s;
  }
};

/// Calls work(team, row, table) for each of the rows, with an empty table of `slots` slots. Large tables lie
/// in global memory. They serve only rows that fill at least an eighth of the slots, which bounds that
/// memory.
template <int N, class Work>
void withTables(const Context& context, const char* label, const Array<const int>& rows, int slots,
                const Work& work) {
  const int count = static_cast<int>(rows.size());
  if (count == 0) return;
  const std::size_t doubles = static_cast<std::size_t>(slots) * N + slots / 2 + 1;
  const std::size_t bytes = doubles * sizeof(double);
  const bool isFast = bytes <= fastTableBytes;
  const auto slow = allocate<double>("hash tables", isFast ? 0 : doubles * count);
  Kokkos::parallel_for(
      label, teams(context, count).set_scratch_size(0, Kokkos::PerTeam(isFast ? bytes : 0)),
      KOKKOS_LAMBDA(const Team& team) {
        double* const memory = isFast ? static_cast<double*>(team.team_shmem().get_shmem(bytes))
                                      : &slow(doubles * team.league_rank());
        const RowTable<N> table{memory, reinterpret_cast<int*>(memory + static_cast<std::size_t>(slots) * N),
                                slots};
        table.clear(team);
        work(team, rows(team.league_rank()), table);
      });
}

/// How a team shares the terms of a row of A B. A *group* of its threads takes an entry of A, and shares the
/// row of B that this multiplies.
struct Terms {
  Sparse A;
  Sparse B;
  int groupSize;

  /// Calls term(e, f) for each entry e of A's row i and each entry f of B that it multiplies. A thread stops
  /// when that returns false.
  template <class Term>
  KOKKOS_FORCEINLINE_FUNCTION void forEach(const Team& team, int i, const Term& term) const {
    const int groups = team.team_size() / groupSize;
    const int end = A.offsets(i + 1);
    bool goesOn = true;
    for (int e = A.offsets(i) + team.team_rank() / groupSize; goesOn && e < end; e += groups) {
      const int last = B.offsets(A.columns(e) + 1);
      for (int f = B.offsets(A.columns(e)) + team.team_rank() % groupSize; goesOn && f < last; f += groupSize)
        goesOn = term(e, f);
    }
    if (team.team_size() > 1) team.team_barrier();
  }
};

double meanRowLength(const Sparse& A) { return static_cast<double>(A.entries()) / std::max(A.rows, 1); }

Terms termsOf(const Context& context, const Sparse& A, const Sparse& B) {
  constexpr double entriesOfAThread = 1.5;
  int threads = 1;
  while (context.teamSize % (2 * threads) == 0 && entriesOfAThread * threads < meanRowLength(B)) threads *= 2;
  return {A, B, threads};
}

/// On a GPU, a team grows with the terms of a row. Coarse levels have few rows, of many thousand terms each.
Context withTeamsFor(Context context, const Sparse& A, const Sparse& B) {
  constexpr int termsOfAThread = 4;
  constexpr int largestTeam = 256;
  while (!runsOnHost && context.teamSize < largestTeam &&
         termsOfAThread * context.teamSize < meanRowLength(A) * meanRowLength(B))
    context.teamSize *= 2;
  return context;
}

/// The row lengths of A B, with a spare last element for the offsets. A row that overflows its table is
/// counted again with the next size.
Array<int> productLengths(const Context& context, const Sparse& A, const Sparse& B) {
  const Terms terms = termsOf(context, A, B);
  auto lengths = allocate<int>("offsets", A.rows + 1);
  const auto overflows = allocate<int>("overflows", A.rows);
  auto pending = sequence(A.rows);
  // Each thread may insert once more before it sees that the table is half full.
  for (int slots = std::max(2 * smallestTable, 4 * context.teamSize); pending.size() > 0;
       slots *= tableGrowth) {
    withTables<0>(
        context, "KForm::multiply::count", pending, slots,
        KOKKOS_LAMBDA(const Team& team, int i, const RowTable<0>& table) {
          terms.forEach(team, i, [&](int /*e*/, int f) {
            const bool hasRoom = 2 * loadShared(table.size()) <= slots;
            if (hasRoom) table.insert(terms.B.columns(f));
            return hasRoom;
          });
          once(team, [&] {
            lengths(i) = table.size();
            overflows(i) = 2 * table.size() > slots ? 1 : 0;
          });
        });
    pending = nonzeroIndices(overflows);
  }
  return lengths;
}

/// Those of the first `rows` rows whose smallest sufficient table has `slots` slots.
Array<int> rowsForTable(const Array<const int>& offsets, int rows, int slots) {
  const auto fits = allocate<int>("fits", rows);
  const int least = slots == smallestTable ? 0 : slots / tableGrowth;
  Kokkos::parallel_for(
      "KForm::multiply::sort", items(rows), KOKKOS_LAMBDA(int i) {
        const int needed = 2 * (offsets(i + 1) - offsets(i));
        fits(i) = needed > least && needed <= slots ? 1 : 0;
      });
  return nonzeroIndices(fits);
}

/// Calls work(team, row, table) with a table that fits that row of the pattern.
template <int N, class Work>
void withFittingTables(const Context& context, const char* label, const Sparse& pattern, int rows,
                       const Work& work) {
  const int longest = longestRow(pattern);
  for (int slots = smallestTable;; slots *= tableGrowth) {
    withTables<N>(context, label, rowsForTable(pattern.offsets, rows, slots), slots, work);
    if (2 * longest <= slots) return;
  }
}

template <int N, int WidthA>
Sparse hashedProduct(const Context& context, const Sparse& A, const Sparse& B) {
  const Terms terms = termsOf(context, A, B);
  auto C = Sparse::fromCounts(productLengths(context, A, B), N);
  withFittingTables<N>(
      context, "KForm::multiply::sum", C, C.rows,
      KOKKOS_LAMBDA(const Team& team, int i, const RowTable<N>& table) {
        terms.forEach(team, i, [&](int e, int f) {
          (Pack<N>::template load<WidthA>(terms.A.values.data(), e) * Pack<N>::load(terms.B.values.data(), f))
              .addTo(table.sums, table.insert(terms.B.columns(f)));
          return true;
        });
        together(team, 0, table.slots, [&](int s) {
          if (table.columns[s] == vacant) return;
          const int place = C.offsets(i + 1) - addShared(table.size(), -1);
          C.columns(place) = table.columns[s];
          Pack<N>::load(table.sums, s).store(C.values.data(), place);
        });
      });
  return C;
}

void hashedOnPattern(const Context& context, const Sparse& A, const Sparse& B,
                     const Array<const double>& values, const Array<double>& product) {
  const Terms terms = termsOf(context, A, B);
  withFittingTables<1>(
      context, "KForm::multiplyOnPattern", B, A.rows,
      KOKKOS_LAMBDA(const Team& team, int i, const RowTable<1>& table) {
        const Sparse& pattern = terms.B;
        const int begin = pattern.offsets(i);
        const int end = pattern.offsets(i + 1);
        together(team, begin, end, [&](int p) { table.insert(pattern.columns(p)); });
        // Terms outside the pattern pile up in the vacant slots, unread.
        terms.forEach(team, i, [&](int e, int f) {
          addShared(table.sums[table.find(pattern.columns(f))], terms.A.values(e) * values(f));
          return true;
        });
        together(team, begin, end, [&](int p) { product(p) = table.sums[table.find(pattern.columns(p))]; });
      });
}

/// The host's products need scratch of `columns` slots for each thread. With very many threads that would be
/// out of proportion to the input, so the host then uses the hash tables too.
bool takesHostPath(const Context& context, const Sparse& A, long long columns) {
  constexpr long long harmlessSlots = 1 << 25;
  constexpr long long fewThreads = 4;
  return !context.onDevicePath() && ExecutionSpace().concurrency() * columns <=
                                        std::max({harmlessSlots, fewThreads * columns, 1LL * A.entries()});
}

}  // namespace

Sparse multiply(const Context& context, const Sparse& A, const Sparse& B, int columns) {
  if (takesHostPath(context, A, columns)) return Host::multiply(A, B, columns);
  return withLanes(B.lanes, A.lanes, [&](auto n, auto a) {
    return hashedProduct<n(), a()>(withTeamsFor(context, A, B), A, B);
  });
}

Sparse galerkinProduct(const Context& context, const Sparse& left, int rows, const Sparse& A,
                       const Sparse& right, int columns) {
  if (takesHostPath(context, A, 1LL * right.rows + columns))
    return Host::galerkinProduct(left, rows, A, right, columns);
  const Sparse product = multiply(context, A, right, columns);
  return multiply(context, transpose(context, left, rows), product, columns);
}

PatternProduct productOnPattern(const Context& context, const Sparse& A, const Sparse& B, int columns) {
  if (takesHostPath(context, A, B.rows)) return Host::productOnPattern(A, B, columns);
  return [=](const Array<const double>& values, const Array<double>& product) {
    hashedOnPattern(withTeamsFor(context, A, B), A, B, values, product);
  };
}

Sparse add(const Context& context, const Sparse& A, const Sparse& B, int columns) {
  return takesHostPath(context, A, columns) ? Host::add(A, B, columns)
                                            : addRows(context, A, B, sequence(B.rows), columns);
}

Sparse addRows(const Context& context, const Sparse& A, const Sparse& B, const Array<const int>& targets,
               int columns) {
  return multiply(context, transpose(context, selection(concatenate<int>(sequence(A.rows), targets)), A.rows),
                  stack(A, B), columns);
}

}  // namespace KForm::Details::Kernels
