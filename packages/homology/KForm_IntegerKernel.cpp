#include "homology/KForm_IntegerKernel.hpp"

#ifdef __NVCC__
// nvcc rewrites Boost's least 128-bit integer as a shift that the host's compiler refuses.
#include <boost/config.hpp>
#undef BOOST_HAS_INT128
#endif

// GCC takes the unused member of a union in Boost's integers for an uninitialised one.
#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <boost/multiprecision/cpp_int.hpp>
#pragma GCC diagnostic pop

#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "homology/KForm_Echelon.hpp"

namespace KForm::Details {
namespace {

using Rational =
    boost::multiprecision::number<boost::multiprecision::cpp_rational_backend, boost::multiprecision::et_off>;
using WholeRow = SparseRow<long long>;

/// Larger coefficients could overflow in a sum, so their rows are left to the elimination.
constexpr long long largestCoefficient = 1LL << 30;

/// A term in rational numbers takes as long as so many in whole ones.
constexpr std::size_t workOfARational = 16;

/// Writes each unknown as a combination of variables. It stops short once its work is above `mostWork`.
class Substitution {
 public:
  Substitution(const HostMatrix& D, const std::vector<int>& unknowns, std::size_t mostWork)
      : isPivot(D.rows),
        mostWork_(mostWork),
        D_(D),
        rowsOf_(transposed(D)),
        spans_(D.columns),
        isOpen_(D.columns),
        openInRow_(D.rows) {
    for (const int j : unknowns) isOpen_[j] = true;
    for (int i = 0; i < D.rows; ++i) {
      for (auto e = D.offsets[i]; e < D.offsets[i + 1]; ++e) openInRow_[i] += isOpen_[D.indices[e]] ? 1 : 0;
      if (openInRow_[i] == 1) ready_.push_back(i);
    }
    propagate();
    for (const int j : unknowns) {
      if (!isOpen_[j]) continue;
      settle(j, {{static_cast<int>(variables.size()), 1}});
      variables.push_back(j);
      propagate();
    }
  }

  /// Calls visit(variable, coefficient) for each term of an unknown.
  template <class Visit>
  void forEachTerm(int j, const Visit& visit) const {
    for (auto t = spans_[j].first; t < spans_[j].second; ++t) visit(terms_[t].first, terms_[t].second);
  }

  /// The row, in the variables. Unknowns that are still open count as zero.
  void sumOf(int i, WholeRow& sum) {
    sum.clear();
    for (auto e = D_.offsets[i]; e < D_.offsets[i + 1]; ++e) {
      const auto entry = static_cast<long long>(D_.values[e]);
      forEachTerm(D_.indices[e], [&](int variable, long long coefficient) {
        sum.emplace_back(variable, entry * coefficient);
      });
    }
    work += sum.size();
    collectTerms(sum);
  }

  std::vector<int> variables;  ///< The unknown that each stands for.
  std::vector<int> order;
  std::vector<bool> isPivot;
  std::size_t work = 0;  ///< The terms that have been summed.

 private:
  void settle(int j, const WholeRow& value) {
    spans_[j] = {terms_.size(), terms_.size() + value.size()};
    terms_.insert(terms_.end(), value.begin(), value.end());
    isOpen_[j] = false;
    order.push_back(j);
    for (auto e = rowsOf_.offsets[j]; e < rowsOf_.offsets[j + 1]; ++e) {
      if (--openInRow_[rowsOf_.indices[e]] == 1) ready_.push_back(rowsOf_.indices[e]);
    }
  }

  /// Breadth first, which keeps the combinations short.
  void propagate() {
    const auto isLarge = [](const auto& term) { return std::abs(term.second) > largestCoefficient; };
    WholeRow value;
    for (; taken_ < ready_.size() && work <= mostWork_; ++taken_) {
      const int i = ready_[taken_];
      if (openInRow_[i] != 1) continue;
      auto e = D_.offsets[i];
      while (!isOpen_[D_.indices[e]]) ++e;
      sumOf(i, value);
      if (std::abs(D_.values[e]) != 1 || std::any_of(value.begin(), value.end(), isLarge)) continue;
      for (auto& term : value) term.second *= D_.values[e] > 0 ? -1 : 1;
      isPivot[i] = true;
      settle(D_.indices[e], value);
    }
  }

  std::size_t mostWork_;
  const HostMatrix& D_;
  HostMatrix rowsOf_;
  WholeRow terms_;
  std::vector<std::pair<std::size_t, std::size_t>> spans_;  // Of each unknown among the terms.
  std::vector<bool> isOpen_;
  std::vector<int> openInRow_;
  std::vector<int> ready_;
  std::size_t taken_ = 0;
};

/// A row for each variable and a column for each free one: the solutions of the relations, in whole numbers.
HostMatrix solutionsOf(const Echelon<Rational>& relations, int variables) {
  std::vector<SparseRow<Rational>> values(variables);
  std::vector<Rational> scales;  // The least common denominator of each solution.
  for (int v = 0; v < variables; ++v) {
    if (relations.endingIn(v).empty()) {
      values[v] = {{static_cast<int>(scales.size()), 1}};
      scales.emplace_back(1);
    }
    for (const auto& [earlier, factor] : relations.endingIn(v)) {
      for (std::size_t t = 0; earlier != v && t < values[earlier].size(); ++t)
        values[v].emplace_back(values[earlier][t].first, -factor * values[earlier][t].second);
    }
    collectTerms(values[v]);
    for (const auto& [solution, value] : values[v]) scales[solution] *= denominator(value * scales[solution]);
  }
  HostMatrix solutions;
  solutions.columns = static_cast<int>(scales.size());
  for (const auto& row : values) {
    for (const auto& [solution, value] : row)
      solutions.append(solution, numerator(value * scales[solution]).convert_to<double>());
    solutions.endRow();
  }
  return solutions;
}

}  // namespace

IntegerKernel integerKernel(const HostMatrix& D, const std::vector<int>& unknowns) {
  return integerKernelWithin(SIZE_MAX, D, unknowns).value_or(IntegerKernel());
}

std::optional<IntegerKernel> integerKernelWithin(std::size_t mostWork, const HostMatrix& D,
                                                 const std::vector<int>& unknowns) {
  Substitution substitution(D, unknowns, mostWork);
  if (substitution.work > mostWork) return std::nullopt;
  const int variables = static_cast<int>(substitution.variables.size());
  IntegerKernel kernel{{}, {}, std::move(substitution.isPivot), std::move(substitution.order)};

  Echelon<Rational> relations(variables);
  WholeRow sum;
  for (int i = 0; i < D.rows && relations.rank() < variables; ++i) {
    if (kernel.isPivot[i]) continue;
    substitution.sumOf(i, sum);
    if (!sum.empty()) kernel.isPivot[i] = relations.add({sum.begin(), sum.end()});
    if (substitution.work + workOfARational * relations.work() > mostWork) return std::nullopt;
  }
  for (int v = 0; v < variables; ++v) {
    if (relations.endingIn(v).empty()) kernel.freeUnknowns.push_back(substitution.variables[v]);
  }

  kernel.basis.columns = variables;
  for (int j = 0; j < D.columns; ++j) {
    substitution.forEachTerm(j, [&](int variable, long long coefficient) {
      kernel.basis.append(variable, static_cast<double>(coefficient));
    });
    kernel.basis.endRow();
  }
  if (relations.rank() > 0) kernel.basis = product(kernel.basis, solutionsOf(relations, variables));
  return kernel;
}

}  // namespace KForm::Details
