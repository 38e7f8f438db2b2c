#include <Teuchos_TimeMonitor.hpp>

#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {
namespace {

/// A preconditioner that was made for one system, and a new one for another.
struct Recomputed {
  Teuchos::RCP<Preconditioner> old;
  Teuchos::RCP<Preconditioner> fresh;
  CrsMatrixPtr A;
  Table b;
  int aggregations = 0;  ///< During recompute.

  Recomputed(const MeshSystem& first, const MeshSystem& second,
             const Teuchos::ParameterList& parameters = {}) {
    const Problem problem = distribute(meshProblem(first), world());
    const HostMatrix changed = meshProblem(second).A;
    A = distribute(changed, problem.A->getRowMap(), problem.A->getRowMap());
    b = randomRightSide(changed);
    fresh = createPreconditioner(A, problem.parameters(parameters));
    old = createPreconditioner(problem.A, problem.parameters(parameters));
    const auto timer = Teuchos::TimeMonitor::getNewCounter("KForm: aggregation");
    const int before = timer->numCalls();
    old->recompute(A);
    aggregations = timer->numCalls() - before;
  }

  int iterationsOf(const Operator& M) const {
    MultiVector x(A->getRowMap(), 1);
    const KrylovResult result = solve(defaultContext(), *A, M, *distribute(b, A->getRowMap()), x, {});
    EXPECT_TRUE(convergedAsMeasured(result, *x.getMap()));
    return result.iterations;
  }

  bool areEqual() const {
    return iterationsOf(*old) == iterationsOf(*fresh) &&
           areClose(appliedTo(*old, b), appliedTo(*fresh, b), 1e-9);
  }
};

}  // namespace

TEST(Recompute, KeepsTheProlongatorsWhenTheChangeIsEven) {
  for (const char* method : {"auto", "csa", "ksa"}) {
    for (const char* system : {"curl-curl", "grad-div", "div-grad"}) {
      const Recomputed pair({"tet:9", system}, {"tet:9", system, {"3"}, {"20"}},
                            Teuchos::ParameterList().set("method", method));
      EXPECT_EQ(pair.aggregations, 0) << method << system;
      EXPECT_LE(pair.iterationsOf(*pair.old), pair.iterationsOf(*pair.fresh) + 1) << method << system;
    }
  }
}

TEST(Recompute, EqualsANewSetUpWhenTheChangeIsNotEven) {
  const MeshSystem first{"conductor:9"};
  const std::vector<MeshSystem> changes = {{"conductor:9", "curl-curl", {"conductor=1e-3"}},
                                           {"conductor:9", "curl-curl", {}, {"air=1e-4"}},
                                           {"conductor:9", "curl-curl", {}, {"0"}},
                                           {"conductor:9", "curl-curl", {}, {}, {"none"}}};
  for (const auto& second : changes) {
    for (const Recomputed& pair : {Recomputed(first, second), Recomputed(second, first)}) {
      EXPECT_GT(pair.aggregations, 0);
      EXPECT_TRUE(pair.areEqual());
    }
  }
}

TEST(Recompute, KeepsTheThinCellsAndFactorisesThemAnew) {
  const auto parameters = Teuchos::ParameterList().set("smoother: thin cell aspect", 3.0);
  const auto timer = Teuchos::TimeMonitor::getNewCounter("KForm: thin cells");
  const int before = timer->numCalls();
  const Recomputed pair({"tet:7"}, {"tet:7", "curl-curl", {"4"}, {"4"}}, parameters);
  EXPECT_EQ(timer->numCalls() - before, 2);  // For the two set-ups.
  EXPECT_TRUE(pair.areEqual());
}

TEST(Recompute, KeepsNothingIfToldSo) {
  const Recomputed pair({"tet:7"}, {"tet:7", "curl-curl", {}, {"20"}},
                        Teuchos::ParameterList().set("reuse: type", "none"));
  EXPECT_GT(pair.aggregations, 0);
  EXPECT_TRUE(pair.areEqual());
}

TEST(Recompute, BadInputLeavesThePreconditionerAsItWas) {
  const HostProblem host = meshProblem({"tet:5"});
  const Problem problem = distribute(host, world());
  const MapPtr rows = problem.A->getRowMap();
  const auto M = createPreconditioner(problem.A, problem.parameters());
  const Table input = randomTable(host.A.rows, 1, 1);
  const Table expected = appliedTo(*M, input);
  EXPECT_TRUE(refuses([&] { M->recompute(distribute(scaled(host.A, NAN), rows, rows)); }, {"NaN"}));
  EXPECT_TRUE(refuses([&] { M->recompute(distribute(meshProblem({"tet:2"}), world()).A); }, {"other rows"}));
  EXPECT_TRUE(areClose(appliedTo(*M, input), expected, 1e-12));
}

}  // namespace KForm::Testing
