// Solves a curl-curl system on a square of N by N cells through the C interface, on any number of ranks.

#include <KForm.h>
#include <stdio.h>
#include <stdlib.h>

// The edges along x come first, row by row, and then those along y.
enum { N = 40, NODES = (N + 1) * (N + 1), EDGES = 2 * N * (N + 1), MOST_ENTRIES = 9 * EDGES };

static int along_x(int i, int j) { return j * N + i; }
static int along_y(int i, int j) { return EDGES / 2 + j * (N + 1) + i; }

typedef struct {
  int rows;
  int offsets[EDGES + 1];
  int indices[MOST_ENTRIES];
  double values[MOST_ENTRIES];
  int entries;
} Rows;

static void append(Rows* rows, int column, double value) {
  rows->indices[rows->entries] = column;
  rows->values[rows->entries++] = value;
}

static void end_row(Rows* rows) { rows->offsets[++rows->rows] = rows->entries; }

/// Adds a multiple of the circulation around a cell, if there is such a cell.
static void append_curl(Rows* rows, int i, int j, double factor) {
  if (i < 0 || j < 0 || i == N || j == N) return;
  append(rows, along_x(i, j), factor);
  append(rows, along_y(i + 1, j), factor);
  append(rows, along_x(i, j + 1), -factor);
  append(rows, along_y(i, j), -factor);
}

/// An edge's rows of the matrix and the gradient. It returns the edge's load, of a current along x.
static double assemble_edge(int edge, Rows* matrix, Rows* gradient) {
  const int is_along_x = edge < EDGES / 2;
  const int i = is_along_x ? edge % N : (edge - EDGES / 2) % (N + 1);
  const int j = is_along_x ? edge / N : (edge - EDGES / 2) / (N + 1);
  append_curl(matrix, i - !is_along_x, j, N * N);
  append_curl(matrix, i, j - is_along_x, -N * N);
  append(matrix, edge, 1);
  end_row(matrix);
  append(gradient, j * (N + 1) + i, -1);
  append(gradient, j * (N + 1) + i + (is_along_x ? 1 : N + 1), 1);
  end_row(gradient);
  return is_along_x ? (double)j / (N * N) : 0;
}

static kform_csr csr_of(const Rows* rows, int columns) {
  const kform_csr csr = {.rows = rows->rows,
                         .columns = columns,
                         .entries = rows->entries,
                         .offsets = rows->offsets,
                         .indices = rows->indices,
                         .values = rows->values,
                         .offset_bits = 32,
                         .index_bits = 32};
  return csr;
}

static void check(kform_status status) {
  if (status == KFORM_SUCCESS) return;
  fprintf(stderr, "%s\n", kform_message());
  exit(EXIT_FAILURE);
}

int main(int argc, char** argv) {
  int rank = 0;
  int ranks = 0;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);

  static Rows matrix;
  static Rows gradient;
  static double b[EDGES];
  static double x[EDGES];
  static double xy[2 * NODES];
  int edges = 0;
  int nodes = 0;
  for (int edge = EDGES * rank / ranks; edge < EDGES * (rank + 1) / ranks; ++edge)
    b[edges++] = assemble_edge(edge, &matrix, &gradient);
  for (int node = NODES * rank / ranks; node < NODES * (rank + 1) / ranks; ++node, ++nodes) {
    const div_t place = div(node, N + 1);
    xy[2 * nodes] = (double)place.rem / N;
    xy[2 * nodes + 1] = (double)place.quot / N;
  }
  const kform_csr A = csr_of(&matrix, edges);
  const kform_csr G = csr_of(&gradient, nodes);

  kform_solver solver = NULL;
  const kform_outcome* outcome = NULL;
  check(kform_create(MPI_COMM_WORLD, &solver));
  check(kform_set_parameter(solver, "solver: max iterations", argc > 1 ? argv[1] : "100"));
  check(kform_set_matrix(solver, "D0", &G));
  check(kform_set_table(solver, "Coordinates", nodes, 2, xy));
  check(kform_setup(solver, &A, NULL));
  check(kform_solve(solver, edges, b, x, &outcome));
  if (rank == 0) puts(outcome->message);
  kform_destroy(&solver);
  return MPI_Finalize();
}
