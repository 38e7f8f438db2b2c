#include "base/KForm_Text.hpp"
#include "c/KForm_Caller.hpp"
#include "support/KForm_DirectSolve.hpp"
#include "support/KForm_EntryPoints.hpp"
#include "support/KForm_TensorElements.hpp"

namespace KForm::Testing {
namespace {

/// Splits each entry into so many equal ones, and shuffles the rows.
CallersMatrix<> inPieces(const CallersMatrix<>& matrix, int pieces) {
  CallersMatrix<> result = matrix;
  result.indices.clear();
  result.values.clear();
  std::mt19937 generator(1);
  for (int i = 0; i < matrix.rows.size; ++i) {
    std::vector<int> entries;
    for (int e = matrix.offsets[i]; e < matrix.offsets[i + 1]; ++e) entries.insert(entries.end(), pieces, e);
    std::shuffle(entries.begin(), entries.end(), generator);
    for (const int e : entries) {
      result.indices.push_back(matrix.indices[e]);
      result.values.push_back(matrix.values[e] / pieces);
    }
    result.offsets[i + 1] = static_cast<int>(result.indices.size());
  }
  return result;
}

/// A monitor that ends a call when it has been called so often.
int countDown(void* calls, int /*iteration*/, double /*residual*/) {
  return --*static_cast<int*>(calls) < 0 ? 1 : 0;
}

}  // namespace

TEST(CInterface, SolvesWithIndicesOfEitherWidth) {
  for (const char* system : {"curl-curl", "grad-div"}) {
    const HostProblem problem = meshProblem({"tet:4", system});
    const Table b = randomRightSide(problem);
    const Table expected = solvedDirectly(problem, b).x;
    const Caller narrow;
    narrow.describe(problem);
    ASSERT_TRUE(succeeds(narrow.setUp(CallersMatrix(problem.A).csr())));
    EXPECT_LT(relativeError(narrow.solution(b), expected), 1e-5);
    const Caller wide;
    wide.describe<int64_t>(problem);
    ASSERT_TRUE(succeeds(wide.setUp(CallersMatrix<int64_t>(problem.A).csr())));
    // Threads add some terms of a set-up in any order.
    const double rounding = ExecutionSpace().concurrency() > 1 ? 1e-12 : 1e-14;
    EXPECT_TRUE(areClose(wide.applied(b), narrow.applied(b), rounding));
  }
}

TEST(CInterface, SolvesSeveralColumnsInOneCall) {
  const HostProblem problem = meshProblem({"tet:4"});
  const Caller caller;
  caller.describe(problem);
  ASSERT_TRUE(succeeds(caller.setUp(CallersMatrix(problem.A).csr())));
  const Share rows(problem.A.rows);
  std::vector<double> b;
  for (const unsigned seed : {1, 2, 3}) {
    for (const double value : rows.of(product(problem.A, randomTable(problem.A.rows, 1, seed))))
      b.push_back(value);
  }
  std::vector<double> x(b.size());
  ASSERT_TRUE(succeeds(kform_solve_columns(caller.solver, rows.size, 3, b.data(), x.data(), nullptr)));
  for (const unsigned seed : {1, 2, 3}) {
    const auto first = x.begin() + std::ptrdiff_t{seed - 1} * rows.size;
    EXPECT_LT(relativeError(wholeVector(std::vector(first, first + rows.size)),
                            randomTable(problem.A.rows, 1, seed)),
              1e-5);
  }
  EXPECT_TRUE(isBadInput(kform_solve_columns(caller.solver, rows.size, 0, b.data(), x.data(), nullptr),
                         {"0 right sides", "at least one"}));
}

TEST(CInterface, AppliesThePreconditionerOfCpp) {
  const HostProblem problem = meshProblem({"tet:5"});
  const auto mapOf = [](int count) { return contiguousMap(Share(count).size, world()); };
  const MapPtr edges = mapOf(problem.A.rows);
  const MapPtr nodes = mapOf(problem.coordinates.rows);
  Teuchos::ParameterList parameters;
  parameters.set("D0", distribute(problem.derivatives[0], edges, nodes));
  parameters.set("Coordinates", distribute(problem.coordinates, nodes));
  const auto M = createPreconditioner(distribute(problem.A, edges, edges), parameters);

  const Caller caller;
  caller.describe(problem);
  ASSERT_TRUE(succeeds(caller.setUp(CallersMatrix(problem.A).csr())));
  const Table b = randomRightSide(problem);
  EXPECT_TRUE(areClose(caller.applied(b), appliedTo(*M, b), 1e-9));
  auto inPlace = Share(b.rows).of(b);
  ASSERT_TRUE(succeeds(kform_apply(caller.solver, localSize(*edges), inPlace.data(), inPlace.data())));
  EXPECT_TRUE(areClose(wholeVector(inPlace), caller.applied(b), 0));
  const kform_summary summary = caller.summary();
  EXPECT_EQ(summary.text, text(M->summary()));
  ASSERT_EQ(summary.levels, M->summary().levels.size());
  EXPECT_EQ(summary.rows[summary.levels - 1], M->summary().levels.back().rows);
}

TEST(CInterface, AddsUpEntriesInAnyOrder) {
  const HostProblem problem = meshProblem({"tet:4"});
  const Table b = randomRightSide(problem);
  const CallersMatrix A(problem.A);
  const Caller caller;
  caller.describe(problem);
  ASSERT_TRUE(succeeds(caller.setUp(A.csr())));
  const Table expected = caller.applied(b);
  for (const int pieces : {1, 2, 16}) {
    ASSERT_TRUE(succeeds(caller.setUp(inPieces(A, pieces).csr())));
    EXPECT_TRUE(areClose(caller.applied(b), expected, 1e-9)) << pieces;
  }
}

TEST(CInterface, SolvesComplexSystemsAndWaves) {
  for (const char* device : {"plate:6", "waveguide:4"}) {
    const HostProblem problem = meshProblem({device});
    const Caller caller;
    caller.describe(problem);
    const CallersMatrix A(problem.A, problem.imaginary);
    const CallersMatrix P(problem.definite.rows > 0 ? problem.definite : problem.A, problem.imaginary);
    const kform_csr matrices[] = {A.csr(), P.csr()};
    ASSERT_TRUE(
        succeeds(kform_setup(caller.solver, matrices, problem.definite.rows > 0 ? matrices + 1 : nullptr)));
    const Table b = defaultRightSide(problem);
    const Table x = caller.solution(b, 2);
    EXPECT_LT(relativeError(product(realForm(problem.A, problem.imaginary), x), b), 1e-8) << device;
  }
}

TEST(CInterface, TakesTheInterpolationByComponents) {
  const HostProblem problem = tensorProblem({{TensorGrid::evenTicks(9), TensorGrid::evenTicks(8)}, 3});
  const Caller caller;
  caller.describe({{}, {problem.highOrderGradient}, {}, {}});
  const CallersMatrix x(componentOf(problem.interpolation, 0, 2));
  const CallersMatrix y(componentOf(problem.interpolation, 1, 2));
  const kform_csr components[] = {x.csr(), y.csr()};
  ASSERT_TRUE(succeeds(kform_set_interpolations(caller.solver, 2, components)));
  ASSERT_TRUE(succeeds(caller.setUp(CallersMatrix(problem.A).csr())));
  const Table b = randomTable(problem.A.rows, 1, 1);
  EXPECT_LT(relativeError(caller.solution(b), solvedDirectly(problem, b).x), 1e-6);
  EXPECT_EQ(caller.summary().rows[1], 9 * 9 + 10 * 8);
}

TEST(CInterface, TakesTheFaceInterpolationByComponents) {
  const HostProblem problem = tensorFaceProblem({std::vector(3, TensorGrid::evenTicks(4)), 1});
  const Caller caller;
  caller.describe({{}, problem.derivatives, {}, {}});
  const CallersMatrix x(componentOf(problem.faceInterpolation, 0, 3));
  const CallersMatrix y(componentOf(problem.faceInterpolation, 1, 3));
  const CallersMatrix z(componentOf(problem.faceInterpolation, 2, 3));
  const kform_csr components[] = {x.csr(), y.csr(), z.csr()};
  EXPECT_TRUE(isBadInput(kform_set_face_interpolations(caller.solver, 2, components), {"2 axes. Give 3"}));
  ASSERT_TRUE(succeeds(kform_set_face_interpolations(caller.solver, 3, components)));
  ASSERT_TRUE(succeeds(caller.setUp(CallersMatrix(problem.A).csr())));
  // Without coordinates, the constant fields that it gives are kSA's candidates.
  EXPECT_STREQ(caller.summary().method, "ksa");
}

TEST(CInterface, RecomputesWhileOnlyTheValuesChange) {
  const HostProblem problem = meshProblem({"tet:4"});
  const HostMatrix heavier = meshProblem({"tet:4", "curl-curl", {}, {"2"}}).A;
  const HostMatrix unconstrained = meshProblem({"tet:4", "curl-curl", {}, {}, {"none"}}).A;
  const Table b = randomRightSide(problem);
  const Caller caller;
  caller.describe(problem);
  const auto recomputesAfter = [&](const HostMatrix& A) {
    EXPECT_TRUE(succeeds(caller.recompute(CallersMatrix(A).csr())));
    EXPECT_LT(relativeError(caller.solution(b), solvedDirectly(A, b).x), 1e-5);
    return caller.summary().recomputes;
  };
  EXPECT_EQ(recomputesAfter(problem.A), 0);
  EXPECT_EQ(recomputesAfter(heavier), 1);
  const Table before = caller.applied(b);
  EXPECT_TRUE(isBadInput(caller.recompute(CallersMatrix(scaled(heavier, NAN)).csr()), {"NaN"}));
  EXPECT_TRUE(areClose(caller.applied(b), before, 0));
  EXPECT_EQ(recomputesAfter(unconstrained), 0);
  ASSERT_TRUE(succeeds(kform_set_parameter(caller.solver, "smoother: sweeps", "2")));
  EXPECT_EQ(recomputesAfter(unconstrained), 0);
  ASSERT_TRUE(succeeds(kform_set_parameter(caller.solver, "smoother: sweeps", "2")));
  EXPECT_EQ(recomputesAfter(unconstrained), 1);
}

TEST(CInterface, TakesParametersByNameAndAsXml) {
  const HostProblem problem = meshProblem({"tet:5"});
  const CallersMatrix A(problem.A);
  const Caller caller;
  caller.describe(problem);
  ASSERT_TRUE(succeeds(kform_set_xml(
      caller.solver,
      R"(<ParameterList><Parameter name="method" type="string" value="csa"/></ParameterList>)")));
  for (const auto& [name, value] : {std::pair("solver: max iterations", "2"),
                                    {"solver: tolerance", "1e-10"},
                                    {"check: derivatives", "False"}})
    ASSERT_TRUE(succeeds(kform_set_parameter(caller.solver, name, value)));
  ASSERT_TRUE(succeeds(caller.setUp(A.csr())));
  EXPECT_STREQ(caller.summary().method, "csa");
  std::vector<double> x(A.rows.size);
  const kform_outcome* outcome = nullptr;
  ASSERT_EQ(
      kform_solve(caller.solver, A.rows.size, A.rows.of(randomRightSide(problem)).data(), x.data(), &outcome),
      KFORM_NOT_CONVERGED);
  EXPECT_STREQ(outcome->reason, "iteration limit");
  EXPECT_STREQ(outcome->message, kform_message());
  ASSERT_EQ(outcome->history_size, 3);
  EXPECT_EQ(outcome->history[2], outcome->residual);
  ASSERT_TRUE(succeeds(kform_set_parameter(caller.solver, "method", nullptr)));
  ASSERT_TRUE(succeeds(caller.setUp(A.csr())));
  EXPECT_STREQ(caller.summary().method, "auto");
}

TEST(CInterface, AMonitorOnOneRankEndsASolveOnAll) {
  const HostProblem problem = meshProblem({"tet:4"});
  const CallersMatrix A(problem.A);
  const Table b = randomRightSide(problem);
  const Caller caller;
  caller.describe(problem);
  ASSERT_TRUE(succeeds(caller.setUp(A.csr())));
  int calls = 3;
  kform_set_monitor(caller.solver, world()->getRank() == 0 ? countDown : nullptr, &calls);
  std::vector<double> x(A.rows.size, 1);
  EXPECT_EQ(kform_solve(caller.solver, A.rows.size, A.rows.of(b).data(), x.data(), nullptr),
            KFORM_INTERRUPTED);
  EXPECT_EQ(x, std::vector<double>(A.rows.size, 1));
  kform_set_monitor(caller.solver, nullptr, nullptr);
  EXPECT_LT(relativeError(caller.solution(b), solvedDirectly(problem, b).x), 1e-5);
}

TEST(CInterface, ASetUpOnOneRankCanEndInAnyPhase) {
  if (world()->getSize() > 1) return;
  const HostProblem problem = meshProblem({"tet:6"});
  const Table b = randomRightSide(problem);
  const Caller caller;
  caller.describe(problem);
  ASSERT_TRUE(succeeds(caller.setUp(CallersMatrix(problem.A).csr())));
  const Table before = caller.applied(b);
  const CallersMatrix doubled(scaled(problem.A, 2));
  int phases = 0;
  for (kform_status status = KFORM_INTERRUPTED; status == KFORM_INTERRUPTED; ++phases) {
    EXPECT_TRUE(areClose(caller.applied(b), before, 0)) << phases;
    int calls = phases;
    kform_set_monitor(caller.solver, countDown, &calls);
    status = caller.setUp(doubled.csr());
    kform_set_monitor(caller.solver, nullptr, nullptr);
    EXPECT_EQ(status, calls < 0 ? KFORM_INTERRUPTED : KFORM_SUCCESS) << kform_message();
  }
  EXPECT_GT(phases, 8);
}

TEST(CInterface, DiagnosesWithoutASetUp) {
  const HostProblem problem = meshProblem({"tet:4", "curl-curl", {}, {"0"}});
  const CallersMatrix A(problem.A);
  const kform_csr csr = A.csr();
  const Caller caller;
  caller.describe(problem);
  const kform_diagnosis* found = nullptr;
  ASSERT_TRUE(succeeds(kform_diagnose(caller.solver, &csr, nullptr, &found)));
  EXPECT_STREQ(found->problems, "");
  EXPECT_EQ(found->massless_potentials, 27);
  EXPECT_EQ(found->right_side_in_kernel, -1);
  ASSERT_TRUE(succeeds(
      kform_diagnose(caller.solver, &csr, A.rows.of(randomTable(problem.A.rows, 1, 1)).data(), &found)));
  EXPECT_GT(found->right_side_in_kernel, 0.01);
  EXPECT_NE(std::string(found->problems).find("right side"), std::string::npos);
}

// The summary's text has the rows, entries and lanes of each level.
TEST(CInterface, BuildsTheLevelsOfCreatePreconditioner) {
  for (const EntryPointCase& one : entryPointCases()) {
    const HostProblem host = one.host();
    const CallersMatrix A(host.A);
    const Problem problem = EntryPointCase::onRanks(host, contiguousMap(A.rows.size, world()));
    CallersMatrix D0(host.derivatives[0]);
    Share& nodes = D0.columns;
    nodes.first = static_cast<int>(problem.coordinates->getMap()->getMinGlobalIndex());
    nodes.size = localSize(*problem.coordinates->getMap());
    const kform_csr gradient = D0.csr();
    const Caller caller;
    ASSERT_TRUE(succeeds(kform_set_matrix(caller.solver, "D0", &gradient)));
    ASSERT_TRUE(succeeds(
        kform_set_table(caller.solver, "Coordinates", nodes.size, 3, nodes.of(host.coordinates).data())));
    ASSERT_TRUE(succeeds(kform_set_parameter(caller.solver, "method", one.method.c_str())));
    ASSERT_TRUE(succeeds(kform_set_parameter(caller.solver, "coarse: max size",
                                             std::to_string(EntryPointCase::coarseSize).c_str())));
    const std::string expected = text(one.reference(problem)->summary());
    ASSERT_TRUE(succeeds(caller.setUp(A.csr())));
    EXPECT_EQ(caller.summary().text, expected) << one.name();
  }
}

}  // namespace KForm::Testing
