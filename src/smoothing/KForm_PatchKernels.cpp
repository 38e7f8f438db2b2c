#include "smoothing/KForm_PatchKernels.hpp"

#include <climits>

#include "base/KForm_Teams.hpp"
#include "linalg/KForm_Lanes.hpp"
#include "linalg/KForm_RoundingKernels.hpp"

namespace KForm::Details::Kernels {
namespace {

/// A thread is worth starting for so many patches.
constexpr int fewestPatches = 8;
constexpr int outsidePatch = INT_MAX;

/// How many of the keys from `begin` to `end` come before key m. Equal ones keep their order.
KOKKOS_FORCEINLINE_FUNCTION int rankOf(const int* keys, int begin, int end, int m) {
  const int own = keys[m];
  int rank = 0;
  for (int other = begin; other < m; ++other) rank += keys[other] <= own ? 1 : 0;
  for (int other = m + 1; other < end; ++other) rank += keys[other] < own ? 1 : 0;
  return rank;
}

/// Where the key stands among those from `low` to `high`, which ascend. -1 if it does not.
template <class Keys, class Key>
KOKKOS_FORCEINLINE_FUNCTION int searched(const Keys& keys, int low, int high, Key key) {
  while (low < high) {
    const int middle = low + (high - low) / 2;
    if (keys(middle) == key) return middle;
    (keys(middle) < key ? low : high) = keys(middle) < key ? middle + 1 : middle;
  }
  return -1;
}

/// Finds the place of a column in a patch's factor. The device searches each patch's sorted columns. On the
/// host, each block has a table of all columns.
struct PatchIndex {
  Array<int> sorted;
  Array<int> places;
  Array<int> tables;
  std::size_t width;

  /// Calls work(placeOf), where placeOf(column) is a place or outsidePatch.
  template <class Work>
  KOKKOS_FORCEINLINE_FUNCTION void with(const Team& /*team*/, const PatchFactors& factors, int patch,
                                        int /*block*/, const Work& work) const {
    work([&](int column) {
      const int found = searched(sorted, factors.offsets(patch), factors.offsets(patch + 1), column);
      return found < 0 ? outsidePatch : places(found);
    });
  }

  template <class Work>
  KOKKOS_FORCEINLINE_FUNCTION void with(const Solo& /*team*/, const PatchFactors& factors, int patch,
                                        int block, const Work& work) const {
    int* const table = tables.data() + block * width + 1;  // A member's column may be -1.
    const int begin = factors.offsets(patch);
    const int end = factors.offsets(patch + 1);
    for (int m = begin; m < end; ++m) table[factors.columns(m)] = m - begin;
    work([&](int column) { return table[column]; });
    for (int m = begin; m < end; ++m) table[factors.columns(m)] = outsidePatch;
  }
};

/// Orders the members, and counts the entries of their rows in the factor. Short rows of A come first. They
/// are the unknowns inside cells, which make no fill between the cells.
struct PatchLayout {
  Sparse patches;
  Numbering rows;
  Sparse A;
  Numbering columns;
  PatchFactors factors;
  PatchIndex index;

  template <class Member>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Member& team, int patch, int block) const {
    const int begin = patches.offsets(patch);
    const int end = patches.offsets(patch + 1);
    int* const lengths = factors.starts.data();
    together(team, begin, end,
             [&](int m) { lengths[m] = A.offsets(patches.columns(m) + 1) - A.offsets(patches.columns(m)); });
    together(team, begin, end, [&](int m) {
      const int place = begin + rankOf(lengths, begin, end, m);
      const int i = factors.members(place) = patches.columns(m);
      const int ghost = i < rows.owned ? 0
                                       : searched(columns.ghosts, 0, static_cast<int>(columns.ghosts.size()),
                                                  rows.global(i));
      factors.columns(place) = i < rows.owned ? i : (ghost < 0 ? -1 : columns.owned + ghost);
    });
    together(team, begin, index.sorted.size() > 0 ? end : begin, [&](int m) {
      const int place = begin + rankOf(factors.columns.data(), begin, end, m);
      index.sorted(place) = factors.columns(m);
      index.places(place) = m - begin;
    });
    index.with(team, factors, patch, block, [&](const auto& placeOf) {
      together(team, begin, end, [&](int m) {
        int first = m - begin;
        for (int e = A.offsets(factors.members(m)), last = A.offsets(factors.members(m) + 1); e < last; ++e) {
          const int other = placeOf(A.columns(e));
          first = other < first ? other : first;
        }
        lengths[m] = m - begin - first + 1;
      });
    });
  }
};

/// Pivot i is the energy of a vector that is 1 at member i and zero after it. Returns the energy that the
/// diagonal alone gives that vector.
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
  double shownRounding = 0;
  bool fitsSingles = true;
};

