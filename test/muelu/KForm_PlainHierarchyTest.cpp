// KForm's factories in hierarchies that are built as an application of MueLu builds its own.

#include <MueLu_FactoryManager.hpp>
#include <MueLu_Hierarchy.hpp>
#include <MueLu_ParameterListInterpreter.hpp>
#include <MueLu_RebalanceAcFactory.hpp>
#include <MueLu_RebalanceTransferFactory.hpp>
#include <MueLu_RepartitionFactory.hpp>
#include <MueLu_TpetraOperator.hpp>
#include <MueLu_Zoltan2Interface.hpp>
#include <TpetraExt_MatrixMatrix.hpp>

#include "linalg/KForm_Migration.hpp"
#include "muelu/KForm_FinestLevel.hpp"
#include "muelu/KForm_LevelSmoother.hpp"
#include "muelu/KForm_Repartition.hpp"
#include "muelu/KForm_Scopes.hpp"
#include "preconditioners/KForm_Builder.hpp"
#include "preconditioners/KForm_Catalogue.hpp"
#include "preconditioners/KForm_Settings.hpp"
#include "support/KForm_EntryPoints.hpp"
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
  return convergedAsMeasured(solve(defaultContext(), *problem.A, PlainCycle(hierarchy), *b, x, {}),
                             *x.getMap());
}

/// The hierarchy of a preconditioner with these settings, as the application holds it.
Teuchos::RCP<PlainHierarchy> hierarchyLike(const Preconditioner& model, const Problem& problem,
                                           const Teuchos::ParameterList& settings) {
  const auto parameters = problem.parameters(settings);
  Teuchos::ParameterList factories = model.factories();
  const PlainInterpreter interpreter(factories, world(), KForm::createFactoryFactory());
  auto hierarchy = interpreter.CreateHierarchy();
  KForm::setFinestLevel(*hierarchy, problem.A, parameters);
  interpreter.SetupHierarchy(*hierarchy);
  return hierarchy;
}

Teuchos::RCP<PlainHierarchy> hierarchyOf(const Problem& problem, const Teuchos::ParameterList& settings) {
  return hierarchyLike(*createPreconditioner(problem.A, problem.parameters(settings)), problem, settings);
}

LevelSizes plainLevelSizes(PlainHierarchy& hierarchy) {
  LevelSizes sizes;
  for (int l = 0; l < hierarchy.GetNumLevels(); ++l) {
    const auto A = systemOf(defaultContext(), hierarchy.GetLevel(l)->Get<XpetraOperatorPtr>("A"));
    sizes.push_back({globalSize(*A->matrix().rows), sumOverRanks(*world(), A->matrix().local.entries()),
                     A->roles().used});
  }
  return sizes;
}

CrsMatrixPtr matrixOnLevel(MueLu::Level& level, const std::string& name,
                           const MueLu::FactoryBase* factory = MueLu::NoFactory::get()) {
  return tpetraMatrixOf(level.Get<Teuchos::RCP<XpetraMatrix>>(name, factory));
}

/// The coarse matrix is Tpetra's own P^T A P.
testing::AssertionResult isGalerkinProduct(const CrsMatrix& coarse, const CrsMatrix& P, const CrsMatrix& A) {
  CrsMatrix AP(A.getRowMap(), 0);
  Tpetra::MatrixMatrix::Multiply(A, false, P, false, AP);
  CrsMatrix product(P.getDomainMap(), 0);
  Tpetra::MatrixMatrix::Multiply(P, true, AP, false, product);
  const Table probes = randomTable(static_cast<int>(globalSize(*P.getDomainMap())), 2, 1);
  return areClose(appliedTo(coarse, probes), appliedTo(product, probes), 1e-12);
}

