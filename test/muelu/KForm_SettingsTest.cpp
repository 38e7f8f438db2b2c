#include <Teuchos_TimeMonitor.hpp>
#include <Teuchos_XMLParameterListCoreHelpers.hpp>

#include "muelu/KForm_Xml.hpp"
#include "preconditioners/KForm_Catalogue.hpp"
#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {
namespace {

using Teuchos::ParameterList;

testing::AssertionResult refusesSettings(const ParameterList& settings,
                                         const std::vector<std::string>& phrases) {
  return refuses([&] { return solves(meshProblem({"tet:4"}), settings); }, phrases);
}

ParameterList withFactory(const std::string& label, const ParameterList& factory) {
  ParameterList settings;
  settings.sublist("Factories").set(label, factory);
  return settings;
}

}  // namespace

TEST(Settings, AMistakeIsAnsweredWithWhatWasMeant) {
  EXPECT_TRUE(refusesSettings(ParameterList().set("max level", 2), {"\"max level\"", "mean \"max levels\""}));
  EXPECT_TRUE(refusesSettings(ParameterList().set("smoother: type", "Chebychev"), {"mean \"CHEBYSHEV\""}));
  EXPECT_TRUE(refusesSettings(ParameterList().set("max levels", "two"), {"type int"}));
  EXPECT_TRUE(refusesSettings(ParameterList().set("smoother: sweeps", 0), {"from 1 to 100"}));
  EXPECT_TRUE(refusesSettings(ParameterList().set("user data", ParameterList().set("Cordinates", 1)),
                              {"mean \"Coordinates\""}));
  EXPECT_TRUE(refusesSettings(ParameterList().set("user data", ParameterList().set("Nullspace", 1)),
                              {"not a MultiVector"}));
  EXPECT_TRUE(refusesSettings(withFactory("smoother", ParameterList().set("smoother: sweep", 2)),
                              {"mean \"smoother: sweeps\""}));
  EXPECT_TRUE(refusesSettings(withFactory("smoother", ParameterList().set("factory", "KFormSmother")),
                              {"mean \"KFormSmoother\""}));
  EXPECT_TRUE(
      refusesSettings(withFactory("smother", ParameterList().set("smoother: sweeps", 2)), {"\"smoother\"?"}));
  EXPECT_TRUE(refusesSettings(withFactory("smoother", ParameterList().set("factory", "Nothing")),
                              {"MueLu", "Nothing"}));
  const auto badOption = ParameterList().set("relaxation: sweep", 2);
  EXPECT_TRUE(
      refusesSettings(ParameterList().set("smoother: type", "RELAXATION").set("smoother: params", badOption),
                      {"relaxation: sweep"}));
}

TEST(Settings, Ifpack2sSmoothersTakeThePlaceOfTheBuiltInOne) {
  const HostProblem host = meshProblem({"conductor:8", "curl-curl", {}, {"air=0"}});
  ParameterList settings;
  settings.set("smoother: type", "CHEBYSHEV").sublist("smoother: params").set("chebyshev: degree", 3);
  EXPECT_TRUE(solves(host, settings));
  settings.set("smoother: type", "RELAXATION")
      .set("smoother: params", ParameterList().set("relaxation: type", "Symmetric Gauss-Seidel"));
  EXPECT_TRUE(solves(host, settings));
  EXPECT_TRUE(solves(meshProblem({"quad:30", "div-grad"}), ParameterList().set("smoother: type", "RILUK")));
}

TEST(Settings, MueLusFactoriesMixWithKForms) {
  auto smoother = ParameterList().set("factory", "TrilinosSmoother").set("type", "RELAXATION");
  smoother.sublist("ParameterList").set("relaxation: type", "Symmetric Gauss-Seidel");
  const auto uncoupled =
      withFactory("aggregates", ParameterList().set("factory", "UncoupledAggregationFactory"));
  for (const char* system : {"curl-curl", "div-grad"}) {
    const HostProblem host = meshProblem({"tet:8", system});
    EXPECT_TRUE(solves(host, withFactory("smoother", smoother))) << system;
    EXPECT_TRUE(solves(host, uncoupled)) << system;
  }
  const HostProblem nodal = meshProblem({"tet:10", "div-grad"});
  EXPECT_TRUE(solves(nodal, withFactory("prolongator", ParameterList().set("factory", "SaPFactory"))));
  EXPECT_TRUE(solves(
      nodal, withFactory("Galerkin product",
                         ParameterList().set("factory", "RAPFactory").set("transpose: use implicit", true))));
}

TEST(Settings, MueLusProlongatorBuildsSmallLevelsOnAllRanks) {
  auto settings = withFactory("prolongator", ParameterList().set("factory", "SaPFactory"));
  EXPECT_TRUE(solves(meshProblem({"quad:40", "div-grad"}), settings.set("coarse: max size", 10)));
}

TEST(Settings, TheFactoryListSurvivesARoundTripThroughXml) {
  const Problem problem = distribute(meshProblem({"tet:3", "grad-div"}), world());
  const auto first = createPreconditioner(
      problem.A,
      problem.parameters(
          ParameterList().set("coarse: max size", 30).set("smoother: sweeps", 2).set("cycle type", "w")));
  std::ostringstream xml;
  Teuchos::writeParameterListToXmlOStream(first->factories(), xml);
  const auto second =
      createPreconditioner(problem.A, problem.parameters(*Teuchos::getParametersFromXmlString(xml.str())));
  const Table expected = everywhere(*first);
  EXPECT_TRUE(areClose(everywhere(*second), expected, 1e-13));
  EXPECT_FALSE(areClose(everywhere(*createPreconditioner(problem.A, problem.parameters())), expected, 1e-4));
}

TEST(Settings, EveryMethodsXmlGivesTheSamePreconditioner) {
  for (const MeshSystem& system :
       {MeshSystem{"tet:4"}, MeshSystem{"tri:4", "curl-curl", {}, {}, {}, 0, {}, 3}}) {
    const Problem problem = distribute(meshProblem(system), world());
    const Table probes = randomTable(static_cast<int>(globalSize(*problem.A->getRowMap())), 2, 1);
    for (const auto& method : methodNames()) {
      const auto first = createPreconditioner(
          problem.A, problem.parameters(ParameterList().set("method", method).set("coarse: max size", 20)));
      const std::string xml = xmlOf(first->factories());
      const auto second =
          createPreconditioner(problem.A, problem.parameters(*Teuchos::getParametersFromXmlString(xml)));
      EXPECT_GT(first->summary().levels.size(), 1U) << method;
      EXPECT_EQ(second->summary().method, method);
      EXPECT_TRUE(areClose(appliedTo(*second, probes), appliedTo(*first, probes), 1e-12)) << method;
      EXPECT_EQ(xmlOf(second->factories()), xml);
    }
  }
}

TEST(Settings, TimersCoverThePhases) {
  Teuchos::TimeMonitor::zeroOutTimers();
  EXPECT_TRUE(solves(meshProblem({"tet:5"})));
  for (const std::string phase :
       {"set-up", "lane prolongator", "aggregation", "Galerkin product", "smoother set-up", "apply"}) {
    EXPECT_GT(Teuchos::TimeMonitor::getNewTimer("KForm: " + phase)->numCalls(), 0) << phase;
  }
}

}  // namespace KForm::Testing
