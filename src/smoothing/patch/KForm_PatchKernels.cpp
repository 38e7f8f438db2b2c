#include "smoothing/patch/KForm_PatchKernels.hpp"

#include <climits>

#include "smoothing/patch/KForm_ComplexPatchKernels.hpp"
#include "smoothing/patch/KForm_PatchCholeskyKernels.hpp"
#include "smoothing/patch/KForm_PatchOrderKernels.hpp"

namespace KForm::Details::Kernels {
namespace {

/// The fewest patches that are worth a thread.
constexpr int minPatches = 8;
constexpr int outsidePatch = INT_MAX;
/// Scratch for each member: a PanelRow, and its values of OpenPatch::diagonal and OpenPatch::remaining.
constexpr int scratchWidth = panelWidth + 2;

/// How many of the keys from `begin` to `end` come before key m. Equal ones keep their order.
template <class Key>
KOKKOS_FORCEINLINE_FUNCTION int rankOf(const Key* keys, int begin, int end, int m) {
  const Key own = keys[m];
  int rank = 0;
  for (int other = begin; other < m; ++other) rank += keys[other] <= own ? 1 : 0;
  for (int other = m + 1; other < end; ++other) rank += keys[other] < own ? 1 : 0;
  return rank;
}

/// The position of `key` among the ascending keys in [low, high), or -1 if it is missing.
template <class Keys, class Key>
KOKKOS_FORCEINLINE_FUNCTION int binarySearch(const Keys& keys, int low, int high, Key key) {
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
      const int found = binarySearch(sorted, factors.offsets(patch), factors.offsets(patch + 1), column);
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

/// Sorts each patch's members by group, on the host path in the order of GroupGraph, and counts the entries
/// of their rows in the factor. All rows of a group begin in the same column, at the start of some group, so
/// that pivoting can exchange them. On the device path, each row also reaches back to the start of its band.
struct PatchLayout {
  Sparse patches;
  Array<const double> groups;
  Numbering rows;
  Sparse A;
  Numbering columns;
  PatchFactors factors;
  PatchIndex index;

  /// For members that are sorted by their keys. A patch of too many groups stays so.
  KOKKOS_FUNCTION void reorderGroups(const Solo& team, int patch, int block) const {
    const int begin = patches.offsets(patch);
    const int size = patches.offsets(patch + 1) - begin;
    int* const members = factors.members.data() + begin;
    int* const ownColumns = factors.columns.data() + begin;
    int* const integers = factors.starts.data() + begin;
    double* const reals = factors.work.data() + begin;
    for (int m = 0; m < size; ++m) reals[m] = groups(members[m]);
    GroupGraph graph;
    int firsts[GroupGraph::maxGroups + 1] = {};
    for (int group = 0; firsts[group] < size; ++group) {
      if (group == GroupGraph::maxGroups) return;
      firsts[group + 1] = endOfGroup(reals, firsts[group], size);
      graph.append(firsts[group + 1] - firsts[group]);
      for (int m = firsts[group]; m < firsts[group + 1]; ++m) integers[m] = group;
    }
    index.with(team, factors, patch, block, [&](const auto& placeOf) {
      for (int m = 0; m < size; ++m) {
        for (int e = A.offsets(members[m]), last = A.offsets(members[m] + 1); e < last; ++e) {
          const int other = placeOf(A.columns(e));
          graph.link(integers[m], integers[other == outsidePatch ? m : other]);
        }
      }
    });
    int place = 0;
    graph.eliminate([&](int group) {
      for (int m = firsts[group]; m < firsts[group + 1]; ++m, ++place) {
        integers[place] = members[m];
        reals[place] = ownColumns[m];
      }
    });
    for (int m = 0; m < size; ++m) {
      members[m] = integers[m];
      ownColumns[m] = static_cast<int>(reals[m]);
    }
  }

  template <class Member>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Member& team, int patch, int block) const {
    const int begin = patches.offsets(patch);
    const int end = patches.offsets(patch + 1);
    int* const lengths = factors.starts.data();
    double* const keys = factors.work.data();
    together(team, begin, end, [&](int m) { keys[m] = groups(patches.columns(m)); });
    together(team, begin, end, [&](int m) {
      const int place = begin + rankOf(keys, begin, end, m);
      const int i = factors.members(place) = patches.columns(m);
      const int ghost =
          i < rows.owned
              ? 0
              : binarySearch(columns.ghosts, 0, static_cast<int>(columns.ghosts.size()), rows.global(i));
      factors.columns(place) = i < rows.owned ? i : (ghost < 0 ? -1 : columns.owned + ghost);
    });
    // A team gains little from short rows, and the graph is too large for the stack of a GPU's thread.
    if constexpr (std::is_same_v<Member, Solo> && runsOnHost) reorderGroups(team, patch, block);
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
        lengths[m] = first;
        keys[m] = groups(factors.members(m));
      });
    });
    together(team, begin, end, [&](int m) {
      if (m > begin && keys[m - 1] == keys[m]) return;
      const int last = endOfGroup(keys, m, end);
      int first = std::is_same_v<Member, Solo> ? m : m - (m - begin) % bandWidth;
      for (int k = m; k < last; ++k) first = begin + lengths[k] < first ? begin + lengths[k] : first;
      while (first > begin && keys[first - 1] == keys[first]) --first;
      for (int k = m; k < last; ++k) lengths[k] = k - first + 1;
    });
  }
};

struct PatchFactorisation {
  Sparse A;
  PatchFactors factors;
  PatchIndex index;
  PivotRule rule;
  Array<double> scratch;  // scratchWidth for each member. A block reuses that of its first patch.
  Blocks blocks;
  Array<double> drafts;  // Host path: each block's scratch for one factor in double precision.
  Array<double> totals;  // The number of dropped members, and -observedRounding.

