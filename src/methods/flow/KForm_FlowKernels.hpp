#pragma once

// The flow problems of Musy, Nicolas and Perrussel. For a fine edge i, the commutation
// P(i, :) coarseD0 = (D0 P0)(i, :) is a network flow problem. The right side is a "demand" at each coarse
// node in the row's pattern, and P(i, :) is a flow along the coarse edges among those nodes, with
// inflow - outflow = demand at each. A coarse edge with only one node leads to the "ground", an extra node
// that stands for the essential boundary and absorbs any flow.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details {

/// The subgraph of each fine edge: the coarse edges whose nodes all lie in its row of `demands`.
struct Subgraphs {
  GlobalRows demands;  ///< D0 P0: fine edges by coarse nodes.
  Sparse flows;        ///< Fine edges by coarse edges. Row i has the edges of subgraph i.
  /// Two numbers for each entry of `flows`: the positions of the coarse edge's start and end within the row
  /// of `demands`, or -1 for the ground.
  Array<int> ends;
};

namespace Kernels {

/// Row i of `candidates` lists coarse edges that may belong to subgraph i, and those that do are kept.
/// `gradient` has the row of coarseD0, with entries 1 and -1, for each column of `candidates`. The values of
/// the flows are left unset.
Subgraphs subgraphs(const GlobalRows& demands, const Sparse& candidates, const GlobalRows& gradient);

/// New rows of coarseD0, possibly repeated, that make each subgraph connected, and join it to the ground if
/// its demands do not sum to zero. That sum is judged relative to scales(i), the l1 norm of row i of D0.
GlobalRows missingEdges(const Subgraphs& graphs, const Array<const double>& scales);

/// Sets each row of the flows to the flow of least 2-norm that meets the demands.
void solveFlows(const Subgraphs& graphs);

/// Projects each row of `values`, which lie on the pattern of the flows, onto the cycles of its subgraph:
/// values * coarseD0 = 0 afterwards. Adding such values to the flows keeps the demands met.
void projectOntoCycles(const Subgraphs& graphs, const Array<double>& values);

}  // namespace Kernels
}  // namespace KForm::Details
