#include "c/KForm_Caller.hpp"
#include "modes/KForm_Cavity.hpp"

namespace KForm::Testing {

TEST(ModesInC, AreThoseOfADenseSolver) {
  const Cavity cavity(loadMesh("tet:4"), "curl-curl");
  const Caller caller;
  caller.describe(cavity.problem);
  const CallersMatrix stiffness(cavity.problem.A);
  const CallersMatrix mass(cavity.M);
  const kform_csr K = stiffness.csr();
  const kform_csr M = mass.csr();
  kform_solver solver = caller.solver;

  const kform_modes* modes;
  kform_set_parameter(solver, "modes: count", "3");
  kform_status status = kform_find_modes(solver, &K, &M, &modes);
  ASSERT_TRUE(succeeds(status));
  EXPECT_TRUE(areSameValues({modes->values, modes->values + modes->count}, nearestOf(cavity.spectrum(), 3)));
  EXPECT_EQ(modes->static_fields, 0);
  const Table last = wholeVector({modes->vectors + 2 * K.rows, modes->vectors + 3 * K.rows});
  EXPECT_NEAR(residualsOf(cavity, {modes->values[2]}, last)[0], modes->residuals[2], 1e-10);

  kform_set_parameter(solver, "modes: max iterations", "2");
  status = kform_find_modes(solver, &K, &M, &modes);
  ASSERT_EQ(status, KFORM_NOT_CONVERGED);
  EXPECT_STREQ(modes->outcome->reason, "iteration limit");

  const auto stopOnLastRank = [](void* /*context*/, int iteration, double /*residual*/) {
    return iteration == 1 && world()->getRank() == world()->getSize() - 1 ? 1 : 0;
  };
  kform_set_monitor(solver, stopOnLastRank, nullptr);
  EXPECT_EQ(kform_find_modes(solver, &K, &M, &modes), KFORM_INTERRUPTED);
  EXPECT_EQ(modes, nullptr);

  const CallersMatrix complexMass(cavity.M, scaled(cavity.M, 0));
  const kform_csr other = complexMass.csr();
  EXPECT_TRUE(isBadInput(kform_find_modes(solver, &K, &other, &modes), {"Only one of K and M"}));
  EXPECT_TRUE(isBadInput(kform_find_modes(solver, &K, nullptr, &modes), {"M ", "null"}));
  EXPECT_STREQ(kform_error_input(), "M");
  EXPECT_TRUE(isBadInput(kform_find_modes(solver, &K, &M, nullptr), {"place for the result"}));
}

TEST(ModesInC, TheProjectionLeavesNoDivergence) {
  const Cavity cavity(loadMesh("tet:4"), "curl-curl", "none");
  const Caller caller;
  caller.describe(cavity.problem);
  const CallersMatrix stiffness(cavity.problem.A);
  const CallersMatrix mass(cavity.M);
  const kform_csr K = stiffness.csr();
  const kform_csr M = mass.csr();
  kform_solver solver = caller.solver;
  const Table field = randomTable(cavity.M.rows, 1, 1);
  auto values = stiffness.rows.of(field);
  double* x = values.data();
  const int64_t rows = K.rows;
  EXPECT_TRUE(isBadInput(kform_project(solver, rows, x, x), {"kform_setup_projection"}));

  kform_setup_projection(solver, &K, &M, 1e-12);
  kform_project(solver, rows, x, x);
  const Table projected = wholeVector(values);
  const auto divergence = [&](const Table& given) {
    return largestEntry(product(transposed(cavity.problem.derivatives[0]), product(cavity.M, given)).values);
  };
  EXPECT_LE(divergence(projected), 1e-10 * divergence(field));
  EXPECT_TRUE(areClose(product(cavity.problem.A, projected), product(cavity.problem.A, field), 1e-12));
  EXPECT_TRUE(isBadInput(kform_project(solver, rows + 1, x, x), {"a value for each row of K"}));
  EXPECT_TRUE(isBadInput(kform_setup_projection(solver, &K, &M, 0), {"between 0 and 1"}));
}

}  // namespace KForm::Testing
