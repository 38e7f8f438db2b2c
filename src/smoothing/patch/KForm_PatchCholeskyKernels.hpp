#pragma once

// The Cholesky factorisation A = L L^T of one patch by a team, in panels of columns. Pivoting stays within
// groups of members, and a member that depends on earlier ones is dropped. KForm_PatchKernels.hpp defines the
// terms.

#include "base/KForm_Teams.hpp"
#include "linalg/KForm_Lanes.hpp"
#include "precision/KForm_Rounding.hpp"
#include "smoothing/direct/KForm_Pivoting.hpp"
#include "smoothing/patch/KForm_PatchKernels.hpp"

namespace KForm::Details::Kernels {

/// A patch while it is factorised. The arrays have a value for each member.
struct OpenPatch {
  PatchFactor<double> factor;  ///< Holds the matrix at first.
  int size;
  int* members;
  int* columns;
  const double* groups;
  double* diagonal;
  double* remaining;  ///< The diagonal of the Schur complement, for the current group.
  double* panel;      ///< Room for a PanelRow for each member.
};

/// The first place after m, up to `end`, that is in another group.
KOKKOS_INLINE_FUNCTION int endOfGroup(const double* groups, int m, int end) {
  int next = m + 1;
  while (next < end && groups[next] == groups[m]) ++next;
  return next;
}

template <class Value>
KOKKOS_FORCEINLINE_FUNCTION void exchangeValues(Value& a, Value& b) {
  const Value before = a;
  a = b;
  b = before;
}

/// Pivot i equals v^T A v for the vector v of least energy with v[i] = 1 and v[j] = 0 for j > i. Returns v^T
/// diag(A) v, which the pivot's rounding scales with. y is scratch.
template <class Member>
KOKKOS_INLINE_FUNCTION double diagonalEnergy(const Member& team, const PatchFactor<double>& factor, double* y,
                                             int i, const double* diagonal) {
  const auto last = factor.row(i);
  together(team, 0, i, [&](int j) { y[j] = j < last.first ? 0 : last[j]; });
  double energy = diagonal[i];
  for (int place = i - 1; place >= 0; --place) {
    const auto row = factor.row(place);
    const double value = y[place] * row[place];
    if (value == 0) continue;
    together(team, row.first, place, [&](int j) { y[j] -= row[j] * value; });
    energy += value * value * diagonal[place];
  }
  return energy;
}

struct PatchReport {
  int dropped = 0;
  double observedRounding = 0;
  bool fitsSingles = true;
};

/// Whether a pivot lets its factor be held in single precision.
KOKKOS_INLINE_FUNCTION bool fitsSingles(double pivot, double scale, double diagonal) {
  // Single precision changes a solve by 6e-8 / sqrt(least pivot / scale), which is 0.2% at this limit.
  constexpr double singlesPivot = 1e-9;
  return pivot >= singlesPivot * scale && pivot >= FLT_MIN && diagonal <= FLT_MAX;
}

/// The number of columns in a panel. Each row below a panel updates these columns together, as lanes.
constexpr int panelWidth = 8;
using PanelRow = Pack<panelWidth>;

/// Exchanges the members i and k > i of one group, while the columns from i on are still those of the matrix.
template <class Member>
KOKKOS_INLINE_FUNCTION void exchangeMembers(const Member& team, const OpenPatch& patch, int i, int k) {
  const auto upper = patch.factor.row(i);
  const auto lower = patch.factor.row(k);
  once(team, [&] {
    exchangeValues(upper[i], lower[k]);
    exchangeValues(patch.members[i], patch.members[k]);
    exchangeValues(patch.columns[i], patch.columns[k]);
    exchangeValues(patch.diagonal[i], patch.diagonal[k]);
    exchangeValues(patch.remaining[i], patch.remaining[k]);
  });
  together(team, upper.first, i, [&](int j) { exchangeValues(upper[j], lower[j]); });
  together(team, i + 1, patch.size, [&](int j) {
    const auto row = patch.factor.row(j);
    if (j != k && row.first <= i) exchangeValues(row[i], j < k ? lower[j] : row[k]);
  });
}

/// Moves the member that bestPivot chooses from the rest of the group to position i.
template <class Member>
KOKKOS_INLINE_FUNCTION void choosePivot(const Member& team, const OpenPatch& patch, int i) {
  const int end = endOfGroup(patch.groups, i, patch.size);
  if (i == 0 || patch.groups[i - 1] != patch.groups[i]) {
    together(team, i, end, [&](int k) {
      const auto row = patch.factor.row(k);
      patch.remaining[k] =
          row[k] - sumOf(Solo(), i - row.first, [&](int j) { return row.values[j] * row.values[j]; });
    });
  }
  const int best = bestPivot(patch.remaining, patch.diagonal, i, end);
  if (best != i) exchangeMembers(team, patch, i, best);
}

/// Computes the columns [from, to) of L in the rows before `reach`, which is the end of a group. The earlier
/// columns must be complete.
template <class Member>
KOKKOS_INLINE_FUNCTION void factorisePanel(const Member& team, const OpenPatch& patch, int from, int to,
                                           int reach, PivotRule rule, double largest, PatchReport& report) {
  // A pivot above this share of its diagonal is not rounding, which would have to grow by 1e12 in a patch.
  constexpr double surePivot = 1e-4;
  const auto& factor = patch.factor;
  const double* const diagonal = patch.diagonal;
  for (int i = from; i < to; ++i) {
    choosePivot(team, patch, i);
    const auto row = factor.row(i);
    const double pivot =
        row[i] - sumOf(team, i - row.first, [&](int j) { return row.values[j] * row.values[j]; });
    // The diagonal of a basis function that is a gradient may itself be rounding.
    const bool isSized = diagonal[i] > importedRounding * importedRounding * largest;
    double scale = diagonal[i];
    if (isSized && rule.judgesVector && fabs(pivot) > rule.tolerance * scale && pivot < surePivot * scale) {
      scale = diagonalEnergy(team, factor, patch.panel, i, diagonal);
      if (-pivot < singleRounding * scale)
        report.observedRounding = larger(report.observedRounding, -pivot / scale);
    }
    const bool isKept = isSized && pivot > rule.tolerance * scale;
    once(team, [&] { row[i] = isKept ? 1 / sqrt(pivot) : 0; });
    if (isKept && !fitsSingles(pivot, scale, diagonal[i])) report.fitsSingles = false;
    if (diagonal[i] > 0 && fabs(pivot) <= rule.tolerance * scale) ++report.dropped;
    together(team, i + 1, reach, [&](int k) {
      const auto below = factor.row(k);
      if (below.first > i) return;
      const int first = larger(row.first, below.first);
      const double* const a = &row[first];
      const double* const b = &below[first];
      below[i] = (below[i] - sumOf(Solo(), i - first, [&](int j) { return a[j] * b[j]; })) * row[i];
      if (patch.groups[k] == patch.groups[i]) patch.remaining[k] -= below[i] * below[i];
    });
  }
}

/// Computes the panelWidth columns of L that begin at `from`, in the rows from `reach` on.
template <class Member>
KOKKOS_FORCEINLINE_FUNCTION void eliminatePanel(const Member& team, const OpenPatch& patch, int from,
                                                int reach) {
  const PatchFactor<double> factor = patch.factor;
  double* const panel = patch.panel;
  const int to = from + panelWidth;
  int first = from;
  double inverses[panelWidth];
  for (int l = 0; l < panelWidth; ++l) {
    const auto row = factor.row(from + l);
    first = row.first < first ? row.first : first;
    inverses[l] = row[from + l];
  }
  together(team, 0, panelWidth, [&](int l) {
    const auto row = factor.row(from + l);
    for (int j = first; j < to; ++j) panel[j * panelWidth + l] = j >= row.first && j < from + l ? row[j] : 0;
  });
  together(team, reach, patch.size, [&](int k) {
    const auto row = factor.row(k);
    if (row.first >= to) return;
    // The sums accumulate in this row's unused slot of the panel. In a local variable, GCC would shuffle
    // their lanes in each iteration.
    double* const known = panel + k * panelWidth;
    PanelRow().store(known, 0);
    const auto term = [&](int column) { return row[column] * PanelRow::load(panel, column); };
    const auto fourTerms = [&](int column) {
      return term(column) + term(column + 1) + term(column + 2) + term(column + 3);
    };
    int j = larger(first, row.first);
    for (; j + 8 <= from; j += 8)
      (PanelRow::load(known, 0) + (fourTerms(j) + fourTerms(j + 4))).store(known, 0);
    for (; j < from; ++j) (PanelRow::load(known, 0) + term(j)).store(known, 0);
    for (j = larger(from, row.first); j < to; ++j) {
      const double value = row[j] = (row[j] - known[j - from]) * inverses[j - from];
      (PanelRow::load(known, 0) + value * PanelRow::load(panel, j)).store(known, 0);
    }
  });
}

template <class Member>
KOKKOS_FORCEINLINE_FUNCTION PatchReport factorisePatch(const Member& team, const OpenPatch& patch,
                                                       PivotRule rule) {
  double largest = 0;
  for (int i = 0; i < patch.size; ++i) largest = larger(largest, patch.diagonal[i]);
  PatchReport report;
  for (int from = 0; from < patch.size; from += panelWidth) {
    const int to = from + panelWidth < patch.size ? from + panelWidth : patch.size;
    const int reach = endOfGroup(patch.groups, to - 1, patch.size);
    factorisePanel(team, patch, from, to, reach, rule, largest, report);
    if (reach < patch.size) eliminatePanel(team, patch, from, reach);
  }
  return report;
}

/// Replaces each band's diagonal block of L by its inverse X, by solving X L = I from the last column to the
/// first. `column` is scratch with a value for each member.
KOKKOS_INLINE_FUNCTION void invertBands(const Team& team, const PatchFactor<double>& factor, int size,
                                        double* column) {
  for (int j = size - 1; j >= 0; --j) {
    const int end = endOfBand(j, size);
    together(team, j + 1, end, [&](int i) { column[i] = factor.row(i)[j]; });
    together(team, j + 1, end, [&](int i) {
      const auto row = factor.row(i);
      row[j] = -factor.row(j)[j] * sumOf(i - j, [&](int k) { return row[j + 1 + k] * column[j + 1 + k]; });
    });
  }
}

}  // namespace KForm::Details::Kernels
