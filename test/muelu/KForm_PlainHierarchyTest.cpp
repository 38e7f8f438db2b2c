// KForm's factories in hierarchies that are built as an application of MueLu builds its own.

#include <MueLu_FactoryManager.hpp>
#include <MueLu_Hierarchy.hpp>
#include <MueLu_ParameterListInterpreter.hpp>
#include <MueLu_TpetraOperator.hpp>

#include "muelu/KForm_LevelData.hpp"
#include "muelu/KForm_Methods.hpp"
#include "support/KForm_OnRanks.hpp"
#include "support/KForm_Xpetra.hpp"

namespace KForm::Testing {
namespace {

using PlainHierarchy = MueLu::Hierarchy<Scalar, LocalOrdinal, GlobalOrdinal, Node>;
using PlainManager = MueLu::FactoryManager<Scalar, LocalOrdinal, GlobalOrdinal, Node>;
using PlainCycle = MueLu::TpetraOperator<Scalar, LocalOrdinal, GlobalOrdinal, Node>;
using PlainInterpreter = MueLu::ParameterListInterpreter<Scalar, LocalOrdinal, GlobalOrdinal, Node>;

Teuchos::RCP<PlainHierarchy> quietHierarchy() {
  MueLu::VerboseObject::SetDefaultVerbLevel(MueLu::None);
  auto hierarchy = Teuchos::rcp(new PlainHierarchy);
  hierarchy->SetMaxCoarseSize(50);
  return hierarchy;
}

testing::AssertionResult solvesWith(const Teuchos::RCP<PlainHierarchy>& hierarchy, const HostProblem& host,
                                    const Problem& problem) {
  EXPECT_GT(hierarchy->GetNumLevels(), 1);
  const auto b = distribute(randomRightSide(host), problem.A->getRowMap());
  MultiVector x(b->getMap(), 1);
  return convergedAsMeasured(solve(*problem.A, PlainCycle(hierarchy), *b, x, {}), *x.getMap());
}

/// cSA, with MueLu's transpose and Galerkin product.
void setUpCsa(PlainHierarchy& hierarchy) {
  const auto aggregates = KForm::createFactory("KFormAggregationFactory");
  aggregates->SetFactory("A", KForm::createFactory("KFormNodeGraphFactory"));
  PlainManager manager;
  manager.SetKokkosRefactor(false);
  manager.SetFactory("Aggregates", aggregates);
  manager.SetFactory("P", KForm::createFactory("KFormCsaPFactory"));
  manager.SetFactory("Smoother", KForm::createFactory("KFormHybridSmoother"));
  manager.SetFactory("CoarseSolver", KForm::createFactory("KFormCoarseSolver"));
  hierarchy.Setup(manager);
}

}  // namespace

TEST(PlainHierarchy, AFactoryManagerTakesKFormsFactories) {
  const HostProblem host = meshProblem({"tet:7"});
  const Problem problem = distribute(host, world());
  const auto hierarchy = quietHierarchy();
  KForm::setFinestLevel(*hierarchy, problem.A, problem.parameters());
  setUpCsa(*hierarchy);
  EXPECT_TRUE(solvesWith(hierarchy, host, problem));
}

TEST(PlainHierarchy, MueLusInterpreterBuildsEveryMethodFromItsList) {
  const Problem problem = distribute(meshProblem({"tet:5"}), world());
  const Table probes = randomTable(static_cast<int>(globalSize(*problem.A->getRowMap())), 1, 1);
  const auto comm = world();
  const auto& A = problem.A;
  for (const auto& method : methodNames()) {
    const auto params = problem.parameters(Teuchos::ParameterList().set("method", method));
    const auto expected = createPreconditioner(A, params);
    Teuchos::ParameterList factories = expected->factories();

    const PlainInterpreter interpreter(factories, comm, KForm::createFactoryFactory());
    const auto hierarchy = interpreter.CreateHierarchy();
    KForm::setFinestLevel(*hierarchy, A, params);
    interpreter.SetupHierarchy(*hierarchy);

    EXPECT_TRUE(areClose(appliedTo(PlainCycle(hierarchy), probes), appliedTo(*expected, probes), 1e-12))
        << method;
  }
}

TEST(PlainHierarchy, LloydsAggregatesNeedOnlyMueLusOwnMatrix) {
  const HostProblem host = meshProblem({"quad:40", "div-grad"});
  const Problem problem = distribute(host, world());
  const auto hierarchy = quietHierarchy();
  hierarchy->GetLevel(0)->Set("A", forXpetra(problem.A));
  PlainManager manager;
  manager.SetKokkosRefactor(false);
  manager.SetFactory("Aggregates", createFactory("KFormLloydAggregationFactory",
                                                 Teuchos::ParameterList().set("lloyd: size", 9)));
  manager.SetFactory("CoarseSolver", createFactory("KFormCoarseSolver"));
  hierarchy->Setup(manager);
  EXPECT_TRUE(solvesWith(hierarchy, host, problem));
}

TEST(PlainHierarchy, MistakesAreNamed) {
  const auto hierarchy = quietHierarchy();
  hierarchy->GetLevel(0)->Set("A", forXpetra(distribute(meshProblem({"tet:4"}), world()).A));
  EXPECT_TRUE(refuses([&] { setUpCsa(*hierarchy); }, {"KForm::setFinestLevel"}));
  EXPECT_TRUE(refuses([] { createFactory("KFormSmother"); }, {"mean \"KFormSmoother\""}));
  EXPECT_TRUE(refuses([] { createFactory("KFormSmoother", Teuchos::ParameterList().set("sweeps", 2)); },
                      {"has no parameter"}));
}

TEST(PlainHierarchy, AResidualAfterSmoothingIsThatOfTheVectorsAsTheyAreThen) {
  const HostProblem host = meshProblem({"tet:5"});
  const Problem problem = distribute(host, world());
  const auto hierarchy = quietHierarchy();
  KForm::setFinestLevel(*hierarchy, problem.A, problem.parameters());
  setUpCsa(*hierarchy);
  MueLu::Level& level = *hierarchy->GetLevel(0);
  const MapPtr map = problem.A->getRowMap();
  const auto b = distribute(randomRightSide(host), map);
  const auto x = Teuchos::rcp(new MultiVector(map, 1));
  const auto r = Teuchos::rcp(new MultiVector(map, 1));
  const auto wrappedX = Xpetra::toXpetra(x);
  level.Get<MueLuSmootherPtr>("PreSmoother")->Apply(*wrappedX, *Xpetra::toXpetra(b), true);
  x->scale(3);
  level.Get<XpetraOperatorPtr>("A")->residual(*wrappedX, *Xpetra::toXpetra(b), *Xpetra::toXpetra(r));
  problem.A->apply(*x, *b, Teuchos::NO_TRANS, -1, 1);
  EXPECT_TRUE(areClose(everywhere(*r), everywhere(*b), 1e-12));
}

}  // namespace KForm::Testing
