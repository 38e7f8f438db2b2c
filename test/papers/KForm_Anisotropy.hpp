#pragma once

// Section 6.4.3 of Bell's thesis: anisotropic diffusion, with aggregates along the strong connections.

#include "papers/KForm_PublishedTables.hpp"

namespace KForm::Papers {

/// Bilinear elements on n by n squares, with a fixed boundary. The diffusion is 1 along the angle, in
/// degrees, and `weak` across it.
HostProblem anisotropicDiffusion(int n, double weak, double angle);

/// kSA as in section 6.4, with Lloyd aggregates of the given size on the finest level, or standard ones if
/// that is 0.
Teuchos::ParameterList aggregationSettings(double lloydSize, bool usesEvolution);

}  // namespace KForm::Papers
