#pragma once

// The minors of Boonen, Deliege and Vandewalle; KForm_Determinants.hpp gives the formula. A simplex is a set
// of nodes, oriented by their ascending global indices. The "ground" is an extra node that sorts before all
// others and is stored in no matrix. It stands for the essential boundary, and its weight in a row of the
// nodal prolongator is 1 - (row sum).

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details {

inline constexpr int maxSimplexDegree = 3;

/// Linear combinations of simplices, one for each row of `weights`. Entry e of `weights` is the coefficient
/// of row e of `simplices`, so a simplex is listed again for each use.
struct Combinations {
  Sparse weights;
  GlobalRows simplices;  ///< A one for each node, and a zero in place of the ground.
};

namespace Kernels {

/// The `orientations` of 0-simplices. Two numbers for each node: its global index, and 1.
Array<double> orientationsOfNodes(GlobalIndex first, int count);

/// Two numbers for each k-simplex, which is a row of D: its lowest global node, or -1 if it has the ground as
/// a corner, and the factor that turns its ascending orientation into the one that D uses. `ofFacets` has the
/// same pairs for D's columns, ghosts included.
Array<double> orientations(const Sparse& D, const Array<const double>& ofFacets, const Sparse& nodesOfCells,
                           int k);

/// For each fine k-simplex, the nonzero minors of order k + 1 of its nodes' rows in the nodal prolongator,
/// times its orientation. A minor's columns are the nodes of a coarse simplex. `nodal` has a row for each
/// column of `nodesOfCells`.
Combinations minors(const Sparse& nodesOfCells, const Numbering& nodes,
                    const Array<const double>& orientations, const GlobalRows& nodal, int k);

/// The boundary of each k-simplex: the sum over c of (-1)^c times the facet without corner c. The column
/// indices of the weights start at `first`.
Combinations boundaries(const GlobalRows& simplices, int k, int first);

}  // namespace Kernels
}  // namespace KForm::Details
