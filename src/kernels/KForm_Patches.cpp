#include "kernels/KForm_Patches.hpp"

#include "kernels/KForm_Dense.hpp"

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

KOKKOS_INLINE_FUNCTION void factorise(const PatchFactors& factors, int begin, int size, double tolerance) {
  double largest = 0;
  for (int i = 0; i < size; ++i) largest = larger(largest, FactorRow(factors, begin, i)[i]);
  for (int i = 0; i < size; ++i) {
    const FactorRow row(factors, begin, i);
    for (int j = row.first; j < i; ++j) {
      const FactorRow above(factors, begin, j);
      const int first = larger(row.first, above.first);
      row[j] = (row[j] - denseDot(&row[first], &above[first], j - first)) * above[j];
    }
    const double pivot = row[i] - denseDot(row.values, row.values, i - row.first);
    // The diagonal of a basis function that is a gradient may itself be rounding.
    row[i] = pivot > tolerance * row[i] && row[i] > 1e-20 * largest ? 1 / sqrt(pivot) : 0;
  }
}

}  // namespace

PatchFactors factorisePatches(const Sparse& patches, const Numbering& rows, const Sparse& A,
                              const Numbering& columns, double tolerance) {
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
  Kokkos::parallel_for(
      "KForm::factorisePatches::fill", Range(0, patches.rows), KOKKOS_LAMBDA(int patch) {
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
        factorise(factors, begin, size, tolerance);
      });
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
