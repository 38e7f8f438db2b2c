#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {
namespace {

Summary summaryFor(const Problem& problem, const Teuchos::ParameterList& settings) {
  return createPreconditioner(problem.A, problem.parameters(settings))->summary();
}

Teuchos::ParameterList preset(const std::string& method, const std::string& name) {
  return Teuchos::ParameterList().set("method", method).set("preset", name);
}

}  // namespace

TEST(Presets, FastIsLeanerAndSolves) {
  const HostProblem host = meshProblem({"tet:10"});
  const Problem problem = distribute(host, world());
  for (const char* method : {"csa", "ksa"}) {
    const double papers = summaryFor(problem, preset(method, "paper")).operatorComplexity;
    EXPECT_EQ(summaryFor(problem, Teuchos::ParameterList().set("method", method)).operatorComplexity, papers);
    EXPECT_LT(summaryFor(problem, preset(method, "fast")).operatorComplexity, papers) << method;
    EXPECT_TRUE(solves(host, preset(method, "fast"))) << method;
  }
}

TEST(Presets, AutoHandsOverToFastUnlessTheUserSaysOtherwise) {
  HostProblem host = meshProblem({"tet:10"});
  host.coordinates = {};
  const Problem problem = distribute(host, world());
  const auto complexity = [&](const Teuchos::ParameterList& settings) {
    return summaryFor(problem, settings).operatorComplexity;
  };
  EXPECT_EQ(complexity({}), complexity(preset("csa", "fast")));
  EXPECT_EQ(complexity(preset("auto", "paper")), complexity(preset("csa", "paper")));
  EXPECT_EQ(complexity(preset("csa", "fast").set("csa: degree", 2)), complexity(preset("csa", "paper")));
}

TEST(Complexity, TheTotalCountsThePotentialsMatrices) {
  const Problem problem = distribute(meshProblem({"hex:8", "curl-curl", {}, {}, {"none"}}), world());
  const Summary summary =
      summaryFor(problem, Teuchos::ParameterList().set("method", "csa").set("max levels", 2));
  // Each of the 9^3 nodes is coupled to those that share a cell.
  EXPECT_NEAR((summary.totalComplexity - summary.operatorComplexity) *
                  static_cast<double>(summary.levels.front().entries),
              25 * 25 * 25, 1e-6);
  const Summary lanes = summaryFor(problem, {});
  EXPECT_EQ(lanes.totalComplexity, lanes.operatorComplexity);
}

}  // namespace KForm::Testing
