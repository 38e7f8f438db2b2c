#include "KForm_Hypre.h"

#include <_hypre_parcsr_ls.h>

#include <algorithm>
#include <cstddef>
#include <cstdio>
#include <deque>
#include <type_traits>

#include "c/KForm_Adapters.hpp"

static_assert(std::is_same_v<HYPRE_Complex, double>,
              "KForm needs a hypre of real numbers in double precision.");

namespace {

using KForm::Details::agreeOnInput;
using KForm::Details::CycleVectors;

constexpr const char* notOnHost = "hypre's matrices and vectors must be in host memory. Migrate them first.";

bool isOnDevice(HYPRE_MemoryLocation location) {
  return hypre_GetActualMemLocation(location) == hypre_MEMORY_DEVICE;
}

/// The start of each of hypre's solvers, from 2.31 on.
struct SolverFunctions {
  HYPRE_PtrToParSolverFcn setup = kform_hypre_setup;
  HYPRE_PtrToParSolverFcn solve = kform_hypre_solve;
  // MGR destroys the solvers of some levels and not of others, so the handle always stays the caller's.
  HYPRE_Int (*destroy)(HYPRE_Solver) = [](HYPRE_Solver /*solver*/) -> HYPRE_Int { return 0; };
};

#ifdef hypre_SolverSetup
static_assert(offsetof(hypre_Solver, setup) == offsetof(SolverFunctions, setup) &&
                  offsetof(hypre_Solver, solve) == offsetof(SolverFunctions, solve) &&
                  offsetof(hypre_Solver, destroy) == offsetof(SolverFunctions, destroy),
              "This hypre's solvers begin with other members than KForm knows.");
#endif

// MGR may take its F-solver for BoomerAMG, and look whether that is set up. It must find zeros.
static_assert(sizeof(hypre_ParAMGData) <= sizeof(KForm::Details::HandleHead));

kform_status makeHypreSolver(kform_solver solver) {
  const SolverFunctions functions;
  return KForm::Details::writeHead(solver, &functions, sizeof(functions));
}

/// Every call that takes hypre's objects begins here, so that a plain cast of the handle is a whole solver.
kform_status admit(kform_solver solver, const char* complaint) {
  const kform_status status = makeHypreSolver(solver);
  return status != KFORM_SUCCESS ? status : agreeOnInput(solver, complaint);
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
        complaint = "A component of an interpolation is null. Give x and y, and in three dimensions z.";
      }
    }
    return admit(solver, complaint);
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

hypre_Vector* localOf(HYPRE_ParVector vector) { return hypre_ParVectorLocalVector(vector); }
HYPRE_Int sizeOf(HYPRE_ParVector vector) { return hypre_VectorSize(localOf(vector)); }
HYPRE_Int columnsOf(HYPRE_ParVector vector) { return hypre_VectorNumVectors(localOf(vector)); }
double* valuesOf(HYPRE_ParVector vector) { return hypre_VectorData(localOf(vector)); }

bool hasValues(HYPRE_ParVector vector) {
  return vector != nullptr && (sizeOf(vector) == 0 || valuesOf(vector) != nullptr);
}

/// Empty if the vectors can be read side by side.
const char* complaintAbout(const std::vector<HYPRE_ParVector>& vectors) {
  for (auto* const vector : vectors) {
    if (!hasValues(vector)) return "A vector is null, or has not been initialised. Give all of them.";
    if (isOnDevice(hypre_ParVectorMemoryLocation(vector))) return notOnHost;
    if (sizeOf(vector) != sizeOf(vectors.front()))
      return "The vectors differ in their rows. Create them with the same partition.";
    if (columnsOf(vector) != columnsOf(vectors.front()))
      return "The vectors differ in their columns. Create them with as many.";
    if (columnsOf(vector) > 1 && hypre_VectorMultiVecStorageMethod(localOf(vector)) != 0)
      return "A vector's columns are stored row by row. Use hypre's default, the storage method 0.";
  }
  return "";
}