/// The factorisation takes so many columns at a time, as the lanes of the rows below them.
constexpr int panelWidth = 8;
using PanelRow = Pack<panelWidth>;

/// Factorises the patch's rows from `from` to `to`, whose columns before `from` are final.
template <class Member>
KOKKOS_INLINE_FUNCTION void factorisePanel(const Member& team, const PatchFactor<double>& factor, int from,
                                           int to, PivotRule rule, const double* diagonal, double largest,
                                           double* work, PatchReport& report) {
  // Rounding would have to grow by 1e12 within a patch to make a pivot above this share of its diagonal.
  constexpr double surePivot = 1e-4;
  // The diagonal of a basis function that is a gradient may itself be rounding.
  constexpr double leastDiagonal = 1e-20;
  // Rounding a factor changes the solve by 6e-8 over the root of its least pivot's share, which is then 0.2%.
  constexpr double singlesPivot = 1e-9;
  constexpr double singlesRange = 1e50;
  for (int i = from; i < to; ++i) {
    const auto row = factor.row(i);
    const double pivot =
        row[i] - sumOf(team, i - row.first, [&](int j) { return row.values[j] * row.values[j]; });
    const bool isSized = diagonal[i] > leastDiagonal * largest;
    double scale = diagonal[i];
    if (isSized && rule.judgesVector && fabs(pivot) > rule.tolerance * scale && pivot < surePivot * scale) {
      scale = diagonalEnergy(team, factor, work, i, diagonal);
      if (-pivot < largestRounding * scale)
        report.shownRounding = larger(report.shownRounding, -pivot / scale);
    }
    const bool isKept = isSized && pivot > rule.tolerance * scale;
    once(team, [&] { row[i] = isKept ? 1 / sqrt(pivot) : 0; });
    if (isKept && (pivot < singlesPivot * scale || pivot < 1 / singlesRange || diagonal[i] > singlesRange))
      report.fitsSingles = false;
    if (diagonal[i] > 0 && fabs(pivot) <= rule.tolerance * scale) ++report.dropped;
    together(team, i + 1, to, [&](int k) {
      const auto below = factor.row(k);
      if (below.first > i) return;
      const int first = larger(row.first, below.first);
      const double* const a = &row[first];
      const double* const b = &below[first];
      below[i] = (below[i] - sumOf(i - first, [&](int j) { return a[j] * b[j]; })) * row[i];
    });
  }
}

