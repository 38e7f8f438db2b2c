#include "smoothing/direct/KForm_SkewInverse.hpp"

#include <Teuchos_BLAS.hpp>
#include <Teuchos_LAPACK.hpp>
#include <numeric>

#include "base/KForm_Text.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_CoarseSystem.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details {
namespace {

constexpr int lapackWorkPerRow = 70;  // Its block size, and the five that its singular values need.

/// Inverts A by LU, unless the inverse is so large that A may be singular up to rounding.
bool invertRegular(std::vector<double>& A, int n) {
  const Teuchos::LAPACK<int, double> lapack;
  std::vector<double> inverse = A;
  std::vector<double> work(static_cast<std::size_t>(lapackWorkPerRow) * n);
  std::vector<int> pivots(n);
  int info = 0;
  lapack.GETRF(n, n, inverse.data(), n, pivots.data(), &info);
  if (info == 0)
    lapack.GETRI(n, inverse.data(), n, pivots.data(), work.data(), static_cast<int>(work.size()), &info);
  const double norm = std::sqrt(std::inner_product(inverse.begin(), inverse.end(), inverse.begin(), 0.0));
  if (info != 0 || !(roundingMargin * roundingMargin * norm < 1)) return false;
  A = std::move(inverse);
  return true;
}

void invertBySingularValues(std::vector<double>& A, int n) {
  std::vector<double> left(A.size());
  std::vector<double> right(A.size());
  std::vector<double> values(n);
  std::vector<double> work(static_cast<std::size_t>(lapackWorkPerRow) * n);
  int info = 0;
  Teuchos::LAPACK<int, double>().GESVD('A', 'A', n, n, A.data(), n, values.data(), left.data(), n,
                                       right.data(), n, work.data(), static_cast<int>(work.size()), nullptr,
                                       &info);
  if (info != 0)
    fail({Code::Value, "A"},
         "LAPACK cannot decompose the coarsest matrix. Check that A's entries do not overflow.");
  const double least = roundingMargin * std::max(1.0, assemblyRounding * values.front());
  for (int k = 0; k < n; ++k) {
    for (int i = 0; i < n; ++i) left[k * n + i] *= values[k] > least ? 1 / values[k] : 0;
  }
  Teuchos::BLAS<int, double>().GEMM(Teuchos::TRANS, Teuchos::TRANS, n, n, n, 1.0, right.data(), n,
                                    left.data(), n, 0.0, A.data(), n);
}

/// Writes one lane of the inverse into `inverse`, whose rows are dense. An unknown takes part if its scale is
/// positive.
void invertLane(const GlobalRows& A, int lane, const std::vector<double>& scales,
                std::vector<double>& inverse) {
  const auto offsets = toHost(A.offsets);
  const auto columns = toHost(A.columns);
  const auto values = toHost(A.values);
  const auto at = [&](auto index) { return static_cast<std::size_t>(index) * A.lanes + lane; };
  std::vector<int> members;
  std::vector<int> places(A.rows, -1);
  for (int i = 0; i < A.rows; ++i) {
    if (scales[at(i)] == 0) continue;
    places[i] = static_cast<int>(members.size());
    members.push_back(i);
  }
  const int n = static_cast<int>(members.size());
  if (n == 0) return;
  std::vector<double> dense(members.size() * members.size());
  for (const int i : members) {
    for (int e = offsets[i]; e < offsets[i + 1]; ++e) {
      if (const auto j = columns[e]; places[j] >= 0)
        dense[places[j] * n + places[i]] += scales[at(i)] * values[at(e)] * scales[at(j)];
    }
  }
  if (!invertRegular(dense, n)) invertBySingularValues(dense, n);
  for (const int i : members) {
    for (const int j : members)
      inverse[at(i * A.rows + j)] = scales[at(i)] * dense[places[j] * n + places[i]] * scales[at(j)];
  }
}

Sparse inverseByLanes(const GlobalRows& A, const std::vector<double>& diagonal, std::vector<double> scales) {
  for (std::size_t u = 0; u < scales.size(); ++u)
    scales[u] = diagonal[u] > 0 && scales[u] > 0 ? 1 / std::sqrt(scales[u]) : 0;
  std::vector<int> columns(static_cast<std::size_t>(A.rows) * A.rows);
  for (std::size_t e = 0; e < columns.size(); ++e) columns[e] = static_cast<int>(e % A.rows);
  std::vector<int> offsets(A.rows + 1);
  for (int i = 0; i <= A.rows; ++i) offsets[i] = i * A.rows;
  std::vector<double> values(columns.size() * A.lanes);
  for (int lane = 0; lane < A.lanes; ++lane) invertLane(A, lane, scales, values);
  return {A.rows, A.lanes, toDevice("offsets", offsets), toDevice("columns", columns),
          toDevice("values", values)};
}

}  // namespace

OperatorPtr skewInverse(const System& A) {
  const int lanes = A.lanes();
  const MapPtr& rows = A.matrix().rows;
  // The first rank that owns rows has its own and then its ghosts in global order.
  const bool gathers = localSize(*rows) > 0 && rows->getMinGlobalIndex() == 0;
  const auto wanted = Kernels::sequence(gathers ? static_cast<int>(globalSize(*rows)) : 0);
  const auto halo =
      std::make_shared<Halo>(A.context(), rows, Kernels::converted<GlobalIndex, int>("all rows", wanted));
  const Matrix all = withGhostRows(A.matrix(), *halo);
  const auto diagonal = halo->extended(A.diagonal(), lanes);
  const auto bounds = halo->extended(roundingOf(A), lanes);
  Sparse inverse;
  runTogether(all.comm(), [&] {
    if (gathers)
      inverse = inverseByLanes(Kernels::globalRows(all.local, wanted, all.columns->numbering()),
                               toHost(diagonal), toHost(bounds));
  });
  const auto solution = allocate<double>("solution", static_cast<std::size_t>(halo->size()) * lanes);
  return std::make_shared<FunctionOperator>(A.unknowns(), [=](const MultiVector& B, MultiVector& X) {
    for (std::size_t j = 0; j < B.getNumVectors(); ++j) {
      const auto b = halo->withGhosts(readColumn(B, j), lanes);
      gathers ? Vectors::apply(halo->context(), inverse, b, solution, 1, 0) : Kernels::setZero(solution);
      Kernels::copy(halo->summed(solution, lanes), writeColumn(X, j));
    }
  });
}

}  // namespace KForm::Details
