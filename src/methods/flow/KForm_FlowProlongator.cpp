#include "methods/flow/KForm_FlowProlongator.hpp"

#include "aggregation/KForm_EnergyMinimisation.hpp"
#include "aggregation/KForm_InducedAggregates.hpp"
#include "base/KForm_Text.hpp"
#include "cochain/KForm_NodalKernels.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "methods/flow/KForm_FlowKernels.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details {
namespace {

/// The subgraphs, and a distributed matrix that shares the arrays of their flows.
std::pair<Subgraphs, Matrix> flowProblems(const Matrix& gradient, const Matrix& nodal,
                                          const Matrix& coarseGradient) {
  const Matrix demands = multiply(gradient, nodal);
  const Matrix candidates = multiply(demands, transpose(coarseGradient));
  const Subgraphs graphs = Kernels::subgraphs(globalRows(demands), candidates.local,
                                              globalRows(withGhostRows(coarseGradient, *candidates.columns)));
  return {graphs, candidates.with(graphs.flows)};
}

}  // namespace

void checkEdgeGraph(const Cochains& cochains) {
  if (cochains.degree > 1)
    fail({Code::Parameter, "method"}, "The method flow is for edges, but the unknowns are ", cochains.degree,
         "-forms. Choose auto or csa or, on simplices, determinant.");
  if (cochains.degree == 0) return;
  const Matrix& gradient = cochains.derivatives.front();
  if (maxOverRanks(gradient.comm(), Kernels::longestRow(gradient.local)) > 2)
    fail({Code::Parameter, "method"}, "Some rows of ", term("D0"),
         " have more than two entries, so it is not the graph that the method flow needs. Choose auto.");
}

Matrix dominantGraph(const Matrix& gradient, const Matrix& nodal) {
  const Sparse largest =
      Kernels::truncated(Vectors::magnitudes(nodal.local), nodal.columns->numbering(), 1, 0);
  const Matrix image =
      multiply(gradient.with(Kernels::signs(gradient.local)), nodal.with(Kernels::signs(largest)));
  return inducedAggregates(withoutZeros(image), nullptr).coarseDerivative;
}

Matrix completedGraph(const Matrix& gradient, const Matrix& nodal, const Matrix& coarseGradient) {
  const auto scales = Kernels::rowSums(Vectors::magnitudes(gradient.local));
  const GlobalRows missing =
      Kernels::missingEdges(flowProblems(gradient, nodal, coarseGradient).first, scales);
  if (sumOverRanks(gradient.comm(), missing.rows) == 0) return coarseGradient;
  const GlobalRows all = Kernels::stack(globalRows(coarseGradient), missing);
  const MapPtr& nodes = nodal.columns->map();
  return inducedAggregates(withoutZeros(localised(gradient.context(),
                                                  contiguousMap(all.rows, nodes->getComm()), nodes, all)),
                           nullptr)
      .coarseDerivative;
}

Matrix flowProlongator(const System& A, const Matrix& gradient, const Matrix& nodal,
                       const Matrix& coarseGradient, int iterations) {
  const auto problems = flowProblems(gradient, nodal, coarseGradient);
  Kernels::solveFlows(problems.first);
  const Matrix P = alignedWithGhostRows(problems.second, *A.matrix().columns);
  minimiseEnergy(
      A, P, [&](const Array<double>& change) { Kernels::projectOntoCycles(problems.first, change); },
      iterations);
  return withoutZeros(P, roundingMargin * assemblyRounding);
}

CoarseLevel flowLevel(const System& A, const Cochains& cochains, const Matrix& nodal, int iterations) {
  if (cochains.degree == 0) return {std::make_shared<Transfer>(A, nodal, LaneRoles{}), {}};
  checkEdgeGraph(cochains);
  const Matrix& gradient = cochains.derivatives.front();
  const Matrix graph = completedGraph(gradient, nodal, dominantGraph(gradient, nodal));
  return {std::make_shared<Transfer>(A, flowProlongator(A, gradient, nodal, graph, iterations), LaneRoles{}),
          {1, {graph}, {}, {}, cochains.isReversed}};
}

}  // namespace KForm::Details