/// A and P of a coarse level, once MueLu's factories have moved it to two ranks.
std::pair<CrsMatrixPtr, CrsMatrixPtr> repartitionedByMueLu(MueLu::Level& given) {
  const auto fine = Teuchos::rcp(new MueLu::Level);
  MueLu::Level coarse;
  coarse.SetPreviousLevel(fine);
  for (const auto& [level, id] : {std::pair(fine.get(), 0), {&coarse, 1}}) {
    level->SetLevelID(id);
    level->setlib(Xpetra::UseTpetra);
    level->SetFactoryManager(Teuchos::rcp(new PlainManager));
  }
  for (const char* name : {"A", "P"}) coarse.Set(name, given.Get<Teuchos::RCP<XpetraMatrix>>(name));
  coarse.Set("number of partitions", 2);
  const auto partitioner =
      Teuchos::rcp(new MueLu::Zoltan2Interface<Scalar, LocalOrdinal, GlobalOrdinal, Node>);
  const auto options = Teuchos::parameterList();
  options->set("algorithm", "phg").sublist("zoltan_parameters").set("DEBUG_LEVEL", "0");
  partitioner->SetParameter("ParameterList", Teuchos::ParameterEntry(options.getConst()));
  const auto mover = Teuchos::rcp(new MueLu::RepartitionFactory<Scalar, LocalOrdinal, GlobalOrdinal, Node>);
  mover->SetFactory("Partition", partitioner);
  MueLu::RebalanceAcFactory<Scalar, LocalOrdinal, GlobalOrdinal, Node> ofA;
  MueLu::RebalanceTransferFactory<Scalar, LocalOrdinal, GlobalOrdinal, Node> ofP;
  ofP.SetParameter("type", Teuchos::ParameterEntry(std::string("Interpolation")));
  ofP.SetParameter("repartition: rebalance P and R", Teuchos::ParameterEntry(true));
  ofP.SetParameter("repartition: rebalance Nullspace", Teuchos::ParameterEntry(false));
  for (MueLu::Factory* factory : std::array<MueLu::Factory*, 2>{&ofA, &ofP}) {
    factory->SetParameter("repartition: use subcommunicators", Teuchos::ParameterEntry(false));
    factory->SetFactory("Importer", mover);
  }
  coarse.Request("A", &ofA);
  coarse.Request("P", &ofP);
  const CrsMatrixPtr A = matrixOnLevel(coarse, "A", &ofA);
  return {A, matrixOnLevel(coarse, "P", &ofP)};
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

    const double tolerance = expected->summary().levels.back().lanes > 1 ? 1e-5 : 1e-10;
    EXPECT_TRUE(areClose(appliedTo(PlainCycle(hierarchy), probes), appliedTo(*expected, probes), tolerance))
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

TEST(PlainHierarchy, TheLevelsOfCsaAndKsaAreTpetrasMatrices) {
  const Problem problem = distribute(meshProblem({"tet:12"}), world());
  for (const char* method : {"csa", "ksa"}) {
    const auto hierarchy = hierarchyOf(problem, Teuchos::ParameterList()
                                                    .set("method", method)
                                                    .set("coarse: max size", 40)
                                                    .set("repartition: min rows per proc", 0));
    ASSERT_GE(hierarchy->GetNumLevels(), 3);
    for (int l = 1; l < hierarchy->GetNumLevels(); ++l) {
      MueLu::Level& level = *hierarchy->GetLevel(l);
      const auto fine = matrixOnLevel(*hierarchy->GetLevel(l - 1), "A");
      const auto A = matrixOnLevel(level, "A");
      const auto P = matrixOnLevel(level, "P");
      EXPECT_TRUE(isGalerkinProduct(*A, *P, *fine)) << method << l;
      const auto own = transferOf(level.Get<XpetraOperatorPtr>("P"), System(defaultContext(), fine));
      EXPECT_EQ(own->matrix().local.values.data(), P->getLocalMatrixDevice().values.data());
      if (l > 1) continue;
      EXPECT_EQ(systemOf(defaultContext(), level.Get<XpetraOperatorPtr>("A"))->matrix().local.values.data(),
                A->getLocalMatrixDevice().values.data());
      if (world()->getSize() < 3) continue;
      const auto [movedA, movedP] = repartitionedByMueLu(level);
      EXPECT_EQ(ranksWithRows(*movedA->getRowMap()), 2) << method;
      EXPECT_TRUE(isGalerkinProduct(*movedA, *movedP, *fine)) << method;
    }
  }
}

TEST(PlainHierarchy, KeepsNothingThatOnlyTheSetUpNeeds) {
  for (const MeshSystem& system :
       {MeshSystem{"tet:6"}, MeshSystem{"tri:8", "curl-curl", {}, {}, {}, 0, {}, 2}}) {
    for (const auto& method : methodNames()) {
      const auto hierarchy =
          hierarchyOf(distribute(meshProblem(system), world()),
                      Teuchos::ParameterList().set("method", method).set("coarse: max size", 20));
      for (int l = 0; l < hierarchy->GetNumLevels(); ++l) {
        std::ostringstream entries;
        hierarchy->GetLevel(l)->print(entries, MueLu::Debug);
        EXPECT_NE(entries.str().find("PreSmoother"), std::string::npos);
        for (const char* name : {"Discretisation", "Aggregates", "Basis"})
          EXPECT_EQ(entries.str().find(name), std::string::npos) << method << '\n' << entries.str();
      }
    }
  }
}

TEST(PlainHierarchy, IsSetUpASecondTimeFromItsUserData) {
  const HostProblem host = meshProblem({"tet:7"});
  const Problem problem = distribute(host, world());
  const auto hierarchy = quietHierarchy();
  KForm::setFinestLevel(*hierarchy, problem.A, problem.parameters());
  setUpCsa(*hierarchy);
  setUpCsa(*hierarchy);
  EXPECT_TRUE(solvesWith(hierarchy, host, problem));
}

TEST(PlainHierarchy, ASecondSetUpKeepsTheBlockSize) {
  const Problem problem = distribute(meshProblem({"quad:9", "div-grad"}), alone());
  const auto hierarchy = quietHierarchy();
  KForm::setFinestLevel(*hierarchy, problem.A, problem.parameters());
  const auto finest = [&] { return hierarchy->GetLevel(0)->Get<Teuchos::RCP<XpetraMatrix>>("A"); };
  const auto first = finest();
  first->SetFixedBlockSize(2);
  PlainManager manager;
  manager.SetFactory("CoarseSolver", createFactory("KFormCoarseSolver"));
  for (int setUp = 0; setUp < 2; ++setUp) hierarchy->Setup(manager, 0, 1);
  EXPECT_NE(finest().get(), first.get());
  EXPECT_EQ(finest()->GetFixedBlockSize(), 2);
}

TEST(PlainHierarchy, ASecondSetUpFollowsValuesThatChangedInPlace) {
  const HostProblem clean = meshProblem({"tet:5"});
  // The hierarchy reads a clean matrix in place, and makes a copy of one with penalties.
  HostProblem penalised = meshProblem({"tet:5", "curl-curl", {}, {}, {"none"}});
  penalised.A = sum(penalised.A, fromTriplets(clean.A.rows, clean.A.rows, {{0, 0, 1e30}}));
  for (const HostProblem& host : {clean, penalised}) {
    const Problem problem = distribute(host, world());
    const Table probes = randomTable(host.A.rows, 1, 1);
    const auto hierarchy = quietHierarchy();
    KForm::setFinestLevel(*hierarchy, problem.A, problem.parameters());
    setUpCsa(*hierarchy);
    Table expected = appliedTo(PlainCycle(hierarchy), probes);
    for (int change = 0; change < 2; ++change) {
      problem.A->resumeFill();
      problem.A->scale(4);
      problem.A->fillComplete();
      setUpCsa(*hierarchy);
      for (double& value : expected.values) value /= 4;
      EXPECT_TRUE(areClose(appliedTo(PlainCycle(hierarchy), probes), expected, 1e-10));
    }
  }
}

TEST(PlainHierarchy, TheLevelsAreThoseOfCreatePreconditionerAndCreateSolver) {
  for (const EntryPointCase& one : entryPointCases()) {
    SCOPED_TRACE(one.name());
    const Problem problem = EntryPointCase::onRanks(one.host());
    const auto parameters = problem.parameters(one.settings());
    const Input input = inputOf(problem.A, checkedSettings(parameters));
    EXPECT_EQ(withCompactNodes(input).cochains != input.cochains, one.isScattered && world()->getSize() > 1);

    const auto reference = one.reference(problem);
    const LevelSizes expected = levelSizesOf(reference->summary());
    EXPECT_EQ(plainLevelSizes(*hierarchyLike(*reference, problem, one.settings())), expected);
    EXPECT_EQ(levelSizesOf(createSolver(problem.A, parameters)->summary()), expected);
  }
}

TEST(PlainHierarchy, ScatteredNodesStayInPlaceForTheApplicationsOwnAggregates) {
  const Problem problem = EntryPointCase::onRanks(EntryPointCase{"csa", true}.host());
  const Input input = inputOf(problem.A, checkedSettings(problem.parameters()));
  const System nodes(gram(input.cochains->derivatives.front()));
  const int count = nodes.matrix().local.rows;
  for (const bool hasAggregates : {true, false}) {
    const auto hierarchy = quietHierarchy();
    KForm::setFinestLevel(*hierarchy, problem.A, problem.parameters());
    MueLu::Level& level = *hierarchy->GetLevel(0);
    if (hasAggregates) level.Set("Aggregates", toMueLu({count, Kernels::sequence(count)}, nodes));
    const FinestLevel* source = FinestLevel::above(level);
    level.Request("Discretisation", source);
    const Matrix gradient =
        level.Get<DiscretisationPtr>("Discretisation", source)->cochains->derivatives.front();
    const auto image = [](const Matrix& D) { return toHost(times(D, randomValues(*D.columns->map()))); };
    EXPECT_EQ(image(gradient) == image(input.cochains->derivatives.front()),
              hasAggregates || world()->getSize() == 1);
  }
}

TEST(PlainHierarchy, MueLusCycleIsSymmetricAndEqualsKForms) {
  const HostProblem host = meshProblem({"tri:16"});
  const Problem problem = distribute(host, world());
  Table probes = randomTable(host.A.rows, 3, 1);
  for (double& value : probes.values) value -= 0.5;
  // KForm's cycle takes the residuals of lanes from its sweeps, which hold them in single precision.
  for (const auto& [method, tolerance] : {std::pair("auto", 1e-5), {"csa", 1e-9}}) {
    std::vector<Table> results;
    for (const char* type : {"V", "W"}) {
      const auto settings =
          Teuchos::ParameterList().set("method", method).set("cycle type", type).set("coarse: max size", 30);
      const auto own = createPreconditioner(problem.A, problem.parameters(settings));
      results.push_back(appliedTo(PlainCycle(hierarchyLike(*own, problem, settings)), probes));
      EXPECT_TRUE(areClose(results.back(), appliedTo(*own, probes), tolerance)) << method << ' ' << type;
      const Table products = times(flipped(probes), results.back());
      EXPECT_TRUE(areClose(products, flipped(products), 1e-10)) << method << ' ' << type;
    }
    EXPECT_FALSE(areClose(results[0], results[1], 10 * tolerance)) << method;
  }
}

TEST(PlainHierarchy, KFormsSetUpAndCyclesLeaveMueLusVerbosityAlone) {
  const HostProblem host = meshProblem({"tri:16"});
  const Problem problem = distribute(host, world());
  const VerbosityScope ofTheApplication(MueLu::Medium);
  auto settings = Teuchos::ParameterList().set("cycle type", "W").set("coarse: max size", 30);
  for (const bool isMueLusCycle : {false, true}) {
    // Only MueLu's cycle can change its shape from level to level.
    if (isMueLusCycle) settings.sublist("Hierarchy").set("W cycle start level", 1);
    const auto M = createPreconditioner(problem.A, problem.parameters(settings));
    EXPECT_EQ(MueLu::VerboseObject::GetDefaultVerbLevel(), MueLu::Medium) << isMueLusCycle;
    appliedTo(*M, randomRightSide(host));
    EXPECT_EQ(MueLu::VerboseObject::GetDefaultVerbLevel(), MueLu::Medium) << isMueLusCycle;
  }
}

}  // namespace KForm::Testing
