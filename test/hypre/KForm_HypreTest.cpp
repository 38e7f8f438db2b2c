#include <numeric>

#include "KForm_Hypre.h"
#include "c/KForm_Caller.hpp"
#include "support/KForm_DirectSolve.hpp"
#include "support/KForm_TensorElements.hpp"

namespace KForm::Testing {

/// Makes hypre's objects, and destroys them at the end of the test.
class HypreAdapter : public testing::Test {
 protected:
  void SetUp() override { HYPRE_Init(); }

  void TearDown() override {
    for (auto* const matrix : matrices_) HYPRE_IJMatrixDestroy(matrix);
    for (const auto& vector : vectors_) HYPRE_IJVectorDestroy(vector.second);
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

}  // namespace KForm::Testing
