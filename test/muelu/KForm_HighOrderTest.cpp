#include "mesh/KForm_Gallery.hpp"
#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {
namespace {

HostProblem highOrderProblem(const std::string& mesh, int order, const std::string& mass = "1e-4") {
  return meshProblem({mesh, "curl-curl", {}, {mass}, {}, 0, {}, order});
}

/// Mixes each edge's first two functions, so that no Whitney form and not every gradient is in the basis.
HostProblem inAnotherBasis(HostProblem problem, int p) {
  const int edges = problem.derivatives[0].rows;
  std::vector<Triplet> entries;
  for (int e = 0; e < edges; ++e) {
    const int next = edges + p * e;
    entries.insert(entries.end(), {{e, e, -0.4}, {e, next, 0.8}, {next, e, -0.8}, {next, next, -0.4}});
  }
  for (int i = 0; i < problem.A.rows; ++i) entries.push_back({i, i, 1});
  const HostMatrix rotation = fromTriplets(problem.A.rows, problem.A.rows, entries);
  problem.embedding = product(rotation, lowestOrderEmbedding(problem));
  problem.orders = {};
  problem.A = product(rotation, product(problem.A, transposed(rotation)));
  return problem;
}

}  // namespace

TEST(HighOrder, AutoIsFlatInTheOrder) {
  for (int p = 1; p <= 9; ++p) EXPECT_TRUE(solves(highOrderProblem(p <= 4 ? "tri:16" : "tri:8", p))) << p;
  EXPECT_TRUE(solves(highOrderProblem("square:55", 2)));
  EXPECT_TRUE(solves(highOrderProblem("square:12", 4, "0")));
}

TEST(HighOrder, AnyBasisServesThroughItsEmbedding) {
  HostProblem problem = inAnotherBasis(highOrderProblem("square:16", 3), 3);
  EXPECT_TRUE(solves(problem));
  problem.coordinates = {};
  EXPECT_TRUE(solves(problem));
}

TEST(HighOrder, EachMethodServesBelowEachCoarsening) {
  const HostProblem problem = highOrderProblem("tri:16", 4);
  for (const char* method : {"auto", "csa", "ksa", "reitzinger-schoeberl", "determinant", "flow"}) {
    EXPECT_TRUE(solves(problem, Teuchos::ParameterList().set("method", method))) << method;
  }
  for (const auto& [coarsening, second] : {std::pair("p-1", 3), {"p/2", 2}, {"0", 0}}) {
    const Solution solution = solved(problem, randomRightSide(problem.A),
                                     Teuchos::ParameterList().set("order: coarsening", coarsening));
    EXPECT_LE(solution.residual, 1e-8);
    EXPECT_EQ(solution.summary.levels[1].rows, highOrderProblem("tri:16", second).A.rows);
  }
}

TEST(HighOrder, TheCycleIsSymmetricAndPositiveDefinite) {
  const Problem problem = distribute(highOrderProblem("square:4", 2, "1"), world());
  const Table M = everywhere(*createPreconditioner(
      problem.A, problem.parameters(Teuchos::ParameterList().set("coarse: max size", 20))));
  EXPECT_TRUE(areClose(M, flipped(M), 1e-9));
  EXPECT_TRUE(isPositiveDefinite(M));
}

TEST(HighOrder, OrdersThatDoNotFitAreNamed) {
  const auto refusal = [](const std::function<void(HostProblem&)>& spoil,
                          const std::vector<std::string>& phrases) {
    HostProblem problem = highOrderProblem("tri:3", 2);
    spoil(problem);
    return refuses([&] { solved(problem, randomRightSide(problem.A)); }, phrases);
  };
  EXPECT_TRUE(refusal([](HostProblem& p) { p.orders(0, 0) = 1; },
                      {"32 unknowns of order 0", "33 edges", "adaptive-ksa"}));
  EXPECT_TRUE(refusal([](HostProblem& p) { p.orders(40, 0) = 0.5; }, {"whole numbers", "Embedding"}));
  EXPECT_TRUE(refusal([](HostProblem& p) { p.orders = Table(5, 1); }, {"Orders has 5 rows"}));
  EXPECT_TRUE(refusal(
      [](HostProblem& p) {
        p.embedding = transposed(lowestOrderEmbedding(p));
        p.orders = {};
      },
      {"Embedding has 33 rows"}));
  EXPECT_TRUE(refusal([](HostProblem& p) { p.orders = {}; }, {"33 edges", "Orders"}));
}

}  // namespace KForm::Testing
