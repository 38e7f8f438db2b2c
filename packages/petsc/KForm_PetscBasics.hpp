#pragma once

#include <petscpc.h>

#include "KForm.h"

namespace KForm::Details {

/// PETSC_SUCCESS, which PETSc 3.18 lacks.
inline constexpr auto success = static_cast<PetscErrorCode>(0);

template <class Object>
PetscObject objectOf(Object* object) {
  return reinterpret_cast<PetscObject>(object);
}

/// Turns the status of a call of KForm.h, and its message, into an error of PETSc's.
PetscErrorCode raised(PC pc, kform_status status);

}  // namespace KForm::Details
