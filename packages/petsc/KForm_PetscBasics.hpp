#pragma once

#include <petscpc.h>

#include <string>
#include <vector>

#include "KForm.h"

namespace KForm::Details {

/// PETSC_SUCCESS, which PETSc 3.18 lacks.
inline constexpr auto success = static_cast<PetscErrorCode>(0);

/// 2 in a complex PETSc, whose scalars are a real and an imaginary part in turn, as in KForm.h.
inline constexpr int partsOfScalar = PetscDefined(USE_COMPLEX) ? 2 : 1;
inline constexpr bool hasComplexScalars = partsOfScalar == 2;
static_assert(sizeof(PetscScalar) == partsOfScalar * sizeof(double),
              "KForm needs PETSc in double precision.");

inline const double* partsOf(const PetscScalar* values) { return reinterpret_cast<const double*>(values); }
inline double* partsOf(PetscScalar* values) { return reinterpret_cast<double*>(values); }

template <class Object>
PetscObject objectOf(Object* object) {
  return reinterpret_cast<PetscObject>(object);
}

/// Turns the status of a call of KForm.h, and its message, into an error of PETSc's.
PetscErrorCode raised(PC pc, kform_status status);

/// Turns `isSo` from this rank's finding into whether any rank has found it.
PetscErrorCode onAnyRank(MPI_Comm comm, bool& isSo);

bool hasImaginaryParts(const PetscScalar* values, std::size_t count);
std::vector<double> realParts(const PetscScalar* values, std::size_t count);

/// The error for an input that must be real. All ranks of `comm` raise it.
PetscErrorCode refuseImaginaryParts(MPI_Comm comm, const std::string& name);

/// kform_set_table for PETSc's scalars, which must have no imaginary parts. `table` has row after row.
PetscErrorCode setTable(PC pc, kform_solver solver, const std::string& name, PetscInt rows, PetscInt columns,
                        const std::vector<PetscScalar>& table);

}  // namespace KForm::Details
