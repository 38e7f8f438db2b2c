// Mistakes that only some ranks make. Each must end in the same error on all, within the test's time limit.

#include "KForm_HybridSmoother.hpp"
#include "base/KForm_Text.hpp"
#include "preconditioners/KForm_Settings.hpp"
#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {

class Mistakes : public testing::Test {
 protected:
  using Use = std::function<void(const Teuchos::ParameterList&)>;

  /// The ways to hand parameters to KForm.
  std::vector<Use> uses() const {
    return {[this](const auto& list) { createPreconditioner(problem.A, list); },
            [this](const auto& list) { createSolver(problem.A, list); }};
  }

  /// "code/input" of the error that the work throws.
  static std::string faultOf(const std::function<void()>& work) {
    try {
      work();
    } catch (const Error& error) {
      return error.code() + "/" + error.input();
    }
    return "no error";
  }

  const Problem problem = distribute(meshProblem({"tet:3"}), world());
  const bool isLast = world()->getRank() + 1 == world()->getSize();
  const bool hasOthers = world()->getSize() > 1;
};

TEST_F(Mistakes, ABadParameterOnOneRank) {
  for (const Use& use : uses()) {
    auto misspelt = problem.parameters();
    if (isLast) misspelt.set("metod", "csa");
    EXPECT_TRUE(refuses([&] { use(misspelt); }, {"metod"}));
    const auto differing = problem.parameters().set("max levels", isLast ? 2 : 3);
    EXPECT_TRUE(!hasOthers || refuses([&] { use(differing); }, {"max levels", "all ranks"}));
  }
  auto list = problem.parameters();
  if (isLast) list.set("metod", "csa");
  EXPECT_TRUE(refuses([&] { createHybridSmoother(problem.A, list); }, {"metod"}));
}

TEST_F(Mistakes, AllRanksGetTheCodeTheInputAndTheTermsOfOne) {
  const auto failOnTheLast = [&] {
    if (isLast) fail({Code::Size, "D0"}, "D0 does not fit ", term("A"), ".");
  };
  try {
    runTogether(*world(), failOnTheLast);
    ADD_FAILURE() << "Nothing was thrown.";
  } catch (const Error& error) {
    EXPECT_EQ(text(error.code(), "/", error.input(), "/", error.what()), "size/D0/D0 does not fit A.");
    EXPECT_EQ(messageOf(error).str({{"A", "K"}}), "D0 does not fit K.");
  }
  auto list = problem.parameters();
  if (isLast) list.set("max levels", 0);
  EXPECT_EQ(faultOf([&] { createSolver(problem.A, list); }), "parameter/max levels");
  list = problem.parameters();
  if (isLast) list.sublist("user data").remove("Coordinates");
  if (hasOthers) {
    EXPECT_EQ(faultOf([&] { createSolver(problem.A, list); }), "usage/Coordinates");
  }
}

TEST_F(Mistakes, AnErrorNamesTheInputAtFault) {
  HostProblem host = meshProblem({"tet:3"});
  host.A.values.front() = INFINITY;
  const Problem spoilt = distribute(host, world());
  EXPECT_EQ(faultOf([&] { createSolver(spoilt.A, spoilt.parameters()); }), "value/A");
  EXPECT_EQ(faultOf([&] { createSolver(problem.A, spoilt.A, spoilt.parameters()); }), "value/P");
  EXPECT_EQ(faultOf([&] { createSolver(Teuchos::null); }), "missing/A");
  const char* xml = R"(<ParameterList><Parameter name="metod" type="int" value="1"/></ParameterList>)";
  EXPECT_EQ(faultOf([&] { settingsInXml(xml, "p.xml"); }), "parameter/metod");

  const auto solver = createSolver(problem.A, problem.parameters());
  MultiVector zeros(problem.A->getRowMap(), 1);
  MultiVector nans(problem.A->getRowMap(), 1);
  MultiVector nodal(problem.coordinates->getMap(), 1);
  nans.putScalar(NAN);
  EXPECT_EQ(faultOf([&] { solver->solve(nodal, zeros); }), "size/right side");
  EXPECT_EQ(faultOf([&] { solver->solve(zeros, nodal); }), "size/guess");
  EXPECT_EQ(faultOf([&] { solver->solve(nans, zeros); }), "value/right side");
  EXPECT_EQ(faultOf([&] { solver->solve(zeros, nans); }), "value/guess");
}

TEST_F(Mistakes, CoordinatesThatSomeRanksLack) {
  for (const Use& use : uses()) {
    auto list = problem.parameters();
    if (isLast) list.sublist("user data").remove("Coordinates");
    EXPECT_TRUE(!hasOthers || refuses([&] { use(list); }, {"Coordinates", "all ranks"}));
    list.sublist("user data")
        .set("Coordinates", Teuchos::rcp(new MultiVector(problem.coordinates->getMap(), 0)));
    EXPECT_TRUE(refuses([&] { use(list); }, {"Coordinates", "no columns"}));
  }
}

TEST_F(Mistakes, VectorsThatDoNotFit) {
  const MapPtr rows = problem.A->getRowMap();
  const auto own = static_cast<std::size_t>(localSize(*rows));
  const MapPtr longer = Teuchos::rcp(new Map(globalSize(*rows) + 1, own + (isLast ? 1 : 0), 0, world()));
  const MapPtr shifted = Teuchos::rcp(new Map(globalSize(*rows), own, 1, world()));
  const auto preconditioner = createPreconditioner(problem.A, problem.parameters());
  const auto solver = createSolver(problem.A, problem.parameters());
  MultiVector right(rows, 1);
  MultiVector result(rows, 1);
  right.putScalar(1);
  preconditioner->apply(right, result);
  std::vector<MultiVector> mistakes = {{longer, 1}, {shifted, 1}, {rows, 0}, {rows, isLast ? 2U : 3U}};
  for (MultiVector& wrong : mistakes) {
    EXPECT_TRUE(refuses([&] { preconditioner->apply(wrong, result); }, {"do not fit"}));
    EXPECT_TRUE(refuses([&] { preconditioner->apply(right, wrong); }, {"do not fit"}));
    EXPECT_TRUE(refuses([&] { solver->solve(wrong, result); }, {"do not fit"}));
    EXPECT_TRUE(refuses([&] { solver->solve(right, wrong); }, {"do not fit"}));
  }
  EXPECT_TRUE(refuses([&] { solver->solve(mistakes[2], mistakes[2]); }, {"at least one"}));
  EXPECT_TRUE(solver->solve(right, result).converged);
}

TEST_F(Mistakes, AnEnvironmentThatGivesOneRankOtherKernelsIsRefused) {
  if (world()->getSize() == 1) GTEST_SKIP() << "It takes two ranks to differ.";
  const bool isOnDevice = defaultContext().onDevicePath();
  if (world()->getRank() == 1) setenv("KFORM_KERNELS", isOnDevice ? "host" : "device", 1);
  EXPECT_TRUE(refuses([&] { createPreconditioner(problem.A, problem.parameters()); },
                      {"device's kernels", "all ranks"}));
  setenv("KFORM_KERNELS", isOnDevice ? "device" : "host", 1);
}

}  // namespace KForm::Testing
