#pragma once

// The flow problems of Musy, Nicolas and Perrussel. A fine edge's row of D0 P0 is a demand at each coarse
// node near it, which a flow along the coarse edges among those nodes must meet. A coarse edge with one node
// leads to the ground, which takes any flow.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details {

/// For each fine edge, the coarse edges whose nodes all lie in its row of the demands.
struct Subgraphs {
  GlobalRows demands;
  Sparse flows;
  Array<int> ends;  ///< For each entry of the flows, where it starts and ends among the row's demands; -1 for
                    ///< the ground.
};

namespace Kernels {

/// Chooses among the entries of `candidates`. `gradient` has a row, of 1 and -1, for each of their columns.
/// The flows are left unset.
Subgraphs subgraphs(const GlobalRows& demands, const Sparse& candidates, const GlobalRows& gradient);

/// Coarse edges, with repeats, that make each subgraph connected, and join it to the ground if its demands do
/// not cancel. `scales` are the sizes of the fine edges' entries in D0.
GlobalRows missingEdges(const Subgraphs& graphs, const Array<const double>& scales);

/// Sets the flows to the smallest that meet the demands.
void solveFlows(const Subgraphs& graphs);

/// Projects values on the pattern of the flows onto each subgraph's cycles.
void keepCycles(const Subgraphs& graphs, const Array<double>& values);

}  // namespace Kernels
}  // namespace KForm::Details
