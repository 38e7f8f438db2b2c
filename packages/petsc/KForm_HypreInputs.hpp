#pragma once

// Programs for AMS often set the type hypre, give it their inputs, and only then read -pc_type. PETSc drops
// the inputs with the old type, so they are kept on the PC itself.

#include <petscpc.h>

namespace KForm::Details {

/// The names under which a PC's type answers the calls of AMS's and ADS's users.
inline constexpr const char* gradientCall = "PCHYPRESetDiscreteGradient_C";
inline constexpr const char* curlCall = "PCHYPRESetDiscreteCurl_C";
inline constexpr const char* interpolationsCall = "PCHYPRESetInterpolations_C";
inline constexpr const char* edgeVectorsCall = "PCHYPRESetEdgeConstantVectors_C";
inline constexpr const char* coordinatesCall = "PCSetCoordinates_C";

/// From now on, a PC of the type hypre also keeps copies of what those calls give it.
PetscErrorCode keepInputsOfHypre();

/// Makes the kept calls again, for the PC's present type, and lets go of their arguments.
PetscErrorCode repeatCallsOfHypre(PC pc);

}  // namespace KForm::Details
