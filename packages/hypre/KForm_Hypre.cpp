#include "KForm_Hypre.h"

#include <_hypre_parcsr_mv.h>

#include <algorithm>
#include <cstdio>
#include <deque>
#include <type_traits>

#include "c/KForm_Adapters.hpp"

static_assert(std::is_same_v<HYPRE_Complex, double>,
              "KForm needs a hypre of real numbers in double precision.");

namespace {

using KForm::Details::agreeOnInput;

constexpr const char* notOnHost = "hypre's matrices and vectors must be in host memory. Migrate them first.";

bool isOnDevice(HYPRE_MemoryLocation location) {
  return hypre_GetActualMemLocation(location) == hypre_MEMORY_DEVICE;
}

kform_csr rowsOf(hypre_CSRMatrix* block) {
  constexpr int bits = 8 * sizeof(HYPRE_Int);
  const HYPRE_Int rows = hypre_CSRMatrixNumRows(block);
  const HYPRE_Int* const offsets = hypre_CSRMatrixI(block);
  return {rows,
          hypre_CSRMatrixNumCols(block),
          offsets == nullptr ? 0 : offsets[rows],
          offsets,
          hypre_CSRMatrixJ(block),
          hypre_CSRMatrixData(block),
          bits,
          bits,
          0,
          nullptr,
          nullptr};
}

/// Matrices as KForm takes them, on hypre's own arrays.
class ParCsrRows {
 public:
  kform_status read(kform_solver solver, const std::vector<HYPRE_ParCSRMatrix>& matrices) {
    const char* complaint = "";
    for (auto* const matrix : matrices) {
      if (matrix != nullptr && isOnDevice(hypre_ParCSRMatrixMemoryLocation(matrix))) {
        complaint = notOnHost;
      } else if (matrix != nullptr) {
        append(matrix);
      } else if (matrices.size() > 1) {
        complaint = "A component of Interpolation is null. Give x and y, and in three dimensions z.";
      }
    }
    return agreeOnInput(solver, complaint);
  }

  const kform_csr* get() const { return matrices_.empty() ? nullptr : matrices_.data(); }

 private:
  void append(HYPRE_ParCSRMatrix matrix) {
    kform_csr& own = matrices_.emplace_back(rowsOf(hypre_ParCSRMatrixDiag(matrix)));
    kform_csr& others = offRank_.emplace_back(rowsOf(hypre_ParCSRMatrixOffd(matrix)));
    // hypre may leave a block without entries unallocated.
    if (others.offsets == nullptr) others.offsets = zeros_.emplace_back(others.rows + 1).data();
    const HYPRE_BigInt* const columns = hypre_ParCSRMatrixColMapOffd(matrix);
    own.off_rank = &others;
    if (columns != nullptr)
      own.off_rank_columns = columns_.emplace_back(columns, columns + others.columns).data();
  }

  std::vector<kform_csr> matrices_;
  std::deque<kform_csr> offRank_;
  std::deque<std::vector<int64_t>> columns_;
  std::deque<std::vector<HYPRE_Int>> zeros_;
};

HYPRE_Int sizeOf(HYPRE_ParVector vector) { return hypre_VectorSize(hypre_ParVectorLocalVector(vector)); }
double* valuesOf(HYPRE_ParVector vector) { return hypre_VectorData(hypre_ParVectorLocalVector(vector)); }

/// Empty if the vectors can be read side by side.
const char* complaintAbout(const std::vector<HYPRE_ParVector>& vectors) {
  for (auto* const vector : vectors) {
    if (vector == nullptr || (sizeOf(vector) > 0 && valuesOf(vector) == nullptr))
      return "A vector is null, or has not been initialised. Give all of them.";
    if (isOnDevice(hypre_ParVectorMemoryLocation(vector))) return notOnHost;
    if (hypre_VectorNumVectors(hypre_ParVectorLocalVector(vector)) != 1)
      return "A vector has several columns. Give them one at a time.";
    if (sizeOf(vector) != sizeOf(vectors.front()))
      return "The vectors differ in their rows. Create them with the same partition.";
  }
  return "";
}

/// A message that comes again in each iteration is printed once.
HYPRE_Int raised(kform_status status, HYPRE_ParCSRMatrix A) {
  thread_local std::string printed;
  if (status == KFORM_SUCCESS) {
    printed.clear();
    return 0;
  }
  int rank = 0;
  if (A != nullptr && status != KFORM_FAILURE) MPI_Comm_rank(hypre_ParCSRMatrixComm(A), &rank);
  if (rank == 0 && printed != kform_message()) std::fprintf(stderr, "KForm: %s\n", kform_message());
  printed = kform_message();
  hypre_error(HYPRE_ERROR_GENERIC);
  return HYPRE_ERROR_GENERIC;
}

}  // namespace

