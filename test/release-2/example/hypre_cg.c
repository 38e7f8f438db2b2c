// Solves a system from hypre's IJ files with hypre's CG, and KForm in the place of AMS.
// Usage: hypre_cg PREFIX PARTS [MAX-ITERATIONS]. It reads PREFIX.A.00000 and so on, and the same for G, b, x,
// y and z. Any number of ranks up to that of the parts may share them.

#include <KForm_Hypre.h>
#include <stdio.h>
#include <stdlib.h>

static const double tolerance = 1e-6;

/// The parts that this rank reads.
typedef struct {
  const char* prefix;
  int first;
  int last;
} Parts;

static void stop(const char* message, const char* subject) {
  fprintf(stderr, "%s%s\n", message, subject);
  MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
}

/// Reads the first line, which has the first and the last of the rows, and for a matrix of the columns.
static FILE* open_part(Parts parts, const char* name, int part, long long bounds[4]) {
  char path[4096];
  char line[256];
  snprintf(path, sizeof(path), "%s.%s.%05d", parts.prefix, name, part);
  FILE* file = fopen(path, "r");
  if (file == NULL || fgets(line, sizeof(line), file) == NULL) stop("Cannot read ", path);
  char* rest = line;
  for (int i = 0; i < 4; ++i) bounds[i] = strtoll(rest, &rest, 10);
  return file;
}

static HYPRE_IJMatrix read_matrix(Parts parts, const char* name, HYPRE_ParCSRMatrix* object) {
  long long first[4];
  long long last[4];
  fclose(open_part(parts, name, parts.first, first));
  fclose(open_part(parts, name, parts.last, last));
  HYPRE_IJMatrix matrix = NULL;
  HYPRE_IJMatrixCreate(MPI_COMM_WORLD, (HYPRE_BigInt)first[0], (HYPRE_BigInt)last[1], (HYPRE_BigInt)first[2],
                       (HYPRE_BigInt)last[3], &matrix);
  HYPRE_IJMatrixSetObjectType(matrix, HYPRE_PARCSR);
  HYPRE_IJMatrixInitialize(matrix);
  for (int part = parts.first; part <= parts.last; ++part) {
    FILE* file = open_part(parts, name, part, first);
    for (char line[256], *rest = line; fgets(line, sizeof(line), file) != NULL;) {
      HYPRE_Int one = 1;
      const HYPRE_BigInt row = (HYPRE_BigInt)strtoll(line, &rest, 10);
      const HYPRE_BigInt column = (HYPRE_BigInt)strtoll(rest, &rest, 10);
      const double value = strtod(rest, NULL);
      HYPRE_IJMatrixAddToValues(matrix, 1, &one, &row, &column, &value);
    }
    fclose(file);
  }
  HYPRE_IJMatrixAssemble(matrix);
  HYPRE_IJMatrixGetObject(matrix, (void**)object);
  return matrix;
}

static HYPRE_IJVector read_vector(Parts parts, const char* name, HYPRE_ParVector* object) {
  long long first[4];
  long long last[4];
  fclose(open_part(parts, name, parts.first, first));
  fclose(open_part(parts, name, parts.last, last));
  HYPRE_IJVector vector = NULL;
  HYPRE_IJVectorCreate(MPI_COMM_WORLD, (HYPRE_BigInt)first[0], (HYPRE_BigInt)last[1], &vector);
  HYPRE_IJVectorSetObjectType(vector, HYPRE_PARCSR);
  HYPRE_IJVectorInitialize(vector);
  for (int part = parts.first; part <= parts.last; ++part) {
    FILE* file = open_part(parts, name, part, first);
    for (char line[256], *rest = line; fgets(line, sizeof(line), file) != NULL;) {
      const HYPRE_BigInt row = (HYPRE_BigInt)strtoll(line, &rest, 10);
      const double value = strtod(rest, NULL);
      HYPRE_IJVectorSetValues(vector, 1, &row, &value);
    }
    fclose(file);
  }
  HYPRE_IJVectorAssemble(vector);
  HYPRE_IJVectorGetObject(vector, (void**)object);
  return vector;
}