CycleVectors cycleVectorsOf(HYPRE_ParVector b, HYPRE_ParVector x) {
  CycleVectors vectors;
  vectors.startsFromX =
      b != x || b == nullptr;  // Without vectors, a rank makes the exchanges of the usual case.
  if (b != nullptr || x != nullptr) vectors.columns = columnsOf(b != nullptr ? b : x);
  vectors.complaint = complaintAbout({b, x});
  if (*vectors.complaint != '\0') return vectors;
  vectors.rows = sizeOf(b);
  vectors.b = valuesOf(b);
  vectors.x = valuesOf(x);
  vectors.bStride = hypre_VectorVectorStride(localOf(b));
  vectors.xStride = hypre_VectorVectorStride(localOf(x));
  return vectors;
}

/// As much of b as fits into x, wherever their memory is.
void copyWhatFits(HYPRE_ParVector b, HYPRE_ParVector x) {
  if (b == x || !hasValues(b) || !hasValues(x)) return;
  const auto lengthOf = [](HYPRE_ParVector vector) {
    return std::size_t{1} * sizeOf(vector) * columnsOf(vector);
  };
  hypre_TMemcpy(valuesOf(x), valuesOf(b), double, std::min(lengthOf(b), lengthOf(x)),
                hypre_ParVectorMemoryLocation(x), hypre_ParVectorMemoryLocation(b));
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

/// `setComponents` is the function of KForm.h for the input of that name.
kform_status setInterpolation(kform_solver solver, const char* name,
                              decltype(kform_set_interpolations) setComponents, HYPRE_ParCSRMatrix whole,
                              std::vector<HYPRE_ParCSRMatrix> components) {
  if (whole != nullptr || std::count(components.begin(), components.end(), nullptr) == 3)
    return kform_hypre_set_matrix(solver, name, whole);
  if (components.back() == nullptr) components.pop_back();
  ParCsrRows rows;
  const kform_status status = rows.read(solver, components);
  return status != KFORM_SUCCESS ? status
                                 : setComponents(solver, static_cast<int>(components.size()), rows.get());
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
  const char* complaint = complaintAbout(axes);
  if (*complaint == '\0' && columnsOf(x) != 1)
    complaint = "A vector has several columns. Give one for each axis.";
  if (const kform_status status = admit(solver, complaint); status != KFORM_SUCCESS) return status;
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
  return setInterpolation(solver, "Interpolation", kform_set_interpolations, whole, {x, y, z});
}

kform_status kform_hypre_set_face_interpolations(kform_solver solver, HYPRE_ParCSRMatrix whole,
                                                 HYPRE_ParCSRMatrix x, HYPRE_ParCSRMatrix y,
                                                 HYPRE_ParCSRMatrix z) {
  return setInterpolation(solver, "Face interpolation", kform_set_face_interpolations, whole, {x, y, z});
}

HYPRE_Solver kform_hypre_solver(kform_solver solver) {
  return makeHypreSolver(solver) == KFORM_SUCCESS ? reinterpret_cast<HYPRE_Solver>(solver) : nullptr;
}

HYPRE_Int kform_hypre_setup(HYPRE_Solver solver, HYPRE_ParCSRMatrix A, HYPRE_ParVector /*b*/,
                            HYPRE_ParVector /*x*/) {
  auto* const handle = reinterpret_cast<kform_solver>(solver);
  ParCsrRows rows;
  const kform_status status = rows.read(handle, {A});
  return raised(status != KFORM_SUCCESS ? status : kform_recompute(handle, rows.get(), nullptr), A);
}

HYPRE_Int kform_hypre_solve(HYPRE_Solver solver, HYPRE_ParCSRMatrix A, HYPRE_ParVector b, HYPRE_ParVector x) {
  const kform_status status = applyCycle(reinterpret_cast<kform_solver>(solver), cycleVectorsOf(b, x));
  if (status != KFORM_SUCCESS) copyWhatFits(b, x);
#ifdef hypre_ParVectorAllZeros
  // hypre's smoothers ignore the values of a vector that is still marked as cleared.
  if (x != nullptr) hypre_ParVectorAllZeros(x) = 0;
#endif
  return raised(status, A);
}
