#pragma once

// A *cut* is a closed form that is one cell thick: a sheet of edges or a line of faces, which runs between
// holes. Each harmonic field is a combination of cuts and a derivative.

#include "cochain/KForm_Cochains.hpp"
#include "cochain/holes/KForm_Reduction.hpp"
#include "linalg/KForm_System.hpp"

namespace KForm::Details {

/// The cuts of a system on edges or faces. It recovers the next derivative from A, and reduces the complex of
/// the unconstrained cells. `potentials` comes from allPotentials, and `anchors` is as for closedForms. Empty
/// if that derivative cannot be recovered, as beside hanging nodes.
std::optional<ClosedForms> cutsOf(const System& A, const Cochains& cochains, const Matrix& potentials,
                                  const Array<double>& anchors);

/// A cut has far more energy than the harmonic field of its class. This returns cuts - D Y for the potentials
/// D, where Y comes from Chebyshev steps on D^T A D Y = D^T A cuts. Each step spreads the cuts by one cell,
/// and they stay closed. `energies` is D^T A D.
Matrix spreadCuts(const System& A, const Matrix& potentials, const System& energies, const Matrix& cuts);

}  // namespace KForm::Details
