#pragma once

// The determinants of Boonen, Deliége and Vandewalle. A simplex is a set of nodes, oriented by their
// ascending global indices. The ground is a further node before all others, which no matrix stores: it stands
// for the essential boundary, and takes what a row of the nodal prolongator lacks of the sum one.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details {

inline constexpr int maxSimplexDegree = 3;

/// Each row as a combination of simplices. These are listed once for each use.
struct Combinations {
  Sparse weights;
  GlobalRows simplices;  ///< A one for each node, and a zero in place of the ground.
};

namespace Kernels {

/// Two numbers for each node: its global index, and 1.
Array<double> orientationsOfNodes(GlobalIndex first, int count);

/// Two numbers for each row of D, a k-simplex: its lowest node, or -1 for the ground, and the factor from its
/// ascending orientation to its own. Those of the facets cover the ghosts.
Array<double> orientations(const Sparse& D, const Array<const double>& ofFacets, const Sparse& nodesOfCells,
                           int k);

/// For each k-simplex, the minors of order k + 1 of its nodes' rows in the nodal prolongator. `nodal` has a
/// row for each column of `nodesOfCells`.
Combinations minors(const Sparse& nodesOfCells, const Numbering& nodes,
                    const Array<const double>& orientations, const GlobalRows& nodal, int k);

/// The boundaries of k-simplices. The columns of the weights count from `first`.
Combinations boundaries(const GlobalRows& simplices, int k, int first);

}  // namespace Kernels
}  // namespace KForm::Details
