#include "c/KForm_Caller.hpp"

namespace KForm::Testing {

TEST(CMistakes, BadArraysOnOneRankAreAnErrorOnAll) {
  const HostProblem problem = meshProblem({"tet:3"});
  const Caller caller;
  caller.describe(problem);
  using Spoil = std::function<void(CallersMatrix<>&, kform_csr&)>;
  const std::vector<std::pair<Spoil, std::string>> mistakes = {
      {[](auto&, kform_csr& A) { A.rows = A.columns = -1; }, "negative"},
      {[](auto&, kform_csr& A) { A.rows = A.columns = 1LL << 40; }, "more ranks"},
      {[](auto&, kform_csr& A) { ++A.columns; }, "columns"},
      {[](auto&, kform_csr& A) { A.index_bits = 0; }, "32 or 64"},
      {[](auto&, kform_csr& A) { A.index_bits = 64; }, "width of the integers"},
      {[](auto&, kform_csr& A) { A.offset_bits = 64; }, "width of the integers"},
      {[](auto&, kform_csr& A) { A.values = nullptr; }, "null"},
      {[](auto&, kform_csr& A) { --A.entries; }, "offsets must rise"},
      {[](auto&, kform_csr& A) { A.off_rank = &A; }, "off_rank"},
      {[](auto& arrays, kform_csr&) { arrays.offsets[0] = 1; }, "Count from zero"},
      {[](auto& arrays, kform_csr&) { arrays.offsets[2] = 0; }, "offsets must rise"},
      {[](auto& arrays, kform_csr&) { arrays.indices[1] = -1; }, "column index -1"},
      {[](auto& arrays, kform_csr&) { arrays.indices[1] = 279; }, "279 columns"},
      {[](auto& arrays, kform_csr&) { arrays.values[0] = INFINITY; }, "infinity"}};
  for (const auto& [spoil, phrase] : mistakes) {
    CallersMatrix arrays(problem.A);
    kform_csr A = arrays.csr();
    if (arrays.rows.size > 0 && arrays.rows.first + arrays.rows.size == problem.A.rows) spoil(arrays, A);
    EXPECT_TRUE(isBadInput(caller.setUp(A), {phrase}));
  }
  EXPECT_TRUE(succeeds(caller.setUp(CallersMatrix(problem.A).csr())));
}

TEST(CMistakes, CallsOutOfOrderAndWrongSizesAreNamed) {
  const HostProblem problem = meshProblem({"tet:3"});
  const CallersMatrix A(problem.A);
  const CallersMatrix complex(problem.A, problem.A);
  const kform_csr matrices[] = {A.csr(), complex.csr()};
  std::vector<double> x(A.rows.size + 1);
  const Caller caller;
  auto* const solver = caller.solver;
  EXPECT_TRUE(isBadInput(kform_apply(solver, A.rows.size, x.data(), x.data()), {"kform_setup"}));
  EXPECT_TRUE(isBadInput(kform_setup(solver, nullptr, nullptr), {"A is null"}));
  EXPECT_TRUE(isBadInput(kform_apply(solver, A.rows.size, x.data(), x.data()), {"A is null"}));
  EXPECT_TRUE(isBadInput(kform_setup(solver, matrices + 1, matrices), {"Only one of A and P"}));
  EXPECT_TRUE(isBadInput(kform_set_matrix(solver, "D1", matrices + 1), {"D1 is complex"}));
  EXPECT_TRUE(isBadInput(kform_set_matrix(solver, "gradient", matrices), {"\"gradient\"", "D0"}));
  EXPECT_TRUE(isBadInput(kform_set_matrix(solver, nullptr, matrices), {"null"}));
  EXPECT_TRUE(isBadInput(kform_set_table(solver, "D0", 1, 1, x.data()), {"no table", "Coordinates"}));
  EXPECT_TRUE(isBadInput(kform_set_table(solver, "Coordinates", 1, 3, nullptr), {"null"}));
  EXPECT_TRUE(isBadInput(kform_set_table(solver, "Coordinates", 1, -3, x.data()), {"-3 columns"}));
  EXPECT_TRUE(isBadInput(kform_set_interpolations(solver, 4, matrices), {"4 axes"}));
  caller.describe(problem);
  ASSERT_TRUE(succeeds(caller.setUp(A.csr())));
  const int rows = A.rows.size + (world()->getRank() == world()->getSize() - 1 ? 1 : 0);
  EXPECT_TRUE(isBadInput(kform_apply(solver, rows, x.data(), x.data()), {"The vectors have"}));
  EXPECT_TRUE(isBadInput(kform_solve(solver, A.rows.size, x.data(), nullptr, nullptr), {"null"}));
  EXPECT_TRUE(isBadInput(kform_get_summary(solver, nullptr), {"null"}));
}

TEST(CMistakes, AllRanksGetTheCodeAndTheInput) {
  const auto faultOf = [](kform_status status) {
    return status == KFORM_BAD_INPUT ? std::string(kform_error_code()) + "/" + kform_error_input() : "none";
  };
  const Caller caller;
  const CallersMatrix arrays(meshProblem({"tet:3", "div-grad"}).A);
  kform_csr A = arrays.csr();
  if (world()->getRank() == world()->getSize() - 1) A.entries = -1;
  EXPECT_EQ(faultOf(kform_set_matrix(caller.solver, "D0", &A)), "size/D0");
  EXPECT_EQ(faultOf(kform_set_parameter(caller.solver, "max levels", "0")), "parameter/max levels");
  EXPECT_EQ(faultOf(kform_apply(caller.solver, 0, nullptr, nullptr)), "usage/");
  EXPECT_EQ(faultOf(caller.setUp(A)), "size/A");
  EXPECT_EQ(faultOf(kform_apply(caller.solver, 0, nullptr, nullptr)), "size/A");
}

TEST(CMistakes, BadParametersAreNamed) {
  const Caller caller;
  const auto set = [&](const char* name, const char* value) {
    return kform_set_parameter(caller.solver, name, value);
  };
  EXPECT_TRUE(isBadInput(set("max level", "3"), {"Did you mean \"max levels\""}));
  EXPECT_TRUE(isBadInput(set("max levels", world()->getRank() == 0 ? "3.5" : "3"), {"a whole number"}));
  EXPECT_TRUE(isBadInput(set("max levels", "0"), {"from 1 to 100"}));
  EXPECT_TRUE(isBadInput(set("solver: tolerance", "small"), {"a number"}));
  EXPECT_TRUE(isBadInput(set("problem: symmetric", "perhaps"), {"true or false"}));
  EXPECT_TRUE(isBadInput(set("Factories", "x"), {"XML"}));
  EXPECT_TRUE(isBadInput(kform_set_xml(caller.solver, "settings.xml"), {"not a Teuchos parameter list"}));
}

TEST(CMistakes, RanksThatDisagreeAreNamed) {
  if (world()->getSize() == 1) return;
  const bool isFirst = world()->getRank() == 0;
  const CallersMatrix A(meshProblem({"tet:3", "div-grad"}).A);
  kform_csr csr = A.csr();
  const Caller caller;
  const double point[] = {0, 0, 0};
  EXPECT_TRUE(
      isBadInput(kform_set_matrix(caller.solver, "D0", isFirst ? &csr : nullptr), {"on 1 of 3 ranks"}));
  EXPECT_TRUE(
      isBadInput(kform_set_table(caller.solver, "Coordinates", 1, isFirst ? 2 : 3, point), {"2 columns"}));
  EXPECT_TRUE(isBadInput(kform_setup(caller.solver, &csr, isFirst ? &csr : nullptr), {"P is given"}));
  ASSERT_TRUE(succeeds(caller.setUp(csr)));
  ASSERT_TRUE(succeeds(kform_set_parameter(caller.solver, "max levels", isFirst ? "2" : nullptr)));
  EXPECT_TRUE(isBadInput(caller.recompute(csr), {"max levels", "Rank 0"}));
  csr.is_complex = isFirst ? 1 : 0;
  EXPECT_TRUE(isBadInput(caller.setUp(csr), {"A is complex on 1 of 3"}));
}

TEST(CMistakes, AHandleThatDoesNotExistIsRefused) {
  kform_solver solver = nullptr;
  EXPECT_TRUE(isBadInput(kform_create(MPI_COMM_NULL, &solver), {"MPI_COMM_NULL"}));
  EXPECT_TRUE(isBadInput(kform_create(MPI_COMM_WORLD, nullptr), {"null"}));
  EXPECT_TRUE(isBadInput(kform_set_xml(solver, ""), {"kform_create"}));
  ASSERT_TRUE(succeeds(kform_create(MPI_COMM_SELF, &solver)));
  kform_solver copy = solver;
  EXPECT_TRUE(succeeds(kform_destroy(&solver)));
  EXPECT_TRUE(succeeds(kform_destroy(&solver)));
  EXPECT_TRUE(isBadInput(kform_destroy(&copy), {"destroyed"}));
}

}  // namespace KForm::Testing
