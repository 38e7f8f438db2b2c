#include "smoothing/KForm_PatchKernels.hpp"

#include "base/KForm_Teams.hpp"
#include "linalg/KForm_RoundingKernels.hpp"

namespace KForm::Details::Kernels {
namespace {

/// The members of each patch by their global indices, with the place of each in its patch's factor.
struct PatchIndex {
  Array<int> offsets;
  Array<GlobalIndex> sorted;
  Array<int> places;

  /// -1 for an unknown outside the patch.
  KOKKOS_FUNCTION int placeOf(int patch, GlobalIndex unknown) const {
    int low = offsets(patch);
    for (int high = offsets(patch + 1); low < high;) {
      const int middle = low + (high - low) / 2;
      if (sorted(middle) == unknown) return places(middle);
      (sorted(middle) < unknown ? low : high) = sorted(middle) < unknown ? middle + 1 : middle;
    }
    return -1;
  }
};

/// Short rows come first. They are the unknowns inside cells, which make no fill between the cells.
PatchIndex orderMembers(const Sparse& patches, const Numbering& rows, const Sparse& A,
                        const Array<int>& members) {
  PatchIndex index{patches.offsets, allocate<GlobalIndex>("sorted members", members.size()),
                   allocate<int>("places", members.size())};
  const auto sorted = allocate<int>("members", members.size());
  const auto lengths = allocate<int>("lengths", members.size());
  Kokkos::parallel_for(
      "KForm::orderMembers", teams(patches.rows), KOKKOS_LAMBDA(const Team& team) {
        const int begin = patches.offsets(team.league_rank());
        const int end = patches.offsets(team.league_rank() + 1);
        const auto placeBy = [&](int m, const auto& key) {
          const auto own = key(m);
          int place = 0;
          for (int other = begin; other < m; ++other) place += key(other) <= own ? 1 : 0;
          for (int other = m + 1; other < end; ++other) place += key(other) < own ? 1 : 0;
          return place;
        };
        together(team, begin, end, [&](int m) {
          const int place = begin + placeBy(m, [&](int k) { return rows.global(patches.columns(k)); });
          sorted(place) = patches.columns(m);
          index.sorted(place) = rows.global(patches.columns(m));
          lengths(place) = A.offsets(patches.columns(m) + 1) - A.offsets(patches.columns(m));
        });
        together(team, begin, end, [&](int m) {
          index.places(m) = placeBy(m, [&](int k) { return lengths(k); });
          members(begin + index.places(m)) = sorted(m);
        });
      });
  return index;
}

/// Row `place` of the patch whose members begin at `begin`, addressed by its columns.
struct FactorRow {
  double* values;
  int first;

  KOKKOS_FUNCTION FactorRow(const PatchFactors& factors, int begin, int place)
      : values(factors.values.data() + factors.starts(begin + place)),
        first(place + 1 - (factors.starts(begin + place + 1) - factors.starts(begin + place))) {}

