#include "methods/csa/KForm_Csa.hpp"

#include "aggregation/KForm_InducedAggregates.hpp"
#include "cochain/KForm_Potentials.hpp"
#include "cochain/KForm_Structure.hpp"
#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Graphs.hpp"
#include "linalg/KForm_Spectrum.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details {
namespace {

/// A nodal matrix with a positive entry for each two nodes that share a cell.
Matrix sharedCells(const System& A, const Cochains& cochains) {
  const auto& D = cochains.derivatives;
  if (D.empty()) return absolute(A.matrix());
  const Matrix nodes = nodesOfCells(cochains, static_cast<int>(D.size()));
  // If no cells of a higher degree than A's are given, A's pattern tells which unknowns share such a cell.
  if (cochains.degree == static_cast<int>(D.size()) && !reachesTopCells(cochains)) {
    return galerkinProduct(nodes, absolute(A.matrix()));
  }
  return D.size() == 1 ? gram(nodes) : add(gram(absolute(D.front())), gram(nodes));
}

}  // namespace

CoarseCochains coarsenCochains(const std::vector<Matrix>& D, Matrix nodalAggregates) {
  CoarseCochains coarse{{std::move(nodalAggregates)}, {}};
  for (std::size_t k = 0; k < D.size(); ++k) {
    const Matrix image = withoutZeros(multiply(D[k], coarse.prolongators[k]));
    const auto induced = inducedAggregates(image, k + 1 < D.size() ? &D[k + 1] : nullptr);
    coarse.prolongators.push_back(induced.P);
    coarse.derivatives.push_back(induced.coarseDerivative);
  }
  return coarse;
}

JacobiStep jacobiStep(const System& A, double damping) {
  const auto weights = Kernels::reciprocals(A.diagonal());
  Vectors::scale(weights, damping / largestEigenvalue(A));
  return {withoutDenseRows(A.matrix()), weights};
}

Matrix smoothedCompatibly(Matrix P, const JacobiStep& step, const std::optional<PotentialStep>& potentials,
                          int degree) {
  Matrix S = step.A.with(Kernels::scaledAndShifted(step.A.local, step.weights, -1, 1));
  if (potentials) {
    const Matrix divergence = transpose(potentials->D);
    S = add(S, multiply(potentials->D, divergence.with(Kernels::scaledAndShifted(
                                           divergence.local, potentials->weights, -1, 0))));
  }
  for (int power = 0; power < degree; ++power)
    P = withoutZeros(multiply(S, P), roundingMargin * assemblyRounding);
  return P;
}

CoarseLevel csaLevel(const System& A, const Cochains& cochains, const Matrix& nodalAggregates,
                     const CsaOptions& options) {
  const auto k = static_cast<std::size_t>(cochains.degree);
  auto D = cochains.derivatives;
  // D_k serves only to split coarse k-cells into connected parts. For k = 0 no derivative is needed.
  D.resize(k == 0 ? 0 : std::min(D.size(), options.splitsCells ? k + 1 : k));
  const CoarseCochains coarse = coarsenCochains(D, nodalAggregates);
  const auto& constrained = A.constrained();
  std::optional<PotentialStep> potentials;
  if (k > 0 && options.potentialDamping > 0) {
    const Matrix free = withoutZeros(freePotentials(D[k - 1], constrained));
    potentials = {free,
                  jacobiStep(System(multiply(transpose(free), free)), options.potentialDamping).weights};
  }
  const Matrix& tentative = coarse.prolongators[k];
  const Matrix P =
      smoothedCompatibly(withoutZeros(tentative.with(Kernels::masked(tentative.local, constrained, {}))),
                         jacobiStep(A, options.damping), potentials, options.degree);
  return {std::make_shared<Transfer>(A, P, LaneRoles{}),
          {cochains.degree, coarse.derivatives, {}, {}, cochains.isReversed}};
}

Matrix nodeGraph(const System& A, const Cochains& cochains) {
  const Matrix graph = sharedCells(A, cochains);
  const auto flags = graph.columns->extended(constrainedNodes(A, cochains), 1);
  return graph.with(cochains.degree == 0 ? Kernels::masked(graph.local, flags, flags)
                                         : Kernels::separated(graph.local, flags));
}

}  // namespace KForm::Details
