#include "transfer/KForm_EnergyMinimisation.hpp"

#include "distributed/KForm_Graphs.hpp"
#include "kernels/KForm_Entries.hpp"
#include "kernels/KForm_Products.hpp"

namespace KForm::Details {
namespace {

/// T with zeros on the rest of the pattern of A^degree T.
Matrix widened(const System& A, Matrix T, int degree) {
  const Matrix identity =
      A.matrix().with(Kernels::scaledAndShifted(withoutDenseRows(A.matrix()).local, A.diagonal(), 0, 1));
  for (int power = 0; power < degree; ++power) T = multiply(identity, T);
  return alignedWithGhostRows(T, *A.matrix().columns);
}

}  // namespace

void minimiseEnergy(const System& A, const Matrix& P,
                    const std::function<void(const Array<double>&)>& project, int iterations) {
  const Sparse& pattern = P.local;
  const auto constrainedProduct = [&](const Array<double>& values, const Array<double>& result) {
    const Matrix X = withGhostRows(P.with({pattern.rows, 1, pattern.offsets, pattern.columns, values}),
                                   *A.matrix().columns);
    Kernels::multiplyOnPattern(A.matrix().local, X.local, X.columns->size(), result);
    project(result);
  };
  const auto weights = Kernels::reciprocals(A.diagonal());
  const auto gradient = allocate<double>("gradient", pattern.entries());
  const auto direction = filled("direction", pattern.entries(), 0.0);
  const auto product = allocate<double>("product", pattern.entries());
  constrainedProduct(pattern.values, gradient);
  // A gradient at the level of rounding has no direction that keeps the constraints.
  const double least =
      1e-20 * totalOverRanks(P.comm(), Kernels::weightedNorm(pattern, A.diagonal(), pattern.values));
  double before = 0;
  for (int iteration = 0; iteration < iterations; ++iteration) {
    const double size = totalOverRanks(P.comm(), Kernels::weightedNorm(pattern, weights, gradient));
    if (size <= least) return;
    Kernels::updateRows(pattern, weights, gradient, before > 0 ? size / before : 0, direction);
    constrainedProduct(direction, product);
    const double curvature = totalOverRanks(P.comm(), Kernels::dot(direction, product));
    if (curvature <= 0) return;
    Kernels::update(-size / curvature, direction, 1, pattern.values);
    Kernels::update(-size / curvature, product, 1, gradient);
    before = size;
  }
}

Candidates finestCandidates(const System& A, Field values) {
  return {std::move(values), A.matrix().rows, Kernels::sequence(A.matrix().local.rows)};
}

Matrix blockGraph(const System& A, const Candidates& candidates) {
  const Matrix& matrix = A.matrix();
  return galerkinProduct(
      blockDiagonal(matrix.rows, candidates.nodes, Kernels::selection(candidates.nodeOfUnknown)),
      matrix.with(Kernels::magnitudes(matrix.local)));
}

KsaLevel ksaLevel(const System& A, const Candidates& candidates, const Aggregates& aggregates, int degree,
                  int iterations) {
  const MapPtr& rows = A.matrix().rows;
  const Fit fit = Kernels::fitCandidates(Kernels::aggregatesOfUnknowns(aggregates, candidates.nodeOfUnknown),
                                         candidates.values);
  Matrix P = blockDiagonal(
      rows, contiguousMap(static_cast<int>(fit.aggregateOfColumn.size()), rows->getComm()), fit.T);
  if (degree > 0 && iterations > 0) {
    P = widened(A, P, degree);
    const Field coarse{fit.coarse.width, P.columns->extended(fit.coarse.values, fit.coarse.width)};
    minimiseEnergy(
        A, P, [&](const Array<double>& change) { Kernels::keepCandidates(P.local, coarse, change); },
        iterations);
  }
  return {std::make_shared<Transfer>(A, P, LaneRoles{}),
          {fit.coarse, contiguousMap(aggregates.count, rows->getComm()), fit.aggregateOfColumn}};
}

}  // namespace KForm::Details
