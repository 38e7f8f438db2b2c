#pragma once

/// \file
/// KForm's Krylov methods in Belos's factory.

namespace KForm {

/// Makes the solver "KForm CG" known to Belos::SolverFactory, for Tpetra's default types. Calling it again
/// does nothing.
///
/// That solver is CG on any number of right sides. It reads "Convergence Tolerance" and "Maximum Iterations",
/// prints nothing, and reports convergence only for the true residual. If the preconditioner is a
/// KForm::Preconditioner of the problem's matrix and ends with Gauss-Seidel, CG takes its products with the
/// matrix from that last sweep.
void registerBelosSolvers();

}  // namespace KForm
