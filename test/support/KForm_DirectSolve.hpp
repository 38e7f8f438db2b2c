#pragma once

// An independent answer: LAPACK's dense LU, refined with residuals in extended precision.

#include <Teuchos_LAPACK.hpp>
#include <cmath>
#include <complex>

#include "io/KForm_HostProblem.hpp"
#include "support/KForm_Expectations.hpp"

namespace KForm::Testing {

inline double relativeError(Table actual, const Table& expected) {
  for (std::size_t i = 0; i < actual.values.size(); ++i) actual.values[i] -= expected.values[i];
  return std::sqrt(innerProduct(actual, actual) / innerProduct(expected, expected));
}

struct DirectSolution {
  Table x;
  double ownError = 0;  ///< Of the plain LU, against the refined solution.
};

/// For one right side. Rows that hold only their diagonal are solved apart, so their columns must be cleared.
inline DirectSolution solvedDirectly(const HostMatrix& A, const Table& b) {
  std::vector<int> places(A.rows, -1);
  int n = 0;
  for (int i = 0; i < A.rows; ++i) {
    if (A.offsets[i + 1] - A.offsets[i] > 1) places[i] = n++;
  }
  Table factors(n, n);
  for (int i = 0; i < A.rows; ++i) {
    for (auto e = A.offsets[i]; places[i] >= 0 && e < A.offsets[i + 1]; ++e)
      factors(places[i], places[A.indices[e]]) = A.values[e];
  }
  const Teuchos::LAPACK<int, double> lapack;
  std::vector<int> pivots(n);
  int info = 0;
  lapack.GETRF(n, n, factors.values.data(), n, pivots.data(), &info);

  const auto improved = [&](Table x) {
    std::vector<double> step(n);
    for (int i = 0; i < A.rows; ++i) {
      long double residual = b(i, 0);
      for (auto e = A.offsets[i]; e < A.offsets[i + 1]; ++e)
        residual -= static_cast<long double>(A.values[e]) * x(A.indices[e], 0);
      if (places[i] >= 0) step[places[i]] = static_cast<double>(residual);
    }
    lapack.GETRS('N', n, 1, factors.values.data(), n, pivots.data(), step.data(), n, &info);
    for (int i = 0; i < A.rows; ++i)
      x(i, 0) = places[i] < 0 ? b(i, 0) / A.values[A.offsets[i]] : x(i, 0) + step[places[i]];
    return x;
  };
  const Table plain = improved(Table(A.rows, 1));
  const Table refined = improved(improved(improved(plain)));
  return {refined, relativeError(plain, refined)};
}

inline DirectSolution solvedDirectly(const HostProblem& problem, const Table& b) {
  if (!problem.isComplex()) return solvedDirectly(problem.A, b);
  // The constrained rows stay out of the dense matrix, and are divided by their complex entry afterwards.
  HostMatrix B = problem.imaginary;
  std::vector<double> ratios(B.rows);
  for (int i = 0; i < B.rows; ++i) {
    if (B.offsets[i + 1] - B.offsets[i] == 1 && problem.A.offsets[i + 1] - problem.A.offsets[i] == 1)
      ratios[i] = std::exchange(B.values[B.offsets[i]], 0) / problem.A.values[problem.A.offsets[i]];
  }
  DirectSolution solution = solvedDirectly(realForm(problem.A, withoutZeros(B)), b);
  for (int i = 0; i < B.rows; ++i) {
    const auto value =
        std::complex(solution.x(2 * i, 0), solution.x(2 * i + 1, 0)) / std::complex(1.0, ratios[i]);
    solution.x(2 * i, 0) = value.real();
    solution.x(2 * i + 1, 0) = value.imag();
  }
  return solution;
}

}  // namespace KForm::Testing
