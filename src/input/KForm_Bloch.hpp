#pragma once

// Under Bloch's periodic condition, the gradient of an edge system has a phase where an edge crosses the
// cell's boundary. The real form of such a system is a real edge system itself, of twice the size. Its
// gradient is the real form of the complex one, and its nodal vectors get the same phases.

#include "input/KForm_UserData.hpp"

namespace KForm::Details {

/// Whether A is a real form, and D0 is one too.
bool hasComplexGradient(const CrsMatrix& A, const UserData& data);

/// The data of that real edge system if the gradient is complex, and otherwise the data as they are.
UserData withBlochPhases(const Context& context, const CrsMatrixPtr& A, UserData data);

}  // namespace KForm::Details
