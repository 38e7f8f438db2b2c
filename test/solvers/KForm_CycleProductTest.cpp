// CG takes its products with A from the cycle's last sweep.

#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {

// With a matrix of its own for the preconditioner, CG must multiply by A.
TEST(CycleProduct, GivesTheResidualsOfPlainCg) {
  const std::vector<MeshSystem> systems = {{"tet:6"},
                                           {"tet:6", "curl-curl", {}, {"0"}},
                                           {"hex:6", "grad-div"},
                                           {"tri:6", "curl-curl", {}, {}, {}, 0, {}, 2}};
  for (const auto& system : systems) {
    const HostProblem host = meshProblem(system);
    const Problem problem = distribute(host, world());
    const auto b = distribute(defaultRightSide(host), problem.A->getRowMap());
    for (const char* method : {"auto", "csa"}) {
      const auto settings = problem.parameters(Teuchos::ParameterList()
                                                   .set("method", method)
                                                   .set("solver: type", "cg")
                                                   .set("solver: tolerance", 1e-6));
      const auto historyWith = [&](const Teuchos::RCP<const Operator>& P) {
        MultiVector x(b->getMap(), 1);
        return createSolver(problem.A, P, settings)->solve(*b, x).history;
      };
      const auto plain = historyWith(problem.A);
      const auto history = historyWith(Teuchos::null);
      ASSERT_EQ(history.size(), plain.size()) << system.mesh << ' ' << method;
      for (std::size_t i = 0; i < history.size(); ++i)
        EXPECT_NEAR(history[i] / plain[i], 1, 1e-3) << system.mesh << ' ' << method;
    }
  }
}

}  // namespace KForm::Testing
