#pragma once

// The *harmonic fields* of a system on edges or faces have no curl, or no divergence, but are no derivatives.
// They circle the holes of the domain, and the regions whose stiffness is far lower than that around them.
// Only the mass gives them energy, and neither the potentials nor the nodal vectors hold them. So a cycle
// leaves them out, and their error may hide below the residual's tolerance.
//
//   1. signsOfHoles rules out most systems. A few holes under an ordinary mass are left to the Krylov method.
//   2. cutsOf finds a closed form between any two neighbouring holes.
//   3. If there are few, CG with the cycle turns a basis of them into the harmonic fields. Otherwise
//      spreadCuts lowers the energy of all of them, and keeps them sparse.
//   4. withHarmonicCorrection wraps the cycle in a correction on those fields.

#include "muelu/KForm_Hierarchy.hpp"

namespace KForm::Details {

struct HarmonicFields {
  /// Whether the search has run and found none, or found the mass large enough for a point smoother.
  bool areRuledOut = false;
  std::optional<Matrix> forms = {};  ///< A column for each field, on the unknowns of Input::system.
  std::string note = {};             ///< For the summary.
};

/// Steps 1 to 3. If the cycle has the lanes of auto, it already holds the fields around thin tubes.
HarmonicFields harmonicFieldsOf(const Input& input, const Hierarchy& hierarchy, bool hasLanes,
                                bool searchesAlways);

}  // namespace KForm::Details
