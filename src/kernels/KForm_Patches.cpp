#include "kernels/KForm_Patches.hpp"

#include "kernels/KForm_Dense.hpp"
#include "kernels/KForm_Rounding.hpp"

namespace KForm::Details::Kernels {
namespace {

KOKKOS_FORCEINLINE_FUNCTION double denseDot(const double* a, const double* b, int n) {
  double sums[4] = {};
  int i = 0;
  for (; i + 4 <= n; i += 4) {
    for (int l = 0; l < 4; ++l) sums[l] += a[i + l] * b[i + l];
  }
  for (; i < n; ++i) sums[0] += a[i] * b[i];
  return sums[0] + sums[1] + (sums[2] + sums[3]);
}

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
  const auto sorted = converted<int, int>("members", patches.columns);
  Kokkos::parallel_for(
      "KForm::orderMembers", Range(0, patches.rows), KOKKOS_LAMBDA(int patch) {
        const int begin = patches.offsets(patch);
        const int end = patches.offsets(patch + 1);
        sortBy(sorted.data() + begin, end - begin, [&](int i) { return rows.global(i); });
        const auto length = [&](int m) { return A.offsets(sorted(m) + 1) - A.offsets(sorted(m)); };
        for (int m = begin; m < end; ++m) {
          int place = 0;
          for (int other = begin; other < end; ++other)
            place += length(other) < length(m) + (other < m ? 1 : 0) ? 1 : 0;
          index.sorted(m) = rows.global(sorted(m));
          index.places(m) = place;
          members(begin + place) = sorted(m);
        }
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
KOKKOS_INLINE_FUNCTION double diagonalEnergy(const PatchFactors& factors, int begin, int i,
                                             const double* diagonal) {
  double* const y = factors.work.data() + begin;
  const FactorRow last(factors, begin, i);
  for (int j = 0; j < i; ++j) y[j] = j < last.first ? 0 : last[j];
  double energy = diagonal[i];
  for (int place = i - 1; place >= 0; --place) {
    const FactorRow row(factors, begin, place);
    const double value = y[place] * row[place];
    if (value == 0) continue;
    for (int j = row.first; j < place; ++j) y[j] -= row[j] * value;
    energy += value * value * diagonal[place];
  }
  return energy;
}

struct PatchReport {
  int dropped = 0;
  double shownRounding = 0;
};

KOKKOS_INLINE_FUNCTION PatchReport factorise(const PatchFactors& factors, int begin, int size, PivotRule rule,
                                             double* diagonal) {
  // Rounding would have to grow by 1e12 within a patch to make a pivot above this share of its diagonal.
  constexpr double surePivot = 1e-4;
  // The diagonal of a basis function that is a gradient may itself be rounding.
  constexpr double leastDiagonal = 1e-20;
  double largest = 0;
  for (int i = 0; i < size; ++i) largest = larger(largest, diagonal[i] = FactorRow(factors, begin, i)[i]);
  PatchReport report;
  for (int i = 0; i < size; ++i) {
    const FactorRow row(factors, begin, i);
    for (int j = row.first; j < i; ++j) {
      const FactorRow above(factors, begin, j);
      const int first = larger(row.first, above.first);
      row[j] = (row[j] - denseDot(&row[first], &above[first], j - first)) * above[j];
    }
    const double pivot = row[i] - denseDot(row.values, row.values, i - row.first);
    const bool isSized = diagonal[i] > leastDiagonal * largest;
    double scale = diagonal[i];
    if (isSized && rule.judgesVector && fabs(pivot) > rule.tolerance * scale && pivot < surePivot * scale) {
      scale = diagonalEnergy(factors, begin, i, diagonal);
      if (-pivot < largestRounding * scale)
        report.shownRounding = larger(report.shownRounding, -pivot / scale);
    }
    row[i] = isSized && pivot > rule.tolerance * scale ? 1 / sqrt(pivot) : 0;
    if (diagonal[i] > 0 && fabs(pivot) <= rule.tolerance * scale) ++report.dropped;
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
      "KForm::factorisePatches::count", Range(0, patches.rows), KOKKOS_LAMBDA(int patch) {
        for (int m = patches.offsets(patch), place = 0; m < patches.offsets(patch + 1); ++m, ++place) {
          int first = place;
          for (int e = A.offsets(factors.members(m)); e < A.offsets(factors.members(m) + 1); ++e) {
            const int other = index.placeOf(patch, columns.global(A.columns(e)));
            if (other >= 0 && other < first) first = other;
          }
          factors.starts(m) = place - first + 1;
        }
      });
  factors.values = filled("patch factors", countsToOffsets(factors.starts), 0.0);
  const auto diagonals = allocate<double>("patch diagonals", count);
  int dropped = 0;
  double shown = 0;
  Kokkos::parallel_reduce(
      "KForm::factorisePatches::fill", Range(0, patches.rows),
      KOKKOS_LAMBDA(int patch, int& sum, double& most) {
        const int begin = patches.offsets(patch);
        const int size = patches.offsets(patch + 1) - begin;
        for (int place = 0; place < size; ++place) {
          const FactorRow row(factors, begin, place);
          const int i = factors.members(begin + place);
          for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
            const int other = index.placeOf(patch, columns.global(A.columns(e)));
            if (other >= 0 && other <= place) row[other] += A.values(e);
          }
        }
        const PatchReport report = factorise(factors, begin, size, rule, diagonals.data() + begin);
        sum += report.dropped;
        most = larger(most, report.shownRounding);
      },
      Kokkos::Sum<int>(dropped), Kokkos::Max<double>(shown));
  factors.dropped = dropped;
  factors.shownRounding = std::max(shown, 0.0);
  return factors;
}

void relaxPatches(const PatchFactors& factors, const Array<const int>& patches, const Sparse& A, int owned,
                  const Array<const double>& b, const Array<const double>& ghosts, const Array<double>& x) {
  Kokkos::parallel_for(
      "KForm::relaxPatches", Range(0, static_cast<int>(patches.size())), KOKKOS_LAMBDA(int p) {
        const int begin = factors.offsets(patches(p));
        const int size = factors.offsets(patches(p) + 1) - begin;
        double* const y = factors.work.data() + begin;
        for (int place = 0; place < size; ++place) {
          const int i = factors.members(begin + place);
          double residual = b(i);
          for (int e = A.offsets(i), end = A.offsets(i + 1); e < end; ++e) {
            const int j = A.columns(e);
            residual -= A.values(e) * (j < owned ? x(j) : ghosts(j - owned));
          }
          const FactorRow row(factors, begin, place);
          y[place] = (residual - denseDot(row.values, y + row.first, place - row.first)) * row[place];
        }
        for (int place = size - 1; place >= 0; --place) {
          const FactorRow row(factors, begin, place);
          const double change = y[place] * row[place];
          for (int j = row.first; j < place; ++j) y[j] -= row[j] * change;
          x(factors.members(begin + place)) += change;
        }
      });
}

}  // namespace KForm::Details::Kernels
