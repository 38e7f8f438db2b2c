#pragma once

// Finds the forms u with D u = 0 that are not of the form B p, by algebraic reduction of the complex
// (Kaczynski, Mrozek and Slusarek, Comput. Math. Appl. 35, 1998). The unknowns are called cells, and the
// columns of B potentials. Two kinds of step leave the cohomology as it is:
//
//   - A pivot (r, c) of D: the cell c follows from the other cells of row r, by (D u)_r = 0.
//   - A pivot (c, p) of B: the cell c gets the value zero, which a choice of the potential p achieves.
//
// Many independent pivots are taken at once. A pivot causes no fill if its row or its column has at most two
// entries. Others are taken only for cells and potentials that would otherwise stay.
//
// The *size* of a cell bounds the entries of the form that it stands for. A step on B drops a cell, and so
// prefers large ones. A step on D adds the pivot's form to those of its row's other cells, and so prefers
// small ones. With random pivots the cuts would be fractal, and up to ten times as long.
//
// A cell is *closed* once it is in no row of D. It then stands for a closed form, a cut from one hole to
// another or to the boundary. The potentials that touch closed cells are kept, unless they touch only two
// cells. That leaves a cut between any two neighbouring holes, a few times as many as the cohomology needs. A
// basis would have long cuts, and its conditioning would grow with the number of holes.
//
// The rows of D have weights, and a soft row never changes a stiff one. A cell that has lost its stiff rows
// counts as closed too. When no pivot is left, the closed cells are noted and released, and the reduction
// goes on with the softer rows.

#include "linalg/KForm_Matrix.hpp"

namespace KForm::Details {

struct ClosedForms {
  /// A column for each form. Some may be derivatives, or differ from others by one.
  Matrix forms;
  Array<double> isInBasis;  ///< 1 for the columns that span the others, up to derivatives.
  /// The dimension of the cohomology. The other columns of the basis are closed only in the stiff cells.
  long long holes = 0;
};

/// Needs D B = 0, and no stored zeros. `weights` has the stiffness of each row of D. `anchors` flags
/// potentials near the holes, which are kept as if they touched a closed cell. It may be all zeros.
ClosedForms closedForms(Matrix B, Matrix D, Array<double> weights, Array<double> anchors);

}  // namespace KForm::Details