kform_status kform_hypre_set_matrix(kform_solver solver, const char* name, HYPRE_ParCSRMatrix matrix) {
  ParCsrRows rows;
  const kform_status status = rows.read(solver, {matrix});
  return status != KFORM_SUCCESS ? status : kform_set_matrix(solver, name, rows.get());
}

kform_status kform_hypre_set_vectors(kform_solver solver, const char* name, HYPRE_ParVector x,
                                     HYPRE_ParVector y, HYPRE_ParVector z) {
  std::vector<HYPRE_ParVector> axes = {x, y, z};
  while (axes.size() > 1 && axes.back() == nullptr) axes.pop_back();
  if (const kform_status status = agreeOnInput(solver, complaintAbout(axes)); status != KFORM_SUCCESS)
    return status;
  std::vector<double> table;
  table.reserve(sizeOf(x) * axes.size());
  for (HYPRE_Int row = 0; row < sizeOf(x); ++row) {
    for (auto* const axis : axes) table.push_back(valuesOf(axis)[row]);
  }
  return kform_set_table(solver, name, sizeOf(x), static_cast<int>(axes.size()), table.data());
}

kform_status kform_hypre_set_interpolations(kform_solver solver, HYPRE_ParCSRMatrix whole,
                                            HYPRE_ParCSRMatrix x, HYPRE_ParCSRMatrix y,
                                            HYPRE_ParCSRMatrix z) {
  if (whole != nullptr || (x == nullptr && y == nullptr && z == nullptr))
    return kform_hypre_set_matrix(solver, "Interpolation", whole);
  const auto components = z == nullptr ? std::vector{x, y} : std::vector{x, y, z};
  ParCsrRows rows;
  const kform_status status = rows.read(solver, components);
  return status != KFORM_SUCCESS
             ? status
             : kform_set_interpolations(solver, static_cast<int>(components.size()), rows.get());
}

HYPRE_Int kform_hypre_setup(HYPRE_Solver solver, HYPRE_ParCSRMatrix A, HYPRE_ParVector /*b*/,
                            HYPRE_ParVector /*x*/) {
  auto* const handle = reinterpret_cast<kform_solver>(solver);
  ParCsrRows rows;
  const kform_status status = rows.read(handle, {A});
  return raised(status != KFORM_SUCCESS ? status : kform_recompute(handle, rows.get(), nullptr), A);
}

HYPRE_Int kform_hypre_solve(HYPRE_Solver solver, HYPRE_ParCSRMatrix A, HYPRE_ParVector b, HYPRE_ParVector x) {
  auto* const handle = reinterpret_cast<kform_solver>(solver);
  const std::string complaint = complaintAbout({b, x});
  kform_status status = agreeOnInput(handle, complaint);
  if (status == KFORM_SUCCESS) status = kform_apply(handle, sizeOf(b), valuesOf(b), valuesOf(x));
  if (status != KFORM_SUCCESS && complaint.empty() && b != x)
    std::copy_n(valuesOf(b), sizeOf(b), valuesOf(x));
  return raised(status, A);
}
