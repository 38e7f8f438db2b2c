#pragma once

// Gaussian elimination on sparse rows, in any exact arithmetic.

#include <algorithm>
#include <utility>
#include <vector>

namespace KForm::Details {

/// Pairs of a variable and its coefficient.
template <class Number>
using SparseRow = std::vector<std::pair<int, Number>>;

/// Sorts the terms, adds up those of one variable, and drops the zeros.
template <class Number>
void collectTerms(SparseRow<Number>& row) {
  std::sort(row.begin(), row.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
  auto kept = row.begin();
  for (auto next = row.begin(); next != row.end();) {
    auto term = std::move(*next++);
    for (; next != row.end() && next->first == term.first; ++next) term.second = term.second + next->second;
    if (!(term.second == Number(0))) *kept++ = std::move(term);
  }
  row.erase(kept, row.end());
}

/// Independent rows, of which no two end in the same variable.
template <class Number>
class Echelon {
 public:
  explicit Echelon(int variables) : rows_(variables) {}

  int rank() const { return rank_; }

  /// How many terms `add` has handled so far. Fill makes that grow faster than the rows.
  std::size_t work() const { return work_; }

  /// The row whose last coefficient is that of the variable, and is 1. Empty if the variable is free.
  const SparseRow<Number>& endingIn(int variable) const { return rows_[variable]; }

  /// What is left of a row once it ends in a free variable. Nothing is left of a combination of the rows.
  SparseRow<Number> reduced(SparseRow<Number> row) const {
    reduce(row);
    return row;
  }

  /// Returns false if the row is a combination of those before it.
  bool add(SparseRow<Number> row) {
    work_ += reduce(row);
    if (row.empty()) return false;
    const auto [last, factor] = row.back();
    const Number inverse = Number(1) / factor;
    for (auto& term : row) term.second = term.second * inverse;
    rows_[last] = std::move(row);
    ++rank_;
    return true;
  }

 private:
  /// Returns how many terms it has handled.
  std::size_t reduce(SparseRow<Number>& row) const {
    std::size_t terms = row.size();
    if (rank_ == static_cast<int>(rows_.size())) row.clear();
    for (collectTerms(row); !row.empty() && !rows_[row.back().first].empty(); collectTerms(row)) {
      const auto [last, factor] = row.back();
      for (const auto& [variable, coefficient] : rows_[last])
        row.emplace_back(variable, -factor * coefficient);
      terms += row.size();
    }
    return terms;
  }

  std::vector<SparseRow<Number>> rows_;
  int rank_ = 0;
  std::size_t work_ = 0;
};

}  // namespace KForm::Details
