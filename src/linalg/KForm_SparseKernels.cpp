#include "linalg/KForm_SparseKernels.hpp"

#include "base/KForm_Loops.hpp"
#include "linalg/host/KForm_TransposeKernels.hpp"

namespace KForm::Details::Kernels {
namespace {

/// How many of the ascending keys are below the given one.
template <class Key>
KOKKOS_FORCEINLINE_FUNCTION int countLower(const Key* keys, int count, Key key) {
  int low = 0;
  for (int high = count; low < high;) {
    const int middle = low + (high - low) / 2;
    if (keys[middle] < key) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

/// The number of nonzero values in each row, or in each lane of each row.
Array<int> countNonzeros(const Sparse& matrix, int rowLanes, int atLeast) {
  const int rows = matrix.rows * rowLanes;
  const auto lanes = static_cast<std::size_t>(matrix.lanes);
  auto counts = allocate<int>("offsets", rows + 1);
  Kokkos::parallel_for(
      "KForm::countNonzeros", items(rows), KOKKOS_LAMBDA(int u) {
        const int i = u / rowLanes;
        int count = 0;
        for (std::size_t v = matrix.offsets(i) * lanes + u % rowLanes; v < matrix.offsets(i + 1) * lanes;
             v += rowLanes) {
          count += matrix.values(v) != 0 ? 1 : 0;
        }
        counts(u) = larger(count, atLeast);
      });
  return counts;
}

/// Merge-sorts distinct keys within the rows of a pattern, and overwrites `keys`. Key k is in row
/// rowOfKey[k]. Each pass merges four sorted runs: a key's position in the merged run is the number of lower
/// keys in the four.
Array<int> sortedWithinRows(Array<int> keys, const Sparse& pattern, const Array<const int>& rowOfKey) {
  constexpr int ways = 4;
  const int longest = longestRow(pattern);
  auto merged = allocate<int>("merged keys", longest > 1 ? keys.size() : 0);
  for (long long run = 1; run < longest; run *= ways) {
    Kokkos::parallel_for(
        "KForm::sortedWithinRows", items(static_cast<int>(keys.size())), KOKKOS_LAMBDA(int place) {
          const int key = keys(place);
          const int begin = pattern.offsets(rowOfKey(key));
          const int end = pattern.offsets(rowOfKey(key) + 1);
          const long long first = begin + (place - begin) / (ways * run) * (ways * run);
          auto target = static_cast<int>(first);
          for (long long from = first; from < end && from < first + ways * run; from += run)
            target += countLower(&keys(from), static_cast<int>(end - from < run ? end - from : run), key);
          merged(target) = key;
        });
    std::swap(keys, merged);
  }
  return keys;
}

}  // namespace

Sparse selection(const Array<int>& columns) {
  const int rows = static_cast<int>(columns.size());
  return {rows, 1, sequence(rows + 1), columns, filled("ones", rows, 1.0)};
}

Sparse transpose(const Context& context, const Sparse& matrix, int columns) {
  if (!context.onDevicePath()) return Host::transpose(matrix, columns);
  const auto counts = filled("offsets", columns + 1, 0);
  const auto places = allocate<int>("places", matrix.entries());
  Kokkos::parallel_for(
      "KForm::transpose::count", items(matrix.entries()),
      KOKKOS_LAMBDA(int e) { places(e) = addShared(counts(matrix.columns(e)), 1); });
  auto result = Sparse::fromCounts(counts, matrix.lanes);
  const auto sources = allocate<int>("sources", matrix.entries());
  const auto& rowOfEntry = places;  // Reuses the array: each place is read before it is overwritten.
  Kokkos::parallel_for(
      "KForm::transpose::list", items(matrix.rows), KOKKOS_LAMBDA(int i) {
        for (int e = matrix.offsets(i); e < matrix.offsets(i + 1); ++e) {
          sources(result.offsets(matrix.columns(e)) + places(e)) = e;
          rowOfEntry(e) = i;
        }
      });
  // The atomic counts order the entries at random. Sorting makes the result reproducible.
  const auto sorted = sortedWithinRows(sources, result, matrix.columns);
  const auto lanes = static_cast<std::size_t>(matrix.lanes);
  Kokkos::parallel_for(
      "KForm::transpose::fill", items(matrix.entries()), KOKKOS_LAMBDA(int target) {
        const int e = sorted(target);
        result.columns(target) = rowOfEntry(e);
        for (std::size_t l = 0; l < lanes; ++l)
          result.values(target * lanes + l) = matrix.values(e * lanes + l);
      });
  return result;
}

int longestRow(const Sparse& matrix) {
  int longest = 0;
  Kokkos::parallel_reduce(
      "KForm::longestRow", items(matrix.rows),
      KOKKOS_LAMBDA(int i, int& result) {
        result = larger(result, matrix.offsets(i + 1) - matrix.offsets(i));
      },
      Kokkos::Max<int>(longest));
  return std::max(longest, 0);
}

Sparse withoutZeros(const Sparse& matrix, double tolerance, double least) {
  const auto negligibleIn = KOKKOS_LAMBDA(int i) {
    double largest = 0;
    for (int e = matrix.offsets(i); tolerance > 0 && e < matrix.offsets(i + 1); ++e)
      largest = larger(largest, fabs(matrix.values(e)));
    return larger(least, tolerance * largest);
  };
  const auto counts = allocate<int>("offsets", matrix.rows + 1);
  Kokkos::parallel_for(
      "KForm::withoutZeros::count", items(matrix.rows), KOKKOS_LAMBDA(int i) {
        const double negligible = negligibleIn(i);
        int count = 0;
        for (int e = matrix.offsets(i); e < matrix.offsets(i + 1); ++e)
          count += fabs(matrix.values(e)) <= negligible ? 0 : 1;
        counts(i) = count;
      });
  auto result = Sparse::fromCounts(counts, 1);
  Kokkos::parallel_for(
      "KForm::withoutZeros::fill", items(matrix.rows), KOKKOS_LAMBDA(int i) {
        const double negligible = negligibleIn(i);
        int next = result.offsets(i);
        for (int e = matrix.offsets(i); e < matrix.offsets(i + 1); ++e) {
          if (fabs(matrix.values(e)) <= negligible) continue;
          result.columns(next) = matrix.columns(e);
          result.values(next++) = matrix.values(e);
        }
      });
  return result;
}

GlobalRows globalRows(const Sparse& matrix, const Array<const int>& rows, const Numbering& numbering) {
  const int count = static_cast<int>(rows.size());
  const auto counts = allocate<int>("offsets", count + 1);
  Kokkos::parallel_for(
      "KForm::globalRows::count", items(count),
      KOKKOS_LAMBDA(int r) { counts(r) = matrix.offsets(rows(r) + 1) - matrix.offsets(rows(r)); });
  auto result = GlobalRows::fromCounts(counts, matrix.lanes);
  const auto lanes = static_cast<std::size_t>(matrix.lanes);
  Kokkos::parallel_for(
      "KForm::globalRows::fill", items(count), KOKKOS_LAMBDA(int r) {
        int source = matrix.offsets(rows(r));
        for (int e = result.offsets(r); e < result.offsets(r + 1); ++e, ++source) {
          result.columns(e) = numbering.global(matrix.columns(source));
          for (std::size_t l = 0; l < lanes; ++l) {
            result.values(e * lanes + l) = matrix.values(source * lanes + l);
          }
        }
      });
  return result;
}

template <class Index>
CompressedRows<Index, double> stack(const CompressedRows<Index, double>& top,
                                    const CompressedRows<Index, double>& bottom) {
  const int rows = top.rows + bottom.rows;
  const int shift = top.entries();
  const auto offsets = allocate<int>("offsets", rows + 1);
  Kokkos::parallel_for(
      "KForm::stack", items(rows + 1), KOKKOS_LAMBDA(int i) {
        offsets(i) = i < top.rows ? top.offsets(i) : shift + bottom.offsets(i - top.rows);
      });
  return {rows, top.lanes, offsets, concatenate<Index>(top.columns, bottom.columns),
          concatenate<double>(top.values, bottom.values)};
}
template Sparse stack(const Sparse&, const Sparse&);
template GlobalRows stack(const GlobalRows&, const GlobalRows&);

Sparse firstRows(const Sparse& matrix, int rows) {
  const std::size_t entries = toHost(slice(matrix.offsets, rows, rows + 1)).front();
  return {rows, matrix.lanes, slice(matrix.offsets, 0, rows + 1), slice(matrix.columns, 0, entries),
          slice(matrix.values, 0, entries * matrix.lanes)};
}

Sparse withRowsReplaced(const Sparse& matrix, const Array<const int>& rows, const Sparse& replacements) {
  const auto sources = filled("sources", matrix.rows, -1);
  Kokkos::parallel_for(
      "KForm::withRowsReplaced::mark", items(replacements.rows),
      KOKKOS_LAMBDA(int r) { sources(rows(r)) = r; });
  const auto counts = allocate<int>("offsets", matrix.rows + 1);
  Kokkos::parallel_for(
      "KForm::withRowsReplaced::count", items(matrix.rows), KOKKOS_LAMBDA(int i) {
        const int* const bounds = sources(i) < 0 ? &matrix.offsets(i) : &replacements.offsets(sources(i));
        counts(i) = bounds[1] - bounds[0];
      });
  auto result = Sparse::fromCounts(counts, matrix.lanes);
  const auto lanes = static_cast<std::size_t>(matrix.lanes);
  forEachRow(
      "KForm::withRowsReplaced::fill", matrix.rows, KOKKOS_LAMBDA(int i) {
        const Sparse& source = sources(i) < 0 ? matrix : replacements;
        const std::size_t from = source.offsets(sources(i) < 0 ? i : sources(i));
        const std::size_t to = result.offsets(i);
        const std::size_t count = result.offsets(i + 1) - to;
        for (std::size_t e = 0; e < count; ++e) result.columns(to + e) = source.columns(from + e);
        for (std::size_t v = 0; v < count * lanes; ++v)
          result.values(to * lanes + v) = source.values(from * lanes + v);
      });
  return result;
}

Array<GlobalIndex> usedGhosts(const Array<const int>& columns, const Numbering& numbering) {
  const auto isUsed = filled("is used", numbering.ghosts.size(), 0);
  Kokkos::parallel_for(
      "KForm::usedGhosts::mark", items(static_cast<int>(columns.size())), KOKKOS_LAMBDA(int e) {
        if (columns(e) >= numbering.owned) isUsed(columns(e) - numbering.owned) = 1;
      });
  const auto places = nonzeroIndices(isUsed);
  auto used = allocate<GlobalIndex>("used ghosts", places.size());
  Kokkos::parallel_for(
      "KForm::usedGhosts::fill", items(static_cast<int>(places.size())),
      KOKKOS_LAMBDA(int g) { used(g) = numbering.ghosts(places(g)); });
  return used;
}

Array<GlobalIndex> foreignIndices(const Array<const GlobalIndex>& indices, GlobalIndex first, int owned) {
  const auto isForeign = allocate<int>("is foreign", indices.size());
  Kokkos::parallel_for(
      "KForm::foreignIndices::mark", items(static_cast<int>(indices.size())),
      KOKKOS_LAMBDA(int i) { isForeign(i) = indices(i) < first || indices(i) >= first + owned ? 1 : 0; });
  const auto positions = nonzeroIndices(isForeign);
  auto foreign = allocate<GlobalIndex>("foreign indices", positions.size());
  Kokkos::parallel_for(
      "KForm::foreignIndices::fill", items(static_cast<int>(positions.size())),
      KOKKOS_LAMBDA(int i) { foreign(i) = indices(positions(i)); });
  return foreign;
}

Array<int> localIndices(const Array<const GlobalIndex>& indices, const Numbering& numbering) {
  auto local = allocate<int>("columns", indices.size());
  const int ghosts = static_cast<int>(numbering.ghosts.size());
  Kokkos::parallel_for(
      "KForm::localIndices", items(static_cast<int>(indices.size())), KOKKOS_LAMBDA(int i) {
        const GlobalIndex index = indices(i);
        if (index >= numbering.first && index < numbering.first + numbering.owned) {
          local(i) = static_cast<int>(index - numbering.first);
          return;
        }
        local(i) = numbering.owned + countLower(numbering.ghosts.data(), ghosts, index);
      });
  return local;
}

Array<int> renumbered(const Array<int>& indices, const Array<const int>& table) {
  int changes = 0;
  Kokkos::parallel_reduce(
      "KForm::renumbered::compare", items(static_cast<int>(table.size())),
      KOKKOS_LAMBDA(int i, int& sum) { sum += table(i) != i ? 1 : 0; }, changes);
  if (changes == 0) return indices;
  auto result = allocate<int>("columns", indices.size());
  Kokkos::parallel_for(
      "KForm::renumbered::fill", items(static_cast<int>(indices.size())),
      KOKKOS_LAMBDA(int e) { result(e) = table(indices(e)); });
  return result;
}

Sparse interleave(const Sparse& matrix, int rowLanes, const Array<const double>& spareDiagonal) {
  const int lanes = matrix.lanes;
  const bool hasSpare = spareDiagonal.size() > 0;
  auto result = Sparse::fromCounts(countNonzeros(matrix, rowLanes, hasSpare ? 1 : 0), 1);
  Kokkos::parallel_for(
      "KForm::interleave", items(result.rows), KOKKOS_LAMBDA(int u) {
        const int i = u / rowLanes;
        const int begin = result.offsets(u);
        int end = begin;
        const auto append = [&](int column, double value) {
          result.columns(end) = column;
          result.values(end++) = value;
        };
        for (int e = matrix.offsets(i); e < matrix.offsets(i + 1); ++e) {
          for (int lane = u % rowLanes; lane < lanes; lane += rowLanes) {
            const double value = matrix.values(static_cast<std::size_t>(e) * lanes + lane);
            if (value != 0) append(matrix.columns(e) * lanes + lane, value);
          }
        }
        if (hasSpare && end == begin) {
          append(u, spareDiagonal(u) > 0 ? spareDiagonal(u) : 1);
        }
      });
  return result;
}

GlobalRows rowsOfOneEntry(const Array<const double>& columns, const Array<const double>& isPresent,
                          int lanes) {
  const int rows = static_cast<int>(columns.size());
  const auto counts = allocate<int>("offsets", rows + 1);
  Kokkos::parallel_for(
      "KForm::rowsOfOneEntry::count", items(rows),
      KOKKOS_LAMBDA(int i) { counts(i) = isPresent(i) != 0 ? 1 : 0; });
  auto result = GlobalRows::fromCounts(counts, lanes);
  Kokkos::parallel_for(
      "KForm::rowsOfOneEntry::fill", items(rows), KOKKOS_LAMBDA(int i) {
        if (isPresent(i) != 0) result.columns(result.offsets(i)) = static_cast<GlobalIndex>(columns(i));
      });
  return result;
}

GlobalRows singleEntries(const Array<const double>& columns, const Array<const double>& values) {
  auto result = rowsOfOneEntry(columns, values, 1);
  Kokkos::parallel_for(
      "KForm::singleEntries", items(result.rows), KOKKOS_LAMBDA(int i) {
        if (values(i) != 0) result.values(result.offsets(i)) = values(i);
      });
  return result;
}

}  // namespace KForm::Details::Kernels