/// Makes the columns of the whole panel that begins at `from` final in the rows below it. `panel` is room for
/// a PanelRow for each member.
template <class Member>
KOKKOS_FORCEINLINE_FUNCTION void eliminatePanel(const Member& team, const PatchFactor<double>& factor,
                                                int from, int size, double* panel) {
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
  together(team, to, size, [&](int k) {
    const auto row = factor.row(k);
    if (row.first >= to) return;
    // The sums gather in the panel's own room for this row, which is free. In a variable, GCC would shuffle
    // their lanes in each turn.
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

struct PatchFactorisation {
  Sparse A;
  PatchFactors factors;
  PatchIndex index;
  PivotRule rule;
  Array<double>
      scratch;  // For each member its diagonal entry and a PanelRow. A block reuses that of its first patch.
  Blocks blocks;
  Array<double> drafts;  // Room for the largest factor in each block of the host path.
  Array<double> totals;  // The dropped members, and minus the rounding.

  template <class Member>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Member& team, int patch, int block) const {
    const int begin = factors.offsets(patch);
    const int size = factors.offsets(patch + 1) - begin;
    const std::size_t room = std::is_same_v<Member, Solo> ? factors.offsets(blocks.begin(block)) : begin;
    const int start = factors.starts(begin);
    const bool isDraft = drafts.size() > 0;
    const PatchFactor<double> factor{
        isDraft ? drafts.data() + drafts.size() / blocks.count * block : factors.doubles.data() + start,
        &factors.starts(begin)};
    double* const panel = scratch.data() + room * (panelWidth + 1);
    double* const diagonal = panel + static_cast<std::size_t>(size) * panelWidth;
    index.with(team, factors, patch, block, [&](const auto& placeOf) {
      together(team, 0, size, [&](int place) {
        const auto row = factor.row(place);
        const int i = factors.members(begin + place);
        for (int j = row.first; j <= place; ++j) row[j] = 0;
        // The entries beyond the factor's row go to a spare place, which needs no branch.
        for (int e = A.offsets(i), last = A.offsets(i + 1); e < last; ++e) {
          const int other = placeOf(A.columns(e));
          *(other <= place ? row.values + (other - row.first) : diagonal + place) = A.values(e);
        }
        diagonal[place] = row[place];
      });
    });
    double largest = 0;
    for (int i = 0; i < size; ++i) largest = larger(largest, diagonal[i]);
    PatchReport report;
    for (int from = 0; from < size; from += panelWidth) {
      const bool isLast = from + panelWidth >= size;
      factorisePanel(team, factor, from, isLast ? size : from + panelWidth, rule, diagonal, largest, panel,
                     report);
      if (!isLast) eliminatePanel(team, factor, from, size, panel);
    }
    const int entries = isDraft ? factors.starts(begin + size) - start : 0;
    if (report.fitsSingles) {
      together(team, 0, entries, [&](int e) {
        factors.singles(start + e) =
            fabs(factor.values[e]) < FLT_MIN ? 0 : static_cast<float>(factor.values[e]);
      });
    } else {
      together(team, 0, entries, [&](int e) { factors.doubles(start + e) = factor.values[e]; });
    }
    once(team, [&] {
      factors.isSingle(patch) = isDraft && report.fitsSingles ? 1 : 0;
      addShared<double>(totals(0), report.dropped);
      lowerShared(totals(1), -report.shownRounding);
    });
  }
};

std::size_t largestFactor(const PatchFactors& factors) {
  int largest = 0;
  Kokkos::parallel_reduce(
      "KForm::largestFactor", items(static_cast<int>(factors.isSingle.size())),
      KOKKOS_LAMBDA(int patch, int& most) {
        most =
            larger(most, factors.starts(factors.offsets(patch + 1)) - factors.starts(factors.offsets(patch)));
      },
      Kokkos::Max<int>(largest));
  return std::max(largest, 0);
}

}  // namespace

PatchFactors factorisePatches(const Sparse& patches, const Numbering& rows, const Sparse& A,
                              const Numbering& columns, PivotRule rule) {
  const std::size_t count = patches.entries();
  const Blocks blocks = blocksFor(patches.rows, fewestPatches);
  PatchFactors factors{patches.offsets,
                       allocate<int>("members", count),
                       allocate<int>("columns of the members", count),
                       allocate<int>("starts", count + 1),
                       {},
                       {},
                       allocate<int>("is single", patches.rows),
                       allocate<double>("patch work", count)};
  const std::size_t width = onDevicePath() ? 0 : columns.size() + 1;
  const std::size_t searches = onDevicePath() ? count : 0;
  const PatchIndex index{allocate<int>("sorted columns", searches), allocate<int>("places", searches),
                         filled("tables of places", blocks.count * width, outsidePatch), width};
  forEachWithTeam("KForm::factorisePatches::layout", blocks,
                  PatchLayout{patches, rows, A, columns, factors, index});
  factors.doubles = allocate<double>("patch factors", countsToOffsets(factors.starts));
  factors.singles = allocate<float>("patch factors", onDevicePath() ? 0 : factors.doubles.size());
  const auto drafts = allocate<double>("drafts", onDevicePath() ? 0 : blocks.count * largestFactor(factors));
  const auto totals = filled("totals", 2, 0.0);
  forEachWithTeam(
      "KForm::factorisePatches", blocks,
      PatchFactorisation{A, factors, index, rule, allocate<double>("panels", count * (panelWidth + 1)),
                         blocks, drafts, totals});
  const auto found = toHost(totals);
  factors.dropped = static_cast<int>(found[0]);
  factors.shownRounding = -found[1];
  return factors;
}

}  // namespace KForm::Details::Kernels