  template <class Member>
  KOKKOS_FORCEINLINE_FUNCTION PatchReport factoriseComplex(const Member& team, int patch, int block,
                                                           double* values) const {
    const int begin = factors.offsets(patch);
    const int size = factors.offsets(patch + 1) - begin;
    const ComplexPatchFactor<double> factor(values, &factors.starts(begin), size);
    index.with(team, factors, patch, block, [&](const auto& placeOf) {
      together(team, 0, size, [&](int place) {
        const int i = factors.members(begin + place);
        for (int j = factor.real.row(place).first; j <= place; ++j) factor.set(place, j, Pair());
        for (int e = A.offsets(i), last = A.offsets(i + 1); e < last; ++e) {
          if (const int other = placeOf(A.columns(e)); other <= place)
            factor.set(place, other, Pair::load(A.values.data(), e));
        }
      });
    });
    return factorisePatch(team, factor, size, rule.tolerance);
  }

  template <class Member>
  KOKKOS_FORCEINLINE_FUNCTION PatchReport factoriseReal(const Member& team, int patch, int block,
                                                        double* values) const {
    const int begin = factors.offsets(patch);
    const int size = factors.offsets(patch + 1) - begin;
    const std::size_t room = std::is_same_v<Member, Solo> ? factors.offsets(blocks.begin(block)) : begin;
    const PatchFactor<double> factor{values, &factors.starts(begin)};
    double* const panel = scratch.data() + room * scratchWidth;
    double* const diagonal = panel + static_cast<std::size_t>(size) * panelWidth;
    index.with(team, factors, patch, block, [&](const auto& placeOf) {
      together(team, 0, size, [&](int place) {
        const auto row = factor.row(place);
        const int i = factors.members(begin + place);
        for (int j = row.first; j <= place; ++j) row[j] = 0;
        // Entries outside the factor's row land in diagonal[place], which is set below. That avoids a branch.
        for (int e = A.offsets(i), last = A.offsets(i + 1); e < last; ++e) {
          const int other = placeOf(A.columns(e));
          *(other <= place ? row.values + (other - row.first) : diagonal + place) = A.values(e);
        }
        diagonal[place] = row[place];
      });
    });
    const PatchReport report =
        factorisePatch(team,
                       {factor, size, factors.members.data() + begin, factors.columns.data() + begin,
                        factors.work.data() + begin, diagonal, diagonal + size, panel},
                       rule);
    if constexpr (!std::is_same_v<Member, Solo>) invertBands(team, factor, size, diagonal);
    return report;
  }

  template <class Member>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Member& team, int patch, int block) const {
    const int first = factors.starts(factors.offsets(patch));
    const std::size_t start = static_cast<std::size_t>(A.lanes) * first;
    const bool isDraft = drafts.size() > 0;
    double* const values =
        isDraft ? drafts.data() + drafts.size() / blocks.count * block : factors.doubles.data() + start;
    const PatchReport report = isComplex(A.lanes) ? factoriseComplex(team, patch, block, values)
                                                  : factoriseReal(team, patch, block, values);
    const int entries = isDraft ? A.lanes * (factors.starts(factors.offsets(patch + 1)) - first) : 0;
    if (report.fitsSingles) {
      together(team, 0, entries, [&](int e) {
        factors.singles(start + e) = fabs(values[e]) < FLT_MIN ? 0 : static_cast<float>(values[e]);
      });
    } else {
      together(team, 0, entries, [&](int e) { factors.doubles(start + e) = values[e]; });
    }
    once(team, [&] {
      factors.isSingle(patch) = isDraft && report.fitsSingles ? 1 : 0;
      addShared<double>(totals(0), report.dropped);
      lowerShared(totals(1), -report.observedRounding);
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

PatchFactors factorisePatches(const Context& context, const Sparse& patches,
                              const Array<const double>& groups, const Numbering& rows, const Sparse& A,
                              const Numbering& columns, PivotRule rule) {
  const std::size_t count = patches.entries();
  const Blocks blocks = blocksFor(context, patches.rows, minPatches);
  PatchFactors factors{patches.offsets,
                       allocate<int>("members", count),
                       allocate<int>("columns of the members", count),
                       allocate<int>("starts", count + 1),
                       {},
                       {},
                       allocate<int>("is single", patches.rows),
                       allocate<double>("patch work", 2 * count)};
  const std::size_t width = context.onDevicePath() ? 0 : columns.size() + 1;
  const std::size_t searches = context.onDevicePath() ? count : 0;
  const PatchIndex index{allocate<int>("sorted columns", searches), allocate<int>("places", searches),
                         filled("tables of places", blocks.count * width, outsidePatch), width};
  forEachWithTeam(context, "KForm::factorisePatches::layout", blocks,
                  PatchLayout{patches, groups, rows, A, columns, factors, index});
  factors.doubles =
      allocate<double>("patch factors", static_cast<std::size_t>(A.lanes) * countsToOffsets(factors.starts));
  factors.singles = allocate<float>("patch factors", context.onDevicePath() ? 0 : factors.doubles.size());
  const auto drafts = allocate<double>(
      "drafts", context.onDevicePath() ? 0 : largestFactor(factors) * A.lanes * blocks.count);
  const auto totals = filled("totals", 2, 0.0);
  forEachWithTeam(
      context, "KForm::factorisePatches", blocks,
      PatchFactorisation{A, factors, index, rule, allocate<double>("panels", count * scratchWidth), blocks,
                         drafts, totals});
  const auto found = toHost(totals);
  factors.dropped = static_cast<int>(found[0]);
  factors.observedRounding = -found[1];
  return factors;
}

}  // namespace KForm::Details::Kernels