  KOKKOS_FUNCTION double& operator[](int column) const { return values[column - first]; }
};

/// Pivot i is the energy of a vector that is 1 at member i and zero after it. Returns the energy that the
/// diagonal alone gives that vector.
KOKKOS_INLINE_FUNCTION double diagonalEnergy(const Team& team, const PatchFactors& factors, int begin, int i,
                                             const double* diagonal) {
  double* const y = factors.work.data() + begin;
  const FactorRow last(factors, begin, i);
  together(team, 0, i, [&](int j) { y[j] = j < last.first ? 0 : last[j]; });
  double energy = diagonal[i];
  for (int place = i - 1; place >= 0; --place) {
    const FactorRow row(factors, begin, place);
    const double value = y[place] * row[place];
    if (value == 0) continue;
    together(team, row.first, place, [&](int j) { y[j] -= row[j] * value; });
    energy += value * value * diagonal[place];
  }
  return energy;
}

struct PatchReport {
  int dropped = 0;
  double shownRounding = 0;
};

KOKKOS_INLINE_FUNCTION PatchReport factorise(const Team& team, const PatchFactors& factors, int begin,
                                             int size, PivotRule rule, double* diagonal) {
  // Rounding would have to grow by 1e12 within a patch to make a pivot above this share of its diagonal.
  constexpr double surePivot = 1e-4;
  // The diagonal of a basis function that is a gradient may itself be rounding.
  constexpr double leastDiagonal = 1e-20;
  together(team, 0, size, [&](int i) { diagonal[i] = FactorRow(factors, begin, i)[i]; });
  double largest = 0;
  for (int i = 0; i < size; ++i) largest = larger(largest, diagonal[i]);
  PatchReport report;
  for (int i = 0; i < size; ++i) {
    const FactorRow row(factors, begin, i);
    const double pivot =
        row[i] - sumOf(team, i - row.first, [&](int j) { return row.values[j] * row.values[j]; });
    const bool isSized = diagonal[i] > leastDiagonal * largest;
    double scale = diagonal[i];
    if (isSized && rule.judgesVector && fabs(pivot) > rule.tolerance * scale && pivot < surePivot * scale) {
      scale = diagonalEnergy(team, factors, begin, i, diagonal);
      if (-pivot < largestRounding * scale)
        report.shownRounding = larger(report.shownRounding, -pivot / scale);
    }
    once(team, [&] { row[i] = isSized && pivot > rule.tolerance * scale ? 1 / sqrt(pivot) : 0; });
    if (diagonal[i] > 0 && fabs(pivot) <= rule.tolerance * scale) ++report.dropped;
    together(team, i + 1, size, [&](int k) {
      const FactorRow below(factors, begin, k);
      if (below.first > i) return;
      const int first = larger(row.first, below.first);
      const double* const a = &row[first];
      const double* const b = &below[first];
      below[i] = (below[i] - sumOf(i - first, [&](int j) { return a[j] * b[j]; })) * row[i];
    });
  }
  return report;
}

}  // namespace

PatchFactors factorisePatches(const Sparse& patches, const Numbering& rows, const Sparse& A,
                              const Numbering& columns, PivotRule rule) {
  const int count = patches.entries();
  PatchFactors factors{patches.offsets,
                       allocate<int>("members", count),
                       allocate<int>("starts", count + 1),
                       {},
                       allocate<double>("patch work", count)};
  const PatchIndex index = orderMembers(patches, rows, A, factors.members);
  Kokkos::parallel_for(
      "KForm::factorisePatches::count", teams(patches.rows), KOKKOS_LAMBDA(const Team& team) {
        const int patch = team.league_rank();
        together(team, patches.offsets(patch), patches.offsets(patch + 1), [&](int m) {
          const int place = m - patches.offsets(patch);
          int first = place;
          for (int e = A.offsets(factors.members(m)); e < A.offsets(factors.members(m) + 1); ++e) {
            const int other = index.placeOf(patch, columns.global(A.columns(e)));
            if (other >= 0 && other < first) first = other;
          }
          factors.starts(m) = place - first + 1;
        });
      });
  factors.values = filled("patch factors", countsToOffsets(factors.starts), 0.0);
  const auto diagonals = allocate<double>("patch diagonals", count);
  const auto totals = filled("dropped members, and minus the rounding", 2, 0.0);
  Kokkos::parallel_for(
      "KForm::factorisePatches::fill", teams(patches.rows), KOKKOS_LAMBDA(const Team& team) {
        const int patch = team.league_rank();
        const int begin = patches.offsets(patch);
        const int size = patches.offsets(patch + 1) - begin;
        together(team, 0, size, [&](int place) {
          const FactorRow row(factors, begin, place);
          const int i = factors.members(begin + place);
          for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
            const int other = index.placeOf(patch, columns.global(A.columns(e)));
            if (other >= 0 && other <= place) row[other] += A.values(e);
          }
        });
        const PatchReport report = factorise(team, factors, begin, size, rule, diagonals.data() + begin);
        once(team, [&] {
          addShared<double>(totals(0), report.dropped);
          lowerShared(totals(1), -report.shownRounding);
        });
      });
  const auto found = toHost(totals);
  factors.dropped = static_cast<int>(found[0]);
  factors.shownRounding = -found[1];
  return factors;
}

void relaxPatches(const PatchFactors& factors, const Array<const int>& patches, const Sparse& A, int owned,
                  const Array<const double>& b, const Array<const double>& ghosts, const Array<double>& x) {
  Kokkos::parallel_for(
      "KForm::relaxPatches", teams(static_cast<int>(patches.size())), KOKKOS_LAMBDA(const Team& team) {
        const int begin = factors.offsets(patches(team.league_rank()));
        const int size = factors.offsets(patches(team.league_rank()) + 1) - begin;
        double* const y = factors.work.data() + begin;
        together(team, 0, size, [&](int place) {
          const int i = factors.members(begin + place);
          double residual = b(i);
          for (int e = A.offsets(i), end = A.offsets(i + 1); e < end; ++e) {
            const int j = A.columns(e);
            residual -= A.values(e) * (j < owned ? x(j) : ghosts(j - owned));
          }
          y[place] = residual;
        });
        for (int place = 0; place < size; ++place) {
          const FactorRow row(factors, begin, place);
          const double known =
              sumOf(team, place - row.first, [&](int j) { return row.values[j] * y[row.first + j]; });
          once(team, [&] { y[place] = (y[place] - known) * row[place]; });
        }
        for (int place = size - 1; place >= 0; --place) {
          const FactorRow row(factors, begin, place);
          const double change = y[place] * row[place];
          together(team, row.first, place, [&](int j) { y[j] -= row[j] * change; });
        }
        together(team, 0, size, [&](int place) {
          x(factors.members(begin + place)) += y[place] * FactorRow(factors, begin, place)[place];
        });
      });
}

}  // namespace KForm::Details::Kernels
