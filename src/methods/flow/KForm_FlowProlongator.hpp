#pragma once

// An edge prolongator P with P coarseD0 = D0 P0, for a given nodal prolongator P0 (Musy, Nicolas and
// Perrussel, "Gradient-prolongation commutativity and graph theory"). Each row of P is a flow on a subgraph
// of the coarse graph; KForm_FlowKernels.hpp defines these. The steps are:
// 1. Choose a coarse graph, whose gradient is coarseD0 (dominantGraph).
// 2. Add edges until every row's flow problem has a solution (completedGraph).
// 3. Solve the flow problems, and lower the energy of P (flowProlongator).

#include "cochain/KForm_Coarsening.hpp"

namespace KForm::Details {

/// Throws unless the unknowns are the nodes or the edges of a graph.
void checkEdgeGraph(const Cochains& cochains);

/// The gradient of a first coarse graph. Each fine node is assigned to the coarse node on which its weight
/// has the largest magnitude. Two coarse nodes are joined if a fine edge joins fine nodes assigned to them.
Matrix dominantGraph(const Matrix& gradient, const Matrix& nodal);

/// `coarseGradient` with the further edges that make every fine edge's subgraph connected. By Proposition
/// 2.3, a commuting prolongator then exists.
Matrix completedGraph(const Matrix& gradient, const Matrix& nodal, const Matrix& coarseGradient);

/// A prolongator with P * coarseGradient = gradient * nodal, where `coarseGradient` comes from
/// completedGraph. Each row starts as the flow of least 2-norm. Then `iterations` steps of CG lower
/// trace(P^T A P) by adding flows around cycles, which do not change the commutation.
Matrix flowProlongator(const System& A, const Matrix& gradient, const Matrix& nodal,
                       const Matrix& coarseGradient, int iterations);

CoarseLevel flowLevel(const System& A, const Cochains& cochains, const Matrix& nodal, int iterations);

}  // namespace KForm::Details
