#ifndef KFORM_H
#define KFORM_H

/// \file
/// KForm for C, and for any language that calls C. Link KForm::C, which is libkform_c.
///
/// All ranks of a handle's communicator make the same calls, and get the same status and message. The one
/// exception is KFORM_FAILURE. Arrays are in host memory and are copied, so they may go after the call.
///
/// Any thread may call, and the calls take turns. On several ranks, threads that call at once need handles of
/// their own and MPI_THREAD_MULTIPLE. The manual's page on processes and threads has the details.

#include <mpi.h>
#include <stdint.h>  // NOLINT(modernize-deprecated-headers): this is C.

#ifdef __cplusplus
extern "C" {
#endif

// NOLINTBEGIN(modernize-use-using): this is C.

typedef struct kform_solver_s* kform_solver;

typedef enum {
  KFORM_SUCCESS = 0,
  KFORM_BAD_INPUT = 1,      ///< The handle is as it was before the call.
  KFORM_NOT_CONVERGED = 2,  ///< The solution is the best that was reached.
  KFORM_INTERRUPTED = 3,    ///< By the monitor. The handle is as it was before the call.
  KFORM_FAILURE = 4         ///< Such as a lack of memory. Other ranks may know nothing of it, so abort.
} kform_status;

/// A rank's rows of a sparse matrix. Rows and columns are numbered from zero, rank after rank. The entries of
/// a row may come in any order, and repeated ones are added up.
typedef struct kform_csr {
  int64_t rows;
  int64_t columns;       ///< This rank's share of them. For a square matrix, as many as it has rows.
  int64_t entries;       ///< The length of `indices`.
  const void* offsets;   ///< Where each row begins, and then where the last ends.
  const void* indices;   ///< The global column of each entry.
  const double* values;  ///< For a complex matrix, the real and the imaginary part of each entry in turn.
  int offset_bits;       ///< 32 or 64.
  int index_bits;        ///< 32 or 64.
  int is_complex;
  /// Null, unless the entries in other ranks' columns are kept apart, as in PETSc and hypre. `indices` then
  /// counts from this rank's first column, and that block's indices point into `off_rank_columns`.
  const struct kform_csr* off_rank;
  const int64_t* off_rank_columns;  ///< The global column for each of that block's `columns`.
} kform_csr;

// The handle owns the next four. Each is valid until the call that gave it is made again, or the handle is
// destroyed. Later releases may add fields at their ends. A list of notes or problems has one on each line.

/// As KForm::Outcome.
typedef struct {
  int converged;
  const char* reason;
  int iterations;
  double residual;
  int history_size;
  const double* history;
  const char* notes;
  const char* message;
  double backward_error;  ///< -1 if the solve has converged.
} kform_outcome;

/// As KForm::Summary.
typedef struct {
  const char* method;
  int form_degree;
  int levels;
  const int64_t* rows;  ///< Of each level.
  double operator_complexity;
  int recomputes;  ///< Since the last full set-up.
  const char* notes;
  const char* text;  ///< All of it, as a table.
} kform_summary;

/// As KForm::Diagnosis. What a problem has kept from being checked is -1.
typedef struct {
  int64_t rows;
  int64_t entries;
  int is_symmetric;
  int64_t constrained_rows;
  int form_degree;
  int derivatives_form_complex;
  int derivatives_fit;
  int64_t massless_potentials;
  double right_side_in_kernel;
  const char* problems;  ///< Empty for a system that is ready to solve.
  const char* notes;
  const char* text;  ///< The findings as a table, without the problems.
} kform_diagnosis;

/// As KForm::Modes.
typedef struct {
  int count;
  const double* values;
  const double*
      vectors;  ///< This rank's rows of one mode after another, with two values each if K is complex.
  const double* residuals;
  int static_fields;
  const kform_outcome* outcome;
} kform_modes;

/// Is called after each iteration of a solve or a search for modes, with its number and the relative
/// residual. On a single rank it is also called between the phases of any long call, with the iteration -1. A
/// result other than zero, on any rank, ends the call.
typedef int (*kform_monitor)(void* context, int iteration, double residual);

// NOLINTEND(modernize-use-using)

/// The cause and the remedy of this thread's last call that did not succeed.
const char* kform_message(void);

/// The kind of fault and the input at fault of that call, as in KForm::Error: "size" and "D0", say. Both are
/// empty unless its status was KFORM_BAD_INPUT.
const char* kform_error_code(void);
const char* kform_error_input(void);

/// Starts Kokkos and MPI unless they run, and then ends them when the process ends. Kokkos then ends before
/// all static destructors, in which a handle can only be destroyed.
kform_status kform_create(MPI_Comm comm, kform_solver* solver);

/// Sets the handle to null. It may be null already, and MPI and Kokkos may have ended. After the set-up of a
/// complex wave, all ranks must call it together.
kform_status kform_destroy(kform_solver* solver);

// Parameters and inputs take effect at the next set-up.

/// A parameter of KForm::createSolver, such as "max levels" and "3". A null value restores the default.
kform_status kform_set_parameter(kform_solver solver, const char* name, const char* value);

/// Adds the parameters of a Teuchos parameter list, given as the XML itself.
kform_status kform_set_xml(kform_solver solver, const char* xml);

/// A matrix of the user data: "D0", "D1", "D2", "Embedding", "High-order gradient", "Interpolation", "Face
/// interpolation" and so on. Null takes it away. "Wave mass" is W of A = K - W + iB, in place of
/// kform_setup's P. It may be complex if A is, and a new one lets kform_recompute stay fast.
kform_status kform_set_matrix(kform_solver solver, const char* name, const kform_csr* matrix);

/// "Interpolation", from a matrix for each of two or three axes.
kform_status kform_set_interpolations(kform_solver solver, int axes, const kform_csr* components);

/// The same for "Face interpolation", from three matrices.
kform_status kform_set_face_interpolations(kform_solver solver, int axes, const kform_csr* components);

/// This rank's rows of "Coordinates", "Nullspace" or "Orders", one after another. No columns take it away.
kform_status kform_set_table(kform_solver solver, const char* name, int64_t rows, int columns,
                             const double* values);

/// A null monitor takes it away.
kform_status kform_set_monitor(kform_solver solver, kform_monitor monitor, void* context);

/// Builds the preconditioner. P is null or stands for A in it, as K + w^2 M does for K - w^2 M.
kform_status kform_setup(kform_solver solver, const kform_csr* A, const kform_csr* P);

/// The same, but faster if the patterns, the inputs and the parameters are those of the last set-up.
kform_status kform_recompute(kform_solver solver, const kform_csr* A, const kform_csr* P);

// A vector has a value for each of this rank's rows, or two if A is complex.

/// Applies the preconditioner to b. x may be b.
kform_status kform_apply(kform_solver solver, int64_t rows, const double* b, double* x);

/// Solves A x = b from the guess in x. `outcome` may be null.
kform_status kform_solve(kform_solver solver, int64_t rows, const double* b, double* x,
                         const kform_outcome** outcome);

/// The same for several right sides, which is faster than one by one. The vectors lie one after another in b
/// and in x. The outcome is that of the worst.
kform_status kform_solve_columns(kform_solver solver, int64_t rows, int columns, const double* b, double* x,
                                 const kform_outcome** outcome);

kform_status kform_get_summary(kform_solver solver, const kform_summary** summary);

/// Reports what is wrong with a system. It needs no set-up, and b is null on all ranks without a right side.
kform_status kform_diagnose(kform_solver solver, const kform_csr* A, const double* b,
                            const kform_diagnosis** diagnosis);

// Eigenproblems, K x = lambda M x. They take the handle's parameters and inputs as they are at the call, and
// need no kform_setup. K and M are both real or both complex.

/// As KForm::findModes, with the parameters "modes: count" and so on. With KFORM_NOT_CONVERGED, the modes are
/// the best that were reached.
kform_status kform_find_modes(kform_solver solver, const kform_csr* K, const kform_csr* M,
                              const kform_modes** modes);

/// As KForm::createDivergenceFreeProjection, for an eigensolver of your own. 1e-12 is a good tolerance.
kform_status kform_setup_projection(kform_solver solver, const kform_csr* K, const kform_csr* M,
                                    double tolerance);

/// Sets y to the divergence-free part of x. y may be x.
kform_status kform_project(kform_solver solver, int64_t rows, const double* x, double* y);

#ifdef __cplusplus
}
#endif

#endif