static void check(kform_status status) {
  if (status != KFORM_SUCCESS) stop("KForm: ", kform_message());
}

/// Returns the iterations.
static int solve(HYPRE_ParCSRMatrix A, HYPRE_ParCSRMatrix G, HYPRE_ParVector axes[3], HYPRE_ParVector b,
                 HYPRE_ParVector x, int max_iterations) {
  HYPRE_Solver cg = NULL;
  HYPRE_ParCSRPCGCreate(MPI_COMM_WORLD, &cg);
  HYPRE_ParCSRPCGSetTol(cg, tolerance);
  HYPRE_ParCSRPCGSetTwoNorm(cg, 1);
  HYPRE_ParCSRPCGSetMaxIter(cg, max_iterations);

  kform_solver solver = NULL;
  check(kform_create(MPI_COMM_WORLD, &solver));
  check(kform_hypre_set_matrix(solver, "D0", G));
  check(kform_hypre_set_vectors(solver, "Coordinates", axes[0], axes[1], axes[2]));
  HYPRE_ParCSRPCGSetPrecond(cg, kform_hypre_solve, kform_hypre_setup, (HYPRE_Solver)solver);
  if (HYPRE_ParCSRPCGSetup(cg, A, b, x) != 0) stop("The set-up has failed.", "");
  HYPRE_ParCSRPCGSolve(cg, A, b, x);

  HYPRE_Int iterations = 0;
  HYPRE_ParCSRPCGGetNumIterations(cg, &iterations);
  HYPRE_ParCSRPCGDestroy(cg);
  kform_destroy(&solver);
  return (int)iterations;
}

int main(int argc, char** argv) {
  int rank = 0;
  int ranks = 0;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  HYPRE_Init();
  const int count = argc > 2 ? atoi(argv[2]) : 0;
  if (count < ranks) stop("Usage: hypre_cg PREFIX PARTS [MAX-ITERATIONS]", ", on at most PARTS ranks");
  const Parts parts = {argv[1], count * rank / ranks, count * (rank + 1) / ranks - 1};

  HYPRE_ParCSRMatrix A = NULL;
  HYPRE_ParCSRMatrix G = NULL;
  HYPRE_ParVector axes[3];
  HYPRE_ParVector b = NULL;
  HYPRE_ParVector x = NULL;
  HYPRE_IJMatrix matrices[] = {read_matrix(parts, "A", &A), read_matrix(parts, "G", &G)};
  HYPRE_IJVector vectors[] = {read_vector(parts, "x", &axes[0]), read_vector(parts, "y", &axes[1]),
                              read_vector(parts, "z", &axes[2]), read_vector(parts, "b", &b),
                              read_vector(parts, "b", &x)};
  HYPRE_ParVectorSetConstantValues(x, 0);
  const int iterations = solve(A, G, axes, b, x, argc > 3 ? atoi(argv[3]) : 100);

  double before = 0;
  double after = 0;
  HYPRE_ParVectorInnerProd(b, b, &before);
  HYPRE_ParCSRMatrixMatvec(-1, A, x, 1, b);
  HYPRE_ParVectorInnerProd(b, b, &after);
  const int has_converged = after <= tolerance * tolerance * before;
  if (rank == 0) printf("%s in %d iterations.\n", has_converged ? "Converged" : "Not converged", iterations);

  for (int i = 0; i < 2; ++i) HYPRE_IJMatrixDestroy(matrices[i]);
  for (int i = 0; i < 5; ++i) HYPRE_IJVectorDestroy(vectors[i]);
  HYPRE_Finalize();
  MPI_Finalize();
  return has_converged ? EXIT_SUCCESS : EXIT_FAILURE;
}
