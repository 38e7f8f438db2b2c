#pragma once

#include <petscsys.h>

namespace KForm::Details {

/// PETSC_SUCCESS, which PETSc 3.18 lacks.
inline constexpr auto success = static_cast<PetscErrorCode>(0);

template <class Object>
PetscObject objectOf(Object* object) {
  return reinterpret_cast<PetscObject>(object);
}

}  // namespace KForm::Details
