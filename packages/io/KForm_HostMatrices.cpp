#include "io/KForm_HostMatrices.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

#include "base/KForm_Pages.hpp"

namespace KForm::Details {
namespace {

using Entry = std::pair<int, double>;

/// Appends the entries as a row. Repeats are added in the order in which they come, which keeps the sum of
/// symmetric terms exactly symmetric.
void appendMerged(std::vector<Entry>::iterator begin, std::vector<Entry>::iterator end, bool keepZeros,
                  HostMatrix& matrix) {
  const auto byColumn = [](const Entry& a, const Entry& b) { return a.first < b.first; };
  if (!std::is_sorted(begin, end, byColumn)) std::stable_sort(begin, end, byColumn);
  while (begin != end) {
    auto [column, value] = *begin++;
    for (; begin != end && begin->first == column; ++begin) value += begin->second;
    if (keepZeros || value != 0) matrix.append(column, value);
  }
  matrix.endRow();
}

/// Most files list their entries row by row, and those need no second copy.
HostMatrix fromSortedTriplets(int rows, int columns, const std::vector<Triplet>& triplets) {
  HostMatrix matrix;
  matrix.columns = columns;
  reserveLarge(matrix.indices, triplets.size());
  reserveLarge(matrix.values, triplets.size());
  std::vector<Entry> row;
  for (auto next = triplets.begin(); matrix.rows < rows;) {
    row.clear();
    for (; next != triplets.end() && next->row == matrix.rows; ++next)
      row.emplace_back(next->column, next->value);
    appendMerged(row.begin(), row.end(), true, matrix);
  }
  return matrix;
}

}  // namespace

HostMatrix fromTriplets(int rows, int columns, const std::vector<Triplet>& triplets) {
  if (std::is_sorted(triplets.begin(), triplets.end(),
                     [](const Triplet& a, const Triplet& b) { return a.row < b.row; }))
    return fromSortedTriplets(rows, columns, triplets);
  std::vector<std::ptrdiff_t> starts(static_cast<std::size_t>(rows) + 2);
  for (const auto& triplet : triplets) ++starts[static_cast<std::size_t>(triplet.row) + 2];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Entry> entries;
  reserveLarge(entries, triplets.size());
  entries.resize(triplets.size());
  for (const auto& triplet : triplets) entries[starts[triplet.row + 1]++] = {triplet.column, triplet.value};

  HostMatrix matrix;
  matrix.columns = columns;
  reserveLarge(matrix.indices, entries.size());
  reserveLarge(matrix.values, entries.size());
  for (int i = 0; i < rows; ++i)
    appendMerged(entries.begin() + starts[i], entries.begin() + starts[i + 1], true, matrix);
  return matrix;
}

HostMatrix sum(const HostMatrix& A, const HostMatrix& B) {
  HostMatrix result;
  result.columns = A.columns;
  std::vector<Entry> row;
  for (int i = 0; i < A.rows; ++i) {
    row.clear();
    for (const HostMatrix* term : {&A, &B}) {
      for (auto e = term->offsets[i]; e < term->offsets[i + 1]; ++e)
        row.emplace_back(term->indices[e], term->values[e]);
    }
    appendMerged(row.begin(), row.end(), true, result);
  }
  return result;
}

HostMatrix scaled(HostMatrix A, double factor) {
  for (double& value : A.values) value *= factor;
  return A;
}

HostMatrix transposed(const HostMatrix& A) {
  HostMatrix result{A.columns, A.rows, std::vector<std::size_t>(static_cast<std::size_t>(A.columns) + 2),
                    std::vector<int>(A.indices.size()), std::vector<double>(A.values.size())};
  for (const int j : A.indices) ++result.offsets[static_cast<std::size_t>(j) + 2];
  std::partial_sum(result.offsets.begin(), result.offsets.end(), result.offsets.begin());
  for (int i = 0; i < A.rows; ++i) {
    for (auto e = A.offsets[i]; e < A.offsets[i + 1]; ++e) {
      const std::size_t place = result.offsets[A.indices[e] + 1]++;
      result.indices[place] = i;
      result.values[place] = A.values[e];
    }
  }
  result.offsets.pop_back();
  return result;
}

HostMatrix withoutZeros(const HostMatrix& A) {
  HostMatrix result;
  result.columns = A.columns;
  for (int i = 0; i < A.rows; ++i) {
    for (auto e = A.offsets[i]; e < A.offsets[i + 1]; ++e) {
      if (A.values[e] != 0) result.append(A.indices[e], A.values[e]);
    }
    result.endRow();
  }
  return result;
}

HostMatrix product(const HostMatrix& A, const HostMatrix& B) {
  HostMatrix result;
  result.columns = B.columns;
  std::vector<Entry> row;
  for (int i = 0; i < A.rows; ++i) {
    row.clear();
    for (auto e = A.offsets[i]; e < A.offsets[i + 1]; ++e) {
      const int k = A.indices[e];
      for (auto f = B.offsets[k]; f < B.offsets[k + 1]; ++f)
        row.emplace_back(B.indices[f], A.values[e] * B.values[f]);
    }
    appendMerged(row.begin(), row.end(), false, result);
  }
  return result;
}

Table product(const HostMatrix& A, const Table& X) {
  Table Y(A.rows, X.columns);
  for (int j = 0; j < X.columns; ++j) {
    for (int i = 0; i < A.rows; ++i) {
      for (auto e = A.offsets[i]; e < A.offsets[i + 1]; ++e) Y(i, j) += A.values[e] * X(A.indices[e], j);
    }
  }
  return Y;
}

Table dense(const HostMatrix& A) {
  Table table(A.rows, A.columns);
  for (int i = 0; i < A.rows; ++i) {
    for (auto e = A.offsets[i]; e < A.offsets[i + 1]; ++e) table(i, A.indices[e]) = A.values[e];
  }
  return table;
}

Table randomTable(int rows, int columns, unsigned seed) {
  Table table(rows, columns);
  std::mt19937_64 generator(seed);
  for (double& value : table.values) value = std::ldexp(static_cast<double>(generator() >> 11), -53);
  return table;
}

}  // namespace KForm::Details
