#include "mesh/KForm_Assembly.hpp"
#include "mesh/KForm_Gallery.hpp"
#include "mesh/KForm_MeshSource.hpp"
#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {
namespace {

Teuchos::ParameterList named(const std::string& method) {
  return Teuchos::ParameterList().set("method", method);
}

/// The method with MueLu's smoothed aggregation for its nodal prolongator.
Teuchos::ParameterList withMueLusNodal(const std::string& method, bool normalises) {
  auto parameters = named(method);
  auto& factories = parameters.sublist("Factories");
  factories.sublist("aggregates").set("factory", "KFormAggregationFactory").set("A", "nodes");
  factories.sublist("blocks").set("factory", "AmalgamationFactory").set("A", "nodes");

  factories.sublist("coarse nodes")
      .set("factory", "CoarseMapFactory")
      .set("Aggregates", "aggregates")
      .set("Nullspace", "nodes");

  factories.sublist("tentative")
      .set("factory", "TentativePFactory")
      .set("A", "nodes")
      .set("Aggregates", "aggregates")
      .set("UnAmalgamationInfo", "blocks")
      .set("Nullspace", "nodes")
      .set("CoarseMap", "coarse nodes")
      .set("tentative: calculate qr", normalises);
  factories.sublist("nodal prolongator").set("factory", "SaPFactory").set("A", "nodes").set("P", "tentative");
  return parameters;
}

}  // namespace

TEST(DerivedMethods, EachSolvesEdgesWithAndWithoutMassAndBoundaries) {
  const Mesh mesh = loadMesh("conductor:11");
  for (const char* method : {"reitzinger-schoeberl", "determinant", "flow"}) {
    for (const auto& [mass, boundary] : {std::pair("1", "all"), {"air=0", "all"}, {"0", "none"}}) {
      const HostProblem problem = meshProblem(mesh, {"", "curl-curl", {}, {mass}, {boundary}});
      const Solution solution = solved(problem, randomRightSide(problem.A), named(method));
      EXPECT_LE(solution.residual, 1e-8) << method << mass;
      EXPECT_TRUE(solution.outcome.converged) << method << mass;
      EXPECT_LE(solution.summary.operatorComplexity, world()->getSize() == 1 ? 2.5 : 4) << method << mass;
    }
  }
  EXPECT_TRUE(solves(meshProblem({"hex:10"}), named("flow")));
}

TEST(DerivedMethods, TheyServeOtherDegreesAndCoarsenToNothing) {
  const Mesh mesh = loadMesh("conductor:8");
  for (const char* method : {"reitzinger-schoeberl", "determinant", "flow"}) {
    for (const std::string system : {"div-grad", "curl-curl", "grad-div"}) {
      if (method == std::string("flow") && system == "grad-div") continue;
      EXPECT_TRUE(solves(meshProblem(mesh, {"", system}), named(method).set("coarse: max size", 1)))
          << method << system;
    }
  }
}

TEST(DerivedMethods, SmoothingSpeedsReitzingerAndSchoeberlUp) {
  const HostProblem problem = meshProblem({"tri:60"});
  const auto iterations = [&](int degree) {
    return solved(problem, randomRightSide(problem.A),
                  named("reitzinger-schoeberl").set("csa: degree", degree))
        .outcome.iterations;
  };
  EXPECT_LT(iterations(1), 0.75 * iterations(0));
}

TEST(DerivedMethods, MassMatricesFactoriseTheCoarseSystems) {
  const Mesh mesh = loadMesh("tet:8");
  const Topology topology(mesh);
  const HostProblem host = meshProblem(mesh, {});
  const Problem problem = distribute(host, world());
  auto parameters = problem.parameters(named("determinant").set("coarse: max size", 100));
  const auto plain = createPreconditioner(problem.A, parameters);
  for (const int k : {1, 2}) {
    const MapPtr cells = problem.derivatives[k - 1]->getRangeMap();
    parameters.sublist("user data")
        .set("M" + std::to_string(k), distribute(massMatrix(topology, k), cells, cells));
  }
  const auto factorised = createPreconditioner(problem.A, parameters);
  EXPECT_TRUE(
      factorised->factories().sublist("Factories").sublist("Galerkin product").get<bool>("rap: factorised"));
  EXPECT_GE(factorised->summary().levels.size(), 3);
  const auto b = distribute(randomRightSide(host.A), problem.A->getRowMap());
  MultiVector x(b->getMap(), 1);
  MultiVector y(b->getMap(), 1);
  plain->apply(*b, x);
  factorised->apply(*b, y);
  // On several ranks the coarse faces give some coarse edges other owners, and so the sweeps another order.
  EXPECT_TRUE(world()->getSize() > 1 || areClose(everywhere(y), everywhere(x), 1e-8));
  y.putScalar(0);
  EXPECT_TRUE(convergedAsMeasured(solve(defaultContext(), *problem.A, *factorised, *b, y, {}), *y.getMap()));
}

TEST(DerivedMethods, MueLusSmoothedProlongatorServesIfItsRowsSumToOne) {
  const HostProblem problem = meshProblem({"square:50"});
  for (const char* method : {"determinant", "flow"}) {
    EXPECT_TRUE(solves(problem, withMueLusNodal(method, false))) << method;
    EXPECT_TRUE(refuses([&] { solved(problem, randomRightSide(problem.A), withMueLusNodal(method, true)); },
                        {"do not sum to one", "calculate qr", "csa"}));
  }
}

TEST(DerivedMethods, OnNodesTheProlongatorsRowsNeedNotSumToOne) {
  EXPECT_TRUE(
      solves(meshProblem({"square:50", "div-grad", {}, {"0"}}), withMueLusNodal("determinant", true)));
}

TEST(DerivedMethods, AMeshOnWhichTheFormulasFailIsNamed) {
  for (const std::size_t derivatives : {1, 3}) {
    HostProblem boxes = meshProblem({"hex:3"});
    boxes.derivatives.resize(derivatives);
    EXPECT_TRUE(refuses([&] { solved(boxes, randomRightSide(boxes.A), named("determinant")); },
                        {"not all triangles", "flow"}));
  }
  const HostProblem faces = meshProblem({"tet:2", "grad-div"});
  EXPECT_TRUE(
      refuses([&] { solved(faces, randomRightSide(faces.A), named("flow")); }, {"for edges", "determinant"}));
}

}  // namespace KForm::Testing
