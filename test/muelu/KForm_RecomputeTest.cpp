#include <Teuchos_TimeMonitor.hpp>

#include "base/KForm_Text.hpp"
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
                            Teuchos::ParameterList().set("method", method).set("reuse: type", "RP"));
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
  const auto parameters =
      Teuchos::ParameterList().set("smoother: thin cell aspect", 3.0).set("reuse: type", "RP");
  const auto timer = Teuchos::TimeMonitor::getNewCounter("KForm: thin cells");
  const int before = timer->numCalls();
  const Recomputed pair({"tet:7"}, {"tet:7", "curl-curl", {"4"}, {"4"}}, parameters);
  EXPECT_EQ(timer->numCalls() - before, 2);  // For the two set-ups.
  EXPECT_TRUE(pair.areEqual());
}

TEST(Recompute, KeepsTheCoarseLevelsOfASimilarMatrixAndStaysDefinite) {
  for (const char* method : {"auto", "csa", "ksa"}) {
    for (const char* system : {"curl-curl", "grad-div", "div-grad"}) {
      SCOPED_TRACE(text(method, " ", system));
      const Recomputed pair({"conductor:4", system}, {"conductor:4", system, {"conductor=1.3"}, {"air=0.9"}},
                            Teuchos::ParameterList().set("method", method).set("coarse: max size", 20));
      EXPECT_EQ(pair.old->summary().coarseAge, 1);
      EXPECT_LE(pair.iterationsOf(*pair.old), pair.iterationsOf(*pair.fresh) + 3);
      const Table M = everywhere(*pair.old);
      EXPECT_TRUE(areClose(M, flipped(M), 1e-9));
      EXPECT_TRUE(isPositiveDefinite(M));
    }
  }
}

TEST(Recompute, KeepsTheCoarseLevelsAtAHighOrderAndAroundHoles) {
  for (const int order : {0, 2}) {
    const auto withStiffness = [&](const char* value) {
      return MeshSystem{
          order == 0 ? "holes:6" : "tri:16", "curl-curl", {value}, {"1e-3"}, {"none"}, 0, {}, order};
    };
    const Recomputed pair(withStiffness("1"), withStiffness("1.1"));
    EXPECT_EQ(pair.old->summary().coarseAge, 1);
    EXPECT_LE(pair.iterationsOf(*pair.old), pair.iterationsOf(*pair.fresh) + 3);
  }
}

TEST(Recompute, NoticesAMassThatTheDiagonalDoesNotShow) {
  const auto withMass = [](const std::vector<std::string>& mass) {
    return MeshSystem{"conductor:7", "curl-curl", {}, mass};
  };
  for (const auto& [first, second] : {std::pair(withMass({"0"}), withMass({"0", "conductor=1e-6"})),
                                      {withMass({"1e-6"}), withMass({"1e-6", "conductor=0"})},
                                      {withMass({"1e-6"}), withMass({"1e-6", "conductor=1e-5"})},
                                      {withMass({"1e-3"}), withMass({"2e-3"})},
                                      {withMass({"1"}), withMass({"-1"})}})
    EXPECT_EQ(Recomputed(first, second).old->summary().coarseAge, 0) << second.mass.back();
  EXPECT_EQ(Recomputed(withMass({"0"}), withMass({"0"})).old->summary().coarseAge, 1);
}

TEST(Recompute, MakesNewLevelsOnceTheOldOnesHaveCostAsMuch) {
  const Problem problem = distribute(meshProblem({"tet:5"}), world());
  const auto M = createPreconditioner(problem.A, problem.parameters());
  const MultiVector b(problem.A->getRowMap(), 1);
  MultiVector x(b.getMap(), 1);
  std::vector<int> ages;
  for (const int applications : {10, 10, 9, 13, 14, 14}) {
    for (int count = 0; count < applications; ++count) M->apply(b, x);
    M->recompute(problem.A);
    ages.push_back(M->summary().coarseAge);
  }
  EXPECT_EQ(ages, (std::vector{1, 2, 3, 4, 0, 1}));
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
