#pragma once

// A quick test that spares most systems the search for harmonic fields. It costs a few products with A.
//
// Edges. Fill the mesh upwards along some direction. A new loop can close only at a *saddle*: a node whose
// descending edges fall into groups that no stiff cell joins (Morse theory). Inside a stiff region there is
// no saddle, since the cells below a node form one piece. A hole has a saddle upwards and one downwards, and
// a cave only one of the two. A's entries show nothing on the essential boundary, though, so where there is
// such a boundary, one saddle is a sign.
//
// Faces. A flow without divergence is a curl unless it circles a handle of the essential boundary, or runs
// between two separate openings: parts of the natural boundary, or soft regions. Euler's formula counts the
// handles.

#include "cochain/KForm_Cochains.hpp"
#include "linalg/KForm_System.hpp"

namespace KForm::Details {

/// The number of independent loops on the flagged faces that bound none of them.
double countHandleLoops(const Cochains& cochains, const Array<const double>& isConstrained);

/// Whether the test applies: to faces, and to edges with coordinates, both of the lowest order.
bool canShowSigns(const Cochains& cochains);

struct HoleSigns {
  Array<double> saddles;  ///< A value for each potential, which is positive for the saddles.
  double loops;  ///< How many loops the saddles close. On faces it is infinite, as they are not counted.
};

/// Empty if there is no sign.
std::optional<HoleSigns> signsOfHoles(const System& A, const Cochains& cochains);

}  // namespace KForm::Details
