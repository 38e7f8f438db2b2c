#include "smoothing/direct/KForm_PseudoInverse.hpp"

#include <Teuchos_BLAS.hpp>
#include <Teuchos_LAPACK.hpp>
#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/KForm_Text.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details {
namespace {

/// The lowest threshold for a zero eigenvalue, in units of the diagonal's rounding. It exceeds 1 because
/// those bounds leave out the rounding of the last Galerkin product.
constexpr double minEigenvalue = 2;

/// For each unknown, the columns and values of its row of the scaled matrix.
using HostRows = std::vector<std::vector<std::pair<int, double>>>;

HostRows scaledRows(const GlobalRows& A, const std::vector<double>& scales) {
  const auto offsets = toHost(A.offsets);
  const auto columns = toHost(A.columns);
  const auto values = toHost(A.values);
  HostRows rows(scales.size());
  for (int u = 0; u < A.rows * A.lanes; ++u) {
    const int lane = u % A.lanes;
    for (int e = offsets[u / A.lanes]; e < offsets[u / A.lanes + 1]; ++e) {
      const int v = static_cast<int>(columns[e]) * A.lanes + lane;
      const double value = scales[u] * values[e * A.lanes + lane] * scales[v];
      if (value == 0) continue;
      rows[u].emplace_back(v, value / 2);
      rows[v].emplace_back(u, value / 2);
    }
  }
  return rows;
}

/// The connected component of `seed`, which must not have been visited. `places` gets each member's position
/// in the component.
std::vector<int> componentOf(int seed, const HostRows& rows, std::vector<int>& places) {
  std::vector<int> members = {seed};
  places[seed] = 0;
  for (std::size_t next = 0; next < members.size(); ++next) {
    for (const auto& entry : rows[members[next]]) {
      if (places[entry.first] >= 0) continue;
      places[entry.first] = static_cast<int>(members.size());
      members.push_back(entry.first);
    }
  }
  return members;
}

/// Inverts A by Cholesky, which is ten times cheaper than eigenvectors. Since lambdaMin >= 1 / trace(A^-1),
/// the trace can prove that all eigenvalues exceed the tolerance. If it does not, returns false and leaves A
/// alone.
bool invertDefinite(std::vector<double>& A, int n, double tolerance) {
  const Teuchos::LAPACK<int, double> lapack;
  std::vector<double> inverse = A;
  int info = 0;
  lapack.POTRF('L', n, inverse.data(), n, &info);
  if (info == 0) lapack.POTRI('L', n, inverse.data(), n, &info);
  double trace = 0;
  for (int i = 0; i < n; ++i) trace += inverse[i * n + i];
  if (info != 0 || !(trace * tolerance < 1)) return false;
  A = std::move(inverse);
  return true;
}

/// The threshold up to which an eigenvalue may be rounding, for a matrix scaled so that its diagonal has a
/// rounding of 1. Negative eigenvalues raise it, except those that are too negative for rounding, which
/// belong to an indefinite matrix.
double roundingAmong(const std::vector<double>& ascending) {
  const double mostNegative = -singleRounding / assemblyRounding;
  const auto lowest = std::lower_bound(ascending.begin(), ascending.end(), mostNegative);
  const double shown = lowest == ascending.end() ? 0 : -*lowest;
  return std::max(minEigenvalue, roundingMargin * std::max(shown, assemblyRounding * ascending.back()));
}

/// Overwrites A's lower triangle with that of the pseudo-inverse. Returns how many eigenvalues count as zero.
int invertByEigenvectors(std::vector<double>& A, int n, std::optional<double> tolerance) {
  std::vector<double> vectors = A;
  std::vector<double> eigenvalues(n);
  constexpr std::size_t workPerRow = 66;  // LAPACK's block size, and two more.
  std::vector<double> work(workPerRow * n);
  int info = 0;
  Teuchos::LAPACK<int, double>().SYEV('V', 'L', n, vectors.data(), n, eigenvalues.data(), work.data(),
                                      static_cast<int>(work.size()), &info);
  if (info != 0)
    fail({Code::Value, "A"},
         "LAPACK cannot diagonalise the coarsest matrix. Check that A's entries do not overflow.");
  const double least = tolerance ? *tolerance : roundingAmong(eigenvalues);
  for (int k = 0; k < n; ++k) {
    const double weight = eigenvalues[k] > least ? 1 / std::sqrt(eigenvalues[k]) : 0;
    for (int i = 0; i < n; ++i) vectors[k * n + i] *= weight;
  }
  Teuchos::BLAS<int, double>().SYRK(Teuchos::LOWER_TRI, Teuchos::NO_TRANS, n, n, 1.0, vectors.data(), n, 0.0,
                                    A.data(), n);
  return static_cast<int>(std::count_if(eigenvalues.begin(), eigenvalues.end(),
                                        [&](double value) { return std::abs(value) <= least; }));
}

Sparse compressed(const HostRows& rows) {
  std::vector<int> offsets = {0};
  std::vector<int> columns;
  std::vector<double> values;
  for (const auto& row : rows) {
    for (const auto& [column, value] : row) {
      columns.push_back(column);
      values.push_back(value);
    }
    offsets.push_back(static_cast<int>(columns.size()));
  }
  return {static_cast<int>(rows.size()), 1, toDevice("offsets", offsets), toDevice("columns", columns),
          toDevice("values", values)};
}

}  // namespace

PseudoInverse pseudoInverse(const GlobalRows& A, const std::vector<double>& bounds,
                            std::optional<double> tolerance) {
  int dropped = 0;
  std::vector<double> scales = bounds;
  for (double& scale : scales) scale = scale > 0 ? 1 / std::sqrt(scale) : 0;
  const HostRows rows = scaledRows(A, scales);
  HostRows inverse(rows.size());
  std::vector<int> places(rows.size(), -1);
  for (int seed = 0; seed < static_cast<int>(rows.size()); ++seed) {
    if (places[seed] >= 0 || rows[seed].empty()) continue;
    const auto members = componentOf(seed, rows, places);
    const int n = static_cast<int>(members.size());
    std::vector<double> dense(members.size() * members.size());
    for (const int u : members) {
      for (const auto& [v, value] : rows[u]) dense[places[u] * n + places[v]] += value;
    }
    if (!invertDefinite(dense, n, tolerance.value_or(minEigenvalue)))
      dropped += invertByEigenvectors(dense, n, tolerance);
    for (int i = 0; i < n; ++i) {
      for (int j = 0; j < n; ++j) {
        const double value = dense[std::min(i, j) * n + std::max(i, j)];
        inverse[members[i]].emplace_back(members[j], scales[members[i]] * value * scales[members[j]]);
      }
    }
  }
  return {compressed(inverse), dropped};
}

}  // namespace KForm::Details
