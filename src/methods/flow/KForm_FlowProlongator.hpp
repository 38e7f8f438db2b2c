#pragma once

// An edge prolongator from flows on a coarse graph (Musy, Nicolas and Perrussel).

#include "cochain/KForm_Coarsening.hpp"

namespace KForm::Details {

/// Throws unless the unknowns are the nodes or the edges of a graph.
void checkEdgeGraph(const Cochains& cochains);

/// The gradient of the graph that joins two coarse nodes if a fine edge has the largest weights of its ends
/// on them.
Matrix dominantGraph(const Matrix& gradient, const Matrix& nodal);

/// Adds the edges without which some fine edge's subgraph is not connected (Proposition 2.3).
Matrix completedGraph(const Matrix& gradient, const Matrix& nodal, const Matrix& coarseGradient);

/// A P with P coarseGradient = gradient nodal, for a completed graph. Each row is the smallest flow that does
/// so, plus the cycles that so many steps of conjugate gradients on the energy in A give it.
Matrix flowProlongator(const System& A, const Matrix& gradient, const Matrix& nodal,
                       const Matrix& coarseGradient, int iterations);

CoarseLevel flowLevel(const System& A, const Cochains& cochains, const Matrix& nodal, int iterations);

}  // namespace KForm::Details
