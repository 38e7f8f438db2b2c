#include <_hypre_parcsr_mv.h>

#include <Tpetra_Details_Behavior.hpp>
#include <cstring>
#include <numeric>

#include "KForm_Hypre.h"
#include "c/KForm_Caller.hpp"
#include "support/KForm_DirectSolve.hpp"
#include "support/KForm_TensorElements.hpp"

namespace {
int hypreTestReductions = 0;
int hypreTestCopies = 0;
}  // namespace

// MPI's profiling interface lets a program stand before any of its functions.
extern "C" int MPI_Allreduce(const void* sendbuf, void* recvbuf, int count, MPI_Datatype datatype, MPI_Op op,
                             MPI_Comm comm) {
  ++hypreTestReductions;
  return PMPI_Allreduce(sendbuf, recvbuf, count, datatype, op, comm);
}

namespace KForm::Testing {

/// Makes hypre's objects, and destroys them at the end of the test.
class HypreAdapter : public testing::Test {
 protected:
  void SetUp() override { HYPRE_Init(); }

  void TearDown() override {
    for (auto* const matrix : matrices_) HYPRE_IJMatrixDestroy(matrix);
    for (const auto& vector : vectors_) HYPRE_IJVectorDestroy(vector.second);
    for (auto* const columns : multiVectors_) HYPRE_ParVectorDestroy(columns);
    HYPRE_ClearAllErrors();
    HYPRE_Finalize();
  }

  HYPRE_ParCSRMatrix parCsr(const HostMatrix& host) {
    const CallersMatrix<HYPRE_BigInt> own(host);
    auto& matrix = matrices_.emplace_back();
    HYPRE_IJMatrixCreate(MPI_COMM_WORLD, own.rows.first, own.rows.first + own.rows.size - 1,
                         own.columns.first, own.columns.first + own.columns.size - 1, &matrix);
    HYPRE_IJMatrixSetObjectType(matrix, HYPRE_PARCSR);
    HYPRE_IJMatrixInitialize(matrix);
    for (int i = 0; i < own.rows.size; ++i) {
      const HYPRE_BigInt row = own.rows.first + i;
      auto length = static_cast<HYPRE_Int>(own.offsets[i + 1] - own.offsets[i]);
      if (length == 0) continue;
      HYPRE_IJMatrixSetValues(matrix, 1, &length, &row, own.indices.data() + own.offsets[i],
                              own.values.data() + own.offsets[i]);
    }
    HYPRE_IJMatrixAssemble(matrix);
    void* object = nullptr;
    HYPRE_IJMatrixGetObject(matrix, &object);
    return static_cast<HYPRE_ParCSRMatrix>(object);
  }

  HYPRE_ParVector parVector(const Table& table, int column = 0) {
    const Share rows(table.rows);
    HYPRE_IJVector vector = nullptr;
    HYPRE_IJVectorCreate(MPI_COMM_WORLD, rows.first, rows.first + rows.size - 1, &vector);
    HYPRE_IJVectorSetObjectType(vector, HYPRE_PARCSR);
    HYPRE_IJVectorInitialize(vector);
    HYPRE_IJVectorSetValues(vector, rows.size, nullptr,
                            table.values.data() + column * table.rows + rows.first);
    HYPRE_IJVectorAssemble(vector);
    void* object = nullptr;
    HYPRE_IJVectorGetObject(vector, &object);
    return vectors_.emplace(static_cast<HYPRE_ParVector>(object), vector).first->first;
  }

  Table tableFrom(HYPRE_ParVector vector, int rows) {
    std::vector<double> values(Share(rows).size);
    HYPRE_IJVectorGetValues(vectors_.at(vector), static_cast<int>(values.size()), nullptr, values.data());
    return wholeVector(values);
  }

