#include "solvers/recycling/KForm_SmallAlgebra.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace KForm::Details {
namespace {

std::complex<double> conjugateDot(const Coefficients& q, const Coefficients& x) {
  std::complex<double> sum = 0;
  for (std::size_t i = 0; i < std::min(q.size(), x.size()); ++i) sum += std::conj(q[i]) * x[i];
  return sum;
}

double lengthOf(const Coefficients& x) { return std::sqrt(conjugateDot(x, x).real()); }

void removeComponent(const Coefficients& unit, Coefficients& x) {
  const auto component = conjugateDot(unit, x);
  for (std::size_t i = 0; i < x.size(); ++i) x[i] -= component * unit[i];
}

}  // namespace

Coefficients adjointTimes(const CoefficientColumns& Q, const Coefficients& x) {
  Coefficients result(Q.size());
  for (std::size_t j = 0; j < Q.size(); ++j) result[j] = conjugateDot(Q[j], x);
  return result;
}

Coefficients times(const CoefficientColumns& A, const Coefficients& x) {
  Coefficients result(A.front().size());
  for (std::size_t j = 0; j < A.size(); ++j) {
    for (std::size_t i = 0; i < result.size(); ++i) result[i] += A[j][i] * x[j];
  }
  return result;
}

LeadingColumns leadingColumns(CoefficientColumns A, std::size_t most, double least) {
  LeadingColumns result;
  std::vector<double> lengths(A.size());
  while (result.Q.size() < std::min(most, A.size())) {
    std::transform(A.begin(), A.end(), lengths.begin(), lengthOf);
    const std::size_t pivot = std::max_element(lengths.begin(), lengths.end()) - lengths.begin();
    if (!(lengths[pivot] > least)) break;
    // What is left of a column is small, so its rounding is not orthogonal to the earlier ones.
    Coefficients q = std::exchange(A[pivot], {});
    for (const Coefficients& earlier : result.Q) removeComponent(earlier, q);
    const double length = lengthOf(q);
    for (auto& entry : q) entry /= length;
    for (Coefficients& column : A) removeComponent(q, column);
    result.chosen.push_back(pivot);
    result.Q.push_back(std::move(q));
  }
  return result;
}

Coefficients solvedOnLeadingColumns(const CoefficientColumns& A, const Coefficients& b, double least) {
  const auto [chosen, Q] = leadingColumns(A, A.size(), least);
  Coefficients rest = adjointTimes(Q, b);
  Coefficients y(A.size());
  for (std::size_t k = chosen.size(); k-- > 0;) {
    const Coefficients r = adjointTimes(Q, A[chosen[k]]);
    y[chosen[k]] = rest[k] / r[k];
    for (std::size_t i = 0; i < k; ++i) rest[i] -= r[i] * y[chosen[k]];
  }
  return y;
}

CoefficientColumns lowerTrapezoidal(CoefficientColumns Q) {
  for (std::size_t i = 0; i < Q.size(); ++i) {
    for (std::size_t j = i + 1; j < Q.size(); ++j) {
      // A Givens rotation of columns i and j.
      const double length = std::hypot(std::abs(Q[i][i]), std::abs(Q[j][i]));
      if (length == 0) continue;
      const auto cosine = Q[i][i] / length;
      const auto sine = Q[j][i] / length;
      for (std::size_t row = i; row < Q[i].size(); ++row) {
        const auto left = Q[i][row];
        Q[i][row] = std::conj(cosine) * left + std::conj(sine) * Q[j][row];
        Q[j][row] = row == i ? 0 : cosine * Q[j][row] - sine * left;
      }
    }
  }
  return Q;
}

}  // namespace KForm::Details
