#include <gtest/gtest.h>

#include "support/KForm_OnRanks.hpp"
#include "support/KForm_RandomGraphs.hpp"

namespace KForm::Testing {

TEST(GraphLaplacians, KeepALowComplexity) {
  constexpr int nodes = 12000;
  const LinkList withMesh = linksWithHubs(nodes, 4) + LinkList{{nodes / 2, nodes}} +
                            gridLinks({100, 100, 1}, 0, nodes) + gridLinks({100, 100, 1}, 1, nodes);
  for (const LinkList& links :
       {linksWithHubs(nodes, 1), randomLinks(nodes, 5 * nodes, 2), smallWorldLinks(nodes, 3), withMesh}) {
    const HostProblem problem{laplacianOf(links), {}, {}, 0};
    const Solution solution = solved(problem, product(problem.A, randomTable(problem.A.rows, 1, 1)));
    EXPECT_TRUE(solution.outcome.converged) << solution.outcome.message;
    EXPECT_LE(solution.residual, 1e-8);
    EXPECT_LE(solution.summary.operatorComplexity, 3.5) << solution.summary;
  }
}

}  // namespace KForm::Testing
