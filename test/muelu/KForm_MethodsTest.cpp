#include "mesh/KForm_MeshSource.hpp"
#include "preconditioners/KForm_Catalogue.hpp"
#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {
namespace {

Teuchos::ParameterList method(const std::string& name) {
  return Teuchos::ParameterList().set("method", name);
}

HostProblem onForms(const Mesh& mesh, const std::string& system, int form) {
  return meshProblem(mesh, {"", system, {}, {}, {}, 0, form});
}

}  // namespace

TEST(Methods, EachSolvesEveryDegreeOnBothComplexes) {
  const Mesh mesh = loadMesh("holes:6");
  for (const char* name : {"auto", "csa", "ksa"}) {
    for (int k = 0; k < 3; ++k) {
      EXPECT_TRUE(solves(onForms(mesh, "DtMD", k), method(name))) << name << k;
      EXPECT_TRUE(solves(onForms(mesh, "DDt", k + 1), method(name))) << name << k;
    }
  }
}

TEST(Methods, EachTakesMassAndBoundaryConditions) {
  const Mesh mesh = loadMesh("conductor:9");
  for (const char* name : {"csa", "ksa"}) {
    for (const char* system : {"div-grad", "curl-curl", "grad-div"}) {
      for (const char* mass : {"1", "air=0"})
        EXPECT_TRUE(solves(meshProblem(mesh, {"", system, {}, {mass}}), method(name)))
            << name << system << mass;
    }
  }
}

TEST(Methods, EachIsSymmetricAndPositiveDefinite) {
  for (const char* name : {"csa", "ksa", "adaptive-ksa"}) {
    for (const char* mass : {"0", "1"}) {
      const Problem problem = distribute(meshProblem({"tri:10", "curl-curl", {}, {mass}}), world());
      const Table M = everywhere(
          *createPreconditioner(problem.A, problem.parameters(method(name).set("coarse: max size", 30))));
      EXPECT_TRUE(areClose(M, flipped(M), 1e-9)) << name << mass;
      EXPECT_TRUE(isPositiveDefinite(M)) << name << mass;
    }
  }
}

TEST(Methods, WithoutCoordinatesAutoSaysWhichItTook) {
  const Mesh mesh = loadMesh("holes:7");
  const std::vector<std::pair<HostProblem, std::string>> cases = {
      {meshProblem(mesh, {}), "csa"},
      {meshProblem(mesh, {"", "grad-div"}), "csa"},
      {onForms(mesh, "laplacian", 1), "adaptive-ksa"},
      {onForms(mesh, "laplacian", 2), "adaptive-ksa"}};
  for (auto [host, expected] : cases) {
    host.coordinates = {};
    host.derivatives.resize(host.degree.value_or(0));
    const Solution solution = solved(host, randomRightSide(host.A));
    EXPECT_EQ(solution.summary.method, expected);
    // Faces show their harmonic fields without coordinates, and those get a note too.
    const bool isOnFaces = expected == "csa" && host.degree == 2;
    EXPECT_EQ(solution.summary.notes.size(), isOnFaces ? 2 : 1)
        << testing::PrintToString(solution.summary.notes);
    EXPECT_LE(solution.residual, 1e-8);
    EXPECT_TRUE(solution.outcome.converged) << expected;
  }
}

TEST(Methods, AMissingOrWrongInputIsNamed) {
  HostProblem host = meshProblem({"tet:5"});
  host.coordinates = {};
  EXPECT_TRUE(refuses([&] { return solves(host, method("ksa")); }, {"Coordinates", "Nullspace", "csa"}));
  host.derivatives[1].values.back() *= -1;
  EXPECT_TRUE(refuses([&] { return solves(host, method("csa")); }, {"D1 times D0 is not zero"}));
}

TEST(Methods, TheirFactoriesMixWithEachOtherAndWithMueLus) {
  const auto with = [](Teuchos::ParameterList settings, const std::string& label,
                       const Teuchos::ParameterList& factory) {
    settings.sublist("Factories").set(label, factory);
    return settings;
  };
  const auto lloyd =
      Teuchos::ParameterList().set("factory", "KFormLloydAggregationFactory").set("lloyd: size", 15);
  const HostProblem edges = meshProblem({"tet:8"});
  EXPECT_TRUE(solves(edges, with(method("auto"), "aggregates", lloyd)));
  EXPECT_TRUE(
      solves(edges, with(method("csa"), "aggregates", Teuchos::ParameterList(lloyd).set("A", "nodes"))));
  EXPECT_TRUE(
      solves(edges, method("csa").set("csa: potential damping factor", 1.0).set("hybrid: form", "full")));

  // Lloyd's aggregates under MueLu's own prolongator.
  auto settings = with(method("auto"), "aggregates", lloyd);
  auto& level = settings.sublist("Hierarchy").sublist("All");
  level.set("Aggregates", "aggregates")
      .set("P", "SaPFactory")
      .set("A", "Galerkin product")
      .set("Smoother", "smoother");
  const HostProblem nodes = meshProblem({"quad:40", "div-grad"});
  const Solution solution = solved(nodes, randomRightSide(nodes.A), settings);
  EXPECT_LE(solution.residual, 1e-8);
  EXPECT_NEAR(39.0 * 39 / static_cast<double>(solution.summary.levels[1].rows), 15, 3);
}

TEST(Methods, EachMovesItsSmallLevelsToOneRank) {
  const HostProblem host = meshProblem({"tet:11"});
  for (const auto& name : methodNames()) {
    const Solution solution = solved(host, randomRightSide(host.A), method(name).set("coarse: max size", 30));
    EXPECT_LE(solution.residual, 1e-8) << name;
    EXPECT_GE(solution.summary.levels.size(), 3U) << name;
    EXPECT_EQ(solution.summary.levels.back().ranks, 1) << name;
  }
}

TEST(Methods, TheSummarySaysIfTheCoarsestLevelIsOnlyRelaxed) {
  const HostProblem host = meshProblem({"tet:6"});
  const Table b = randomRightSide(host.A);
  EXPECT_FALSE(hasNote(solved(host, b, method("csa")).outcome, "sweeps in place of a solve"));
  EXPECT_TRUE(hasNote(solved(host, b, method("csa").set("coarse: max dense size", 5)).outcome,
                      "sweeps in place of a solve"));
}

}  // namespace KForm::Testing