  /// hypre's storage method 0 has one column after another, and 1 has one row after another.
  HYPRE_ParVector multiVector(const Table& table, int storage) {
    const Share rows(table.rows);
    std::array<HYPRE_BigInt, 2> range = {rows.first, rows.first + rows.size};
    auto* const made = multiVectors_.emplace_back(
        hypre_ParMultiVectorCreate(MPI_COMM_WORLD, table.rows, range.data(), table.columns));
    hypre_Vector* const local = hypre_ParVectorLocalVector(made);
    hypre_VectorMultiVecStorageMethod(local) = storage;
    HYPRE_ParVectorInitialize(made);
    for (int i = 0; i < rows.size; ++i) {
      for (int j = 0; j < table.columns; ++j) entryOf(made, i, j) = table(rows.first + i, j);
    }
    return made;
  }

  static double& entryOf(HYPRE_ParVector vector, int row, int column) {
    hypre_Vector* const local = hypre_ParVectorLocalVector(vector);
    return hypre_VectorData(
        local)[row * hypre_VectorIndexStride(local) + column * hypre_VectorVectorStride(local)];
  }

  static Table columnFrom(HYPRE_ParVector vector, int rows, int column) {
    std::vector<double> values(Share(rows).size);
    for (int i = 0; i < static_cast<int>(values.size()); ++i) values[i] = entryOf(vector, i, column);
    return wholeVector(values);
  }

  /// Gives the handle an edge system with its inputs, and sets it up.
  HYPRE_ParCSRMatrix prepare(const HostProblem& problem) {
    caller.describe(problem);
    auto* const A = parCsr(problem.A);
    EXPECT_EQ(kform_hypre_setup(preconditioner(), A, nullptr, nullptr), 0);
    return A;
  }

  /// x + M (b - A x), with the cycle of the C interface.
  Table cycled(const HostMatrix& A, Table b, Table x) const {
    const Table Ax = product(A, x);
    for (int i = 0; i < b.rows; ++i) b(i, 0) -= Ax(i, 0);
    const Table correction = caller.applied(b);
    for (int i = 0; i < x.rows; ++i) x(i, 0) += correction(i, 0);
    return x;
  }

  kform_status setVectors(const char* name, const Table& table) {
    return kform_hypre_set_vectors(caller.solver, name, parVector(table, 0), parVector(table, 1),
                                   parVector(table, 2));
  }

  HYPRE_Solver preconditioner() const { return reinterpret_cast<HYPRE_Solver>(caller.solver); }

  /// Of hypre's CG, against a direct solve.
  double errorOfCg(const HostMatrix& host) {
    const Table b = randomRightSide(host);
    auto* const A = parCsr(host);
    auto* const x = parVector(Table(host.rows, 1));
    HYPRE_Solver cg = nullptr;
    HYPRE_ParCSRPCGCreate(MPI_COMM_WORLD, &cg);
    HYPRE_ParCSRPCGSetTol(cg, 1e-9);
    HYPRE_ParCSRPCGSetPrecond(cg, kform_hypre_solve, kform_hypre_setup, preconditioner());
    EXPECT_EQ(HYPRE_ParCSRPCGSetup(cg, A, parVector(b), x), 0);
    EXPECT_EQ(HYPRE_ParCSRPCGSolve(cg, A, parVector(b), x), 0);
    HYPRE_Int iterations = 0;
    HYPRE_ParCSRPCGGetNumIterations(cg, &iterations);
    HYPRE_ParCSRPCGDestroy(cg);
    EXPECT_TRUE(tookMeasuredIterations(iterations, *contiguousMap(Share(host.rows).size, world())));
    return relativeError(tableFrom(x, host.rows), solvedDirectly(host, b).x);
  }

  Caller caller;

