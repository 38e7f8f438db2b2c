#ifndef KFORM_HYPRE_H
#define KFORM_HYPRE_H

/// \file
/// KForm as a preconditioner of hypre's Krylov solvers, on ParCSR matrices in host memory. Link KForm::Hypre,
/// which is libkform_hypre and libkform_c. The handle, its parameters and its summary are those of KForm.h.

#include <HYPRE.h>
#include <HYPRE_parcsr_ls.h>

#include "KForm.h"

#ifdef __cplusplus
extern "C" {
#endif

/// As kform_set_matrix: "D0" for the discrete gradient, and "D1" for the discrete curl.
kform_status kform_hypre_set_matrix(kform_solver solver, const char* name, HYPRE_ParCSRMatrix matrix);

/// As kform_set_table: "Coordinates", or "Nullspace" for the edge constant vectors. z is null in a plane.
kform_status kform_hypre_set_vectors(kform_solver solver, const char* name, HYPRE_ParVector x,
                                     HYPRE_ParVector y, HYPRE_ParVector z);

/// As HYPRE_AMSSetInterpolations: the whole matrix or, if that is null, its components.
kform_status kform_hypre_set_interpolations(kform_solver solver, HYPRE_ParCSRMatrix whole,
                                            HYPRE_ParCSRMatrix x, HYPRE_ParCSRMatrix y, HYPRE_ParCSRMatrix z);

/// The same for the Raviart-Thomas half of HYPRE_ADSSetInterpolations. Its Nedelec half goes to the call
/// above.
kform_status kform_hypre_set_face_interpolations(kform_solver solver, HYPRE_ParCSRMatrix whole,
                                                 HYPRE_ParCSRMatrix x, HYPRE_ParCSRMatrix y,
                                                 HYPRE_ParCSRMatrix z);

/// The handle as one of hypre's solvers, or null if it is no handle. From hypre 2.31 on, it also serves
/// HYPRE_PCGSetPreconditioner and MGR, which take no functions. So does a plain cast, once the handle has
/// passed through any function above. hypre never destroys it: call kform_destroy after hypre's solvers have
/// gone.
HYPRE_Solver kform_hypre_solver(kform_solver solver);

// For HYPRE_ParCSRPCGSetPrecond and its like. Those solvers pass over what a preconditioner returns, so a
// failure also sets hypre's error flag, and prints the message.

/// Calls kform_recompute.
HYPRE_Int kform_hypre_setup(HYPRE_Solver solver, HYPRE_ParCSRMatrix A, HYPRE_ParVector b, HYPRE_ParVector x);

/// One cycle on the matrix of the set-up, from the guess in x, or from zero if x is b. The vectors may have
/// several columns. After a failure x is b, since hypre's CG would take a zero for convergence.
HYPRE_Int kform_hypre_solve(HYPRE_Solver solver, HYPRE_ParCSRMatrix A, HYPRE_ParVector b, HYPRE_ParVector x);

#ifdef __cplusplus
}
#endif

#endif
