#pragma once

// Eigenproblems, and their spectra by LAPACK's dense solver.

#include <Teuchos_LAPACK.hpp>

#include "mesh/KForm_MeshSource.hpp"
#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {

/// The problem's matrix is K. Both matrices are real forms if the problem is complex.
struct Cavity {
  HostProblem problem;
  HostMatrix M;
  std::vector<int> free;

  Cavity(HostProblem stiffness, HostMatrix mass) : problem(std::move(stiffness)), M(std::move(mass)) {
    const HostMatrix K = stiffnessMatrix();
    for (int i = 0; i < M.rows; ++i) {
      if (K.offsets[i + 1] - K.offsets[i] > 1 || M.offsets[i + 1] - M.offsets[i] > 1) free.push_back(i);
    }
  }

  Cavity(const Mesh& mesh, const std::string& system, const std::string& boundary = "all", int order = 0)
      : Cavity(meshProblem(mesh, {"", system, {}, {"0"}, {boundary}, 0, {}, order}),
               meshProblem(mesh, {"", system, {"0"}, {}, {boundary}, 0, {}, order}).A) {}

  HostMatrix stiffnessMatrix() const {
    return problem.isComplex() ? realForm(problem.A, problem.imaginary) : problem.A;
  }

  Table freeBlockOf(const HostMatrix& A) const {
    const int n = static_cast<int>(free.size());
    std::vector<int> places(A.rows, -1);
    for (int i = 0; i < n; ++i) places[free[i]] = i;
    Table block(n, n);
    for (int i = 0; i < n; ++i) {
      for (auto e = A.offsets[free[i]]; e < A.offsets[free[i] + 1]; ++e) {
        if (places[A.indices[e]] >= 0) block(i, places[A.indices[e]]) = A.values[e];
      }
    }
    return block;
  }

  /// The eigenvalues that are not zero, in rising order, and those of complex modes once.
  std::vector<double> spectrum() const {
    Table K = freeBlockOf(stiffnessMatrix());
    Table mass = freeBlockOf(M);
    const int n = K.rows;
    std::vector<double> values(n);
    std::vector<double> work(66 * values.size());
    int info = 0;
    Teuchos::LAPACK<int, double>().SYGV(1, 'N', 'L', n, K.values.data(), n, mass.values.data(), n,
                                        values.data(), work.data(), static_cast<int>(work.size()), &info);
    EXPECT_EQ(info, 0);
    std::vector<double> positive;
    for (int i = 0; i < n; i += problem.isComplex() ? 2 : 1) {
      if (values[i] > 1e-11 * values.back()) positive.push_back(values[i]);
    }
    return positive;
  }

  Modes modes(const Teuchos::ParameterList& parameters) const {
    const Problem given = distribute(problem, world());
    const MapPtr rows = given.A->getRowMap();
    return findModes(given.A, distribute(M, rows, rows), given.parameters(parameters));
  }
};

inline Teuchos::ParameterList askingFor(int count, double target = 0) {
  return Teuchos::ParameterList().set("modes: count", count).set("modes: target", target);
}

/// So many of the rising values that are nearest to the target.
inline std::vector<double> nearestOf(std::vector<double> values, std::size_t count, double target = 0) {
  std::stable_sort(values.begin(), values.end(),
                   [&](double a, double b) { return std::abs(a - target) < std::abs(b - target); });
  values.resize(count);
  std::sort(values.begin(), values.end());
  return values;
}

inline testing::AssertionResult areSameValues(const std::vector<double>& actual,
                                              const std::vector<double>& expected) {
  const auto isClose = [](double a, double b) { return std::abs(a - b) <= 1e-8 * b; };
  if (std::equal(actual.begin(), actual.end(), expected.begin(), expected.end(), isClose))
    return testing::AssertionSuccess();
  return testing::AssertionFailure() << testing::PrintToString(actual) << " against "
                                     << testing::PrintToString(expected);
}

/// Each mode's relative residual in the free rows, computed on the host.
inline std::vector<double> residualsOf(const Cavity& cavity, const std::vector<double>& values,
                                       const Table& X) {
  const Table KX = product(cavity.stiffnessMatrix(), X);
  const Table MX = product(cavity.M, X);
  std::vector<double> residuals;
  for (int j = 0; j < X.columns; ++j) {
    double residual = 0;
    double size = 0;
    for (const int i : cavity.free) {
      residual += std::pow(KX(i, j) - values[j] * MX(i, j), 2);
      size += std::pow(values[j] * MX(i, j), 2);
    }
    residuals.push_back(std::sqrt(residual / size));
  }
  return residuals;
}

/// The modes have these values, and their vectors are what Modes promises.
inline void expectModes(const Cavity& cavity, const Modes& modes, const std::vector<double>& values,
                        int staticFields = 0) {
  EXPECT_TRUE(modes.outcome.converged) << modes.outcome.message;
  EXPECT_TRUE(tookMeasuredIterations(modes.outcome.iterations, *modes.vectors->getMap()));
  EXPECT_TRUE(areSameValues(modes.values, values));
  EXPECT_EQ(modes.staticFields, staticFields);
  const Table X = everywhere(*modes.vectors);
  const auto residuals = residualsOf(cavity, modes.values, X);
  Table identity(X.columns, X.columns);
  for (int j = 0; j < X.columns; ++j) {
    identity(j, j) = 1;
    EXPECT_LE(residuals[j], 1e-5);
    EXPECT_NEAR(residuals[j], modes.residuals[j], 1e-10);
    for (int i = 0; i < X.rows; ++i) {
      ASSERT_TRUE(X(i, j) == 0 || std::binary_search(cavity.free.begin(), cavity.free.end(), i));
    }
  }
  const Table MX = product(cavity.M, X);
  EXPECT_TRUE(areClose(times(flipped(X), MX), identity, 1e-9));
  if (!cavity.problem.isComplex()) return;
  Parts<Table> parts = separated(X);
  for (double& value : parts.imaginary.values) value = -value;
  EXPECT_LE(largestEntry(times(flipped(interleaved({parts.imaginary, parts.real})), MX).values), 1e-9);
}

inline void expectLowestModes(const Cavity& cavity, int count, int staticFields = 0) {
  expectModes(cavity, cavity.modes(askingFor(count)), nearestOf(cavity.spectrum(), count), staticFields);
}

}  // namespace KForm::Testing