 private:
  std::vector<HYPRE_IJMatrix> matrices_;
  std::map<HYPRE_ParVector, HYPRE_IJVector> vectors_;
  std::vector<HYPRE_ParVector> multiVectors_;
};

TEST_F(HypreAdapter, StandsInForAmsAndRecomputes) {
  const HostProblem problem = meshProblem({"tet:4"});
  ASSERT_TRUE(succeeds(kform_hypre_set_matrix(caller.solver, "D0", parCsr(problem.derivatives[0]))));
  ASSERT_TRUE(succeeds(setVectors("Nullspace", product(problem.derivatives[0], problem.coordinates))));
  EXPECT_LT(errorOfCg(problem.A), 1e-6);
  EXPECT_LT(errorOfCg(scaled(problem.A, 3)), 1e-6);
  EXPECT_EQ(caller.summary().recomputes, 1);
}

TEST_F(HypreAdapter, StandsInForAds) {
  const HostProblem problem = meshProblem({"tet:4", "grad-div"});
  ASSERT_TRUE(succeeds(kform_hypre_set_matrix(caller.solver, "D0", parCsr(problem.derivatives[0]))));
  ASSERT_TRUE(succeeds(kform_hypre_set_matrix(caller.solver, "D1", parCsr(problem.derivatives[1]))));
  ASSERT_TRUE(succeeds(setVectors("Coordinates", problem.coordinates)));
  EXPECT_LT(errorOfCg(problem.A), 1e-6);
  EXPECT_EQ(caller.summary().form_degree, 2);
}

TEST_F(HypreAdapter, TakesTheInterpolationWholeOrByComponents) {
  const HostProblem problem = tensorProblem({{TensorGrid::evenTicks(9), TensorGrid::evenTicks(8)}, 2});
  const HostMatrix& Pi = problem.interpolation;
  ASSERT_TRUE(succeeds(kform_hypre_set_matrix(caller.solver, "D0", parCsr(problem.highOrderGradient))));
  ASSERT_TRUE(succeeds(kform_hypre_set_interpolations(caller.solver, parCsr(Pi), nullptr, nullptr, nullptr)));
  EXPECT_LT(errorOfCg(problem.A), 1e-6);
  ASSERT_TRUE(succeeds(kform_hypre_set_interpolations(caller.solver, nullptr, parCsr(componentOf(Pi, 0, 2)),
                                                      parCsr(componentOf(Pi, 1, 2)), nullptr)));
  EXPECT_LT(errorOfCg(problem.A), 1e-6);
  EXPECT_EQ(caller.summary().rows[1], 9 * 9 + 10 * 8);
}

TEST_F(HypreAdapter, StandsInForAdsAtAHighOrder) {
  const HostProblem problem = tensorFaceProblem({std::vector(3, TensorGrid::evenTicks(3)), 2});
  const HostMatrix& Pi = problem.faceInterpolation;
  ASSERT_TRUE(succeeds(kform_hypre_set_matrix(caller.solver, "D0", parCsr(problem.derivatives[0]))));
  ASSERT_TRUE(succeeds(kform_hypre_set_matrix(caller.solver, "D1", parCsr(problem.derivatives[1]))));
  ASSERT_TRUE(succeeds(kform_hypre_set_interpolations(caller.solver, parCsr(problem.interpolation), nullptr,
                                                      nullptr, nullptr)));
  ASSERT_TRUE(succeeds(
      kform_hypre_set_face_interpolations(caller.solver, nullptr, parCsr(componentOf(Pi, 0, 3)),
                                          parCsr(componentOf(Pi, 1, 3)), parCsr(componentOf(Pi, 2, 3)))));
  EXPECT_LT(errorOfCg(problem.A), 1e-6);
  ASSERT_GT(caller.summary().levels, 1);
  EXPECT_EQ(caller.summary().rows[1], 108);
}

TEST_F(HypreAdapter, AFailureRaisesHypresFlagAndKeepsItsCause) {
  const HostProblem problem = meshProblem({"tet:3"});
  const Table b = randomRightSide(problem);
  auto* const A = parCsr(problem.A);
  auto* const x = parVector(Table(b.rows, 1));
  ASSERT_TRUE(
      succeeds(kform_hypre_set_matrix(caller.solver, "D0", parCsr(transposed(problem.derivatives[0])))));
  EXPECT_NE(kform_hypre_setup(preconditioner(), A, parVector(b), x), 0);
  EXPECT_NE(HYPRE_GetError(), 0);
  EXPECT_NE(kform_hypre_solve(preconditioner(), A, parVector(b), x), 0);
  EXPECT_TRUE(isBadInput(KFORM_BAD_INPUT, {"looks transposed"}));
  EXPECT_TRUE(areClose(tableFrom(x, b.rows), b, 0));
  EXPECT_NE(kform_hypre_solve(preconditioner(), A, nullptr, x), 0);
  EXPECT_TRUE(isBadInput(kform_hypre_set_vectors(caller.solver, "Coordinates", x, nullptr, x), {"null"}));
  EXPECT_TRUE(
      isBadInput(kform_hypre_set_vectors(caller.solver, "Coordinates", x, parVector(problem.coordinates), x),
                 {"differ in their rows"}));
  EXPECT_TRUE(isBadInput(kform_hypre_set_interpolations(caller.solver, nullptr, A, nullptr, A), {"null"}));
}

TEST_F(HypreAdapter, AFailureOnSeveralColumnsLeavesNoZero) {
  const HostProblem problem = meshProblem({"tet:3"});
  const Table b = product(problem.derivatives[0], problem.coordinates);
  const auto expectFailure = [&](HYPRE_ParCSRMatrix A, int storage, const std::string& phrase) {
    auto* const x = multiVector(Table(b.rows, b.columns), storage);
    EXPECT_TRUE(kform_hypre_solve(preconditioner(), A, multiVector(b, storage), x) != 0 &&
                isBadInput(KFORM_BAD_INPUT, {phrase}));
    for (int j = 0; j < b.columns; ++j)
      EXPECT_TRUE(areClose(columnFrom(x, b.rows, j), tableFrom(parVector(b, j), b.rows), 0));
  };
  expectFailure(parCsr(problem.A), 0, "not set up");
  expectFailure(prepare(problem), 1, "row by row");
}

TEST_F(HypreAdapter, ACycleStartsFromEachColumnOfX) {
  const HostProblem problem = meshProblem({"tet:6"});
  auto* const A = prepare(problem);
  const Table b = product(problem.derivatives[0], problem.coordinates);
  const auto columnOfB = [&](int j) { return tableFrom(parVector(b, j), b.rows); };
  // Zero, a full guess, and one that only one rank and its neighbours can see.
  Table guess(b.rows, 3);
  for (int i = 0; i < b.rows; ++i) guess(i, 1) = std::sin(i);
  const int border = static_cast<int>(maxOverRanks(*world(), Share(b.rows).first)) % b.rows;
  guess(border, 2) = 1;
  auto* const together = multiVector(guess, 0);
  ASSERT_EQ(kform_hypre_solve(preconditioner(), A, multiVector(b, 0), together), 0);
  for (int j = 0; j < 3; ++j) {
    auto* const x = parVector(guess, j);
    const Table expected = cycled(problem.A, columnOfB(j), tableFrom(x, b.rows));
    ASSERT_EQ(kform_hypre_solve(preconditioner(), A, parVector(b, j), x), 0);
    EXPECT_LT(relativeError(tableFrom(x, b.rows), expected), 1e-9);
    EXPECT_LT(relativeError(columnFrom(together, b.rows, j), expected), 1e-9);
  }

  auto* const inPlace = parVector(b, 0);
  ASSERT_EQ(kform_hypre_solve(preconditioner(), A, inPlace, inPlace), 0);
  EXPECT_LT(relativeError(tableFrom(inPlace, b.rows), caller.applied(columnOfB(0))), 1e-12);

  const HostMatrix changed = scaled(problem.A, 3);
  ASSERT_EQ(kform_hypre_setup(preconditioner(), parCsr(changed), nullptr, nullptr), 0);
  auto* const x = parVector(guess, 1);
  const Table expected = cycled(changed, columnOfB(1), tableFrom(x, b.rows));
  ASSERT_EQ(kform_hypre_solve(preconditioner(), A, parVector(b, 1), x), 0);
  EXPECT_LT(relativeError(tableFrom(x, b.rows), expected), 1e-9);
}

TEST_F(HypreAdapter, ACycleMakesNoReductionAndFromZeroNoResidual) {
  if (Tpetra::Details::Behavior::debug()) GTEST_SKIP() << "Tpetra's own checks make reductions.";
  const HostProblem problem = meshProblem({"tet:6"});
  auto* const A = prepare(problem);
  const Table b = randomRightSide(problem);
  struct Work {
    int reductions;
    int copies;  ///< A residual begins as a copy of b.
  };
  const auto workFrom = [&](const Table& guess) {
    auto* const rightSide = parVector(b);
    auto* const x = parVector(guess);
    hypreTestReductions = hypreTestCopies = 0;
    Kokkos::Tools::Experimental::set_begin_deep_copy_callback([](auto... /*places*/) { ++hypreTestCopies; });
    EXPECT_EQ(kform_hypre_solve(preconditioner(), A, rightSide, x), 0);
    Kokkos::Tools::Experimental::set_begin_deep_copy_callback(nullptr);
    return Work{hypreTestReductions, hypreTestCopies};
  };
  EXPECT_GT(workFrom(b).reductions, 0);
  const Work fromGuess = workFrom(b);
  const Work fromZero = workFrom(Table(b.rows, 1));
  EXPECT_EQ(fromGuess.reductions, 0);
  EXPECT_EQ(fromZero.reductions, 0);
  EXPECT_LT(sumOverRanks(*world(), fromZero.copies), sumOverRanks(*world(), fromGuess.copies));
}

TEST_F(HypreAdapter, AWrongVectorOnOneRankHangsNoOther) {
  const HostProblem problem = meshProblem({"tet:6"});
  auto* const A = prepare(problem);
  auto* const b = parVector(randomRightSide(problem));
  auto* const x = parVector(Table(problem.A.rows, 1));
  const bool isAtFault = world()->getRank() == 0;
  EXPECT_NE(kform_hypre_solve(preconditioner(), A, isAtFault ? nullptr : b, x), 0);
  EXPECT_TRUE(isBadInput(KFORM_BAD_INPUT, {"null"}));
  EXPECT_EQ(kform_hypre_solve(preconditioner(), A, b, x), 0);
  EXPECT_EQ(kform_hypre_solve(preconditioner(), A, isAtFault ? nullptr : b, x) != 0, isAtFault);
  EXPECT_EQ(kform_hypre_solve(preconditioner(), A, b, x), 0);
}

TEST_F(HypreAdapter, TheHandleBeginsAsHypresSolversDo) {
  struct {
    HYPRE_PtrToParSolverFcn setup;
    HYPRE_PtrToParSolverFcn solve;
    HYPRE_Int (*destroy)(HYPRE_Solver);
  } functions = {};
  const HostProblem problem = meshProblem({"tet:3"});
  ASSERT_TRUE(succeeds(kform_hypre_set_matrix(caller.solver, "D0", parCsr(problem.derivatives[0]))));
  const Caller untouched;
  for (auto* const solver : {preconditioner(), kform_hypre_solver(untouched.solver)}) {
    std::memcpy(&functions, solver, sizeof(functions));
    const Table b = randomRightSide(problem);
    auto* const A = parCsr(problem.A);
    auto* const x = parVector(Table(b.rows, 1));
    EXPECT_EQ(functions.setup(solver, A, parVector(b), x), 0);
    EXPECT_EQ(functions.solve(solver, A, parVector(b), x), 0);
    EXPECT_EQ(functions.destroy(solver), 0);
    const Caller& owner = solver == preconditioner() ? caller : untouched;
    EXPECT_LT(relativeError(tableFrom(x, b.rows), owner.applied(b)), 1e-12);
  }
  EXPECT_EQ(kform_hypre_solver(nullptr), nullptr);
}

#ifdef hypre_SolverSetup
TEST_F(HypreAdapter, CgFindsTheFunctionsInTheHandle) {
  const HostProblem problem = meshProblem({"tet:6"});
  caller.describe(problem);
  const Table b = randomRightSide(problem);
  const Table solution = solvedDirectly(problem.A, b).x;
  auto* const x = parVector(Table(b.rows, 1));
  auto* const A = parCsr(problem.A);
  HYPRE_Solver cg = nullptr;
  HYPRE_ParCSRPCGCreate(MPI_COMM_WORLD, &cg);
  HYPRE_PCGSetTol(cg, 1e-9);
  HYPRE_PCGSetMaxIter(cg, 30);
  HYPRE_PCGSetPreconditioner(cg, kform_hypre_solver(caller.solver));
  EXPECT_EQ(HYPRE_ParCSRPCGSetup(cg, A, parVector(b), x), 0);
  EXPECT_EQ(HYPRE_ParCSRPCGSolve(cg, A, parVector(b), x), 0);
  HYPRE_ParCSRPCGDestroy(cg);
  EXPECT_LT(relativeError(tableFrom(x, b.rows), solution), 1e-6);
}
#endif

TEST_F(HypreAdapter, MgrTakesTheHandleAsItsFSolver) {
  const HostProblem problem = meshProblem({"tet:6"});
  caller.describe(problem);
  // The edges have the even rows. The odd ones are a second field, which MGR keeps for its coarse level.
  std::vector<Triplet> entries;
  for (int i = 0; i < problem.A.rows; ++i) {
    for (auto e = problem.A.offsets[i]; e < problem.A.offsets[i + 1]; ++e)
      entries.push_back({2 * i, 2 * problem.A.indices[e], problem.A.values[e]});
    entries.push_back({2 * i + 1, 2 * i + 1, 1});
  }
  const HostMatrix fields = fromTriplets(2 * problem.A.rows, 2 * problem.A.rows, entries);
  const Table b = randomRightSide(fields);
  auto* const A = parCsr(fields);
  auto* const x = parVector(Table(b.rows, 1));
  HYPRE_Solver mgr = nullptr;
  HYPRE_MGRCreate(&mgr);
  HYPRE_Int keptCount = 1;
  HYPRE_Int keptField = 1;
  HYPRE_Int* keptFields = &keptField;
  HYPRE_MGRSetCpointsByBlock(mgr, 2, 1, &keptCount, &keptFields);
  HYPRE_MGRSetNonCpointsToFpoints(mgr, 1);
  HYPRE_Int withFSolver = 2;
  HYPRE_MGRSetLevelFRelaxType(mgr, &withFSolver);
#if HYPRE_RELEASE_NUMBER >= 30100
  HYPRE_MGRSetFSolverAtLevel(mgr, kform_hypre_solver(caller.solver), 0);
#else
  // Without the functions, these versions would call BoomerAMG's on the first level.
  HYPRE_MGRSetFSolver(mgr, kform_hypre_solve, kform_hypre_setup, kform_hypre_solver(caller.solver));
#endif
  HYPRE_MGRSetTol(mgr, 1e-9);
  HYPRE_MGRSetMaxIter(mgr, 100);
  EXPECT_EQ(HYPRE_MGRSetup(mgr, A, parVector(b), x), 0);
  EXPECT_EQ(HYPRE_MGRSolve(mgr, A, parVector(b), x), 0);
  HYPRE_MGRDestroy(mgr);
  EXPECT_LT(relativeError(tableFrom(x, b.rows), solvedDirectly(fields, b).x), 1e-5);
  EXPECT_EQ(caller.summary().rows[0], problem.A.rows);
}

}  // namespace KForm::Testing
