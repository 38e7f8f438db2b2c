// Each parameter of the reference page changes what a solver does.

#include <MueLu_ParameterListInterpreter.hpp>
#include <MueLu_VerboseObject.hpp>
#include <iomanip>
#include <set>

#include "base/KForm_Parameters.hpp"
#include "muelu/KForm_LevelData.hpp"
#include "preconditioners/KForm_Settings.hpp"
#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {
namespace {

using Teuchos::ParameterEntry;
using Teuchos::ParameterList;

/// A value for a parameter, and the system and further settings with which it matters.
struct Trial {
  std::string name;
  ParameterEntry value;
  MeshSystem system;
  ParameterList settings;
};

template <class Value>
Trial trial(const std::string& name, Value value, const MeshSystem& system,
            const ParameterList& settings = {}) {
  return {name, ParameterEntry(value), system, settings};
}

Trial trial(const std::string& name, const char* value, const MeshSystem& system,
            const ParameterList& settings = {}) {
  return trial(name, std::string(value), system, settings);
}

ParameterList smallLevels(const std::string& method) {
  return ParameterList().set("method", method).set("coarse: max size", 10);
}

std::vector<Trial> trialsOfHierarchies() {
  const MeshSystem edges{"tri:14"};
  const MeshSystem cubic{"tri:4", "curl-curl", {}, {}, {}, 0, {}, 3};
  const MeshSystem smallMass{"tri:14", "curl-curl", {}, {"0.1"}};
  const auto chebyshev = [](const std::string& prefix) {
    return smallLevels("csa").set(prefix + ": type", "CHEBYSHEV");
  };
  const auto linear = ParameterList().set("chebyshev: degree", 1);
  return {
      trial("method", "csa", edges),
      trial("kernels", "device", edges, ParameterList().set("kernels", "host")),
      trial("max levels", 2, edges, smallLevels("auto")),
      trial("coarse: max size", 1000, edges),
      trial("coarse: max dense size", 1, edges),
      trial("cycle type", "W", edges, smallLevels("auto")),
      trial("order: coarsening", "p-1", cubic),
      trial("order: smoother", "points", cubic),
      trial("order: target", 0, cubic, ParameterList().set("order: coarsening", "p-1").set("max levels", 2)),
      trial("aggregation: drop tol", 0.9, {"holes:8", "div-grad"}, smallLevels("auto")),
      trial("sa: damping factor", 0.5, edges),
      trial("lanes: damping factor", 0.5, edges),
      trial("kernel tolerance", 1e-2, smallMass),
      trial("smoother: type", "Gauss-Seidel", edges),
      trial("smoother: sweeps", 2, edges),
      trial("smoother: order", "coloured", edges, ParameterList().set("smoother: type", "Gauss-Seidel")),
      trial("potential smoother: order", "coloured", edges,
            smallLevels("csa").set("potential smoother: type", "Gauss-Seidel")),
      trial("preset", "fast", edges, smallLevels("csa")),
      trial("smoother: params", linear, edges, chebyshev("smoother")),
      trial("smoother: thin cells", "off", edges, ParameterList().set("smoother: thin cell aspect", 1.0)),
      trial("smoother: thin cell aspect", 1.0, edges),
      trial("potential smoother: type", "Gauss-Seidel", edges, smallLevels("csa")),
      trial("potential smoother: sweeps", 2, edges, smallLevels("csa")),
      trial("potential smoother: params", linear, edges, chebyshev("potential smoother")),
      trial("hybrid: form", "full", edges, smallLevels("csa")),
      trial("hybrid: potentials", "cycle", edges, smallLevels("csa"))};
}

std::vector<Trial> trialsOfMethods() {
  const MeshSystem edges{"tri:14"};
  const MeshSystem solid{"tet:5"};

  const MeshSystem laplacian{"tri:24", "laplacian", {}, {}, {}, 0, 1};
  const auto fewCycles = smallLevels("adaptive-ksa").set("adaptive: cycles", 2).set("lloyd: size", 20.0);
  return {trial("csa: degree", 1, edges, smallLevels("csa")),
          trial("csa: damping factor", 1.0, edges, smallLevels("csa")),
          trial("csa: potential damping factor", 1.0, edges, smallLevels("csa")),
          trial("csa: split cells", false, {"holes:6"}, smallLevels("csa")),
          trial("ksa: first degree", 1, edges, smallLevels("ksa")),
          trial("ksa: degree", 0, {"tri:30"}, smallLevels("ksa")),
          trial("ksa: iterations", 1, edges, smallLevels("ksa")),
          trial("lloyd: size", 10.0, edges, smallLevels("ksa")),
          trial("lloyd: iterations", 0, edges, smallLevels("ksa")),
          trial("lloyd: drop tol", 0.4, solid, smallLevels("ksa")),
          trial("adaptive: candidates", 1, edges, smallLevels("adaptive-ksa")),
          trial("adaptive: cycles", 2, edges, smallLevels("adaptive-ksa")),
          trial("adaptive: refining cycles", 0, laplacian, fewCycles),
          trial("nodal: max entries", 1, edges, smallLevels("determinant")),
          trial("nodal: drop tol", 0.9, edges, smallLevels("flow")),
          trial("flow: iterations", 0, edges, smallLevels("flow").set("nodal: max entries", 4)),
          trial("rap: factorised", true, edges, smallLevels("determinant"))};
}

std::vector<Trial> trialsOfSolvers() {
  const MeshSystem edges{"tri:14"};
  const MeshSystem lossy{"tri:14", "curl-curl", {}, {}, {}, 0, {}, 0, {"100"}};

  const MeshSystem singular{"tri:14", "curl-curl", {}, {"0"}};
  const MeshSystem dual{"tri:14", "DDt", {}, {}, {}, 0, 1};
  return {
      trial("form degree", 0, edges),
      trial("derivatives: direction", "forward", dual),
      trial("complex: direction", "forward", dual),
      trial("problem: indefinite", true, lossy),
      trial("solver: type", "gmres", edges),
      trial("solver: tolerance", 1e-2, edges),
      trial("solver: relative to", "right side", edges),

      trial("solver: max iterations", 2, edges),
      trial("solver: restart", 2, edges, ParameterList().set("solver: type", "gmres")),
      trial("solver: project right side", true, singular, ParameterList().set("solver: tolerance", 1e-12))};
}

/// All that a solve shows of itself: its error, or the history of its residual.
std::string behaviour(const Problem& problem, const ParameterList& settings) {
  const MapPtr rows = problem.A->getRowMap();
  const auto size = static_cast<int>(globalSize(*rows));
  const auto x = distribute(randomTable(size, 1, 1), rows);
  MultiVector b(rows, 1);
  problem.A->apply(*distribute(randomTable(size, 1, 2), rows), b, Teuchos::NO_TRANS, 1e-3);
  b.update(1e-6, *x, 1);
  try {
    ParameterList limited = settings;
    limited.setParametersNotAlreadySet(ParameterList().set("solver: max iterations", 40));
    std::ostringstream history;
    // Later or smaller residuals would differ by the rounding of threads alone.
    const Outcome outcome = createSolver(problem.A, problem.parameters(limited))->solve(b, *x);
    for (int i = 0; i <= std::min(outcome.iterations, 3); ++i)
      history << std::setprecision(5) << std::max(outcome.history[i], 1e-10) << ' ';
    return history.str() + std::to_string(outcome.iterations);
  } catch (const Error& error) {
    return error.what();
  }
}

std::vector<Trial> allTrials() {
  std::vector<Trial> trials;
  for (const auto& group : {trialsOfHierarchies(), trialsOfMethods(), trialsOfSolvers()})
    trials.insert(trials.end(), group.begin(), group.end());
  return trials;
}

}  // namespace

TEST(Parameters, EachChangesTheSolve) {
  for (const Trial& one : allTrials()) {
    const Problem problem = distribute(meshProblem(one.system), alone());
    const std::string before = behaviour(problem, one.settings);
    EXPECT_EQ(behaviour(problem, one.settings), before) << one.name;
    EXPECT_NE(behaviour(problem, ParameterList(one.settings).setEntry(one.name, one.value)), before)
        << one.name;
  }
}

TEST(Parameters, ASavedWCycleMeansTheSameToEachVersionOfMueLu) {
  const Problem problem = distribute(meshProblem({"tri:20"}), alone());
  const auto settings = smallLevels("auto").set("cycle type", "W");
  ParameterList saved = createPreconditioner(problem.A, problem.parameters(settings))->factories();
  ParameterList& hierarchy = saved.sublist("Hierarchy");
  hierarchy.set("W cycle start level", hierarchy.get<int>("max levels"));
  EXPECT_EQ(behaviour(problem, saved), behaviour(problem, settings));
  EXPECT_NE(behaviour(problem, saved), behaviour(problem, smallLevels("auto")));
}

TEST(Parameters, NoneIsWithoutATest) {
  // The tests below have the first five. Without the others no system, or none of those in the named suite,
  // would pass.
  std::set<std::string> tested = {
      "verbosity",          "solver: stop on", "packed",           "repartition: min rows per proc",
      "check: derivatives", "user data",       "problem: complex",  // ComplexSystems
      "problem: symmetric",                                         // WrongSystems
      "reuse: type",                                                // Recompute
      "solver: recycle",                                            // Sequences
      "complex cycle",      "wave: shift",                          // ComplexCycles
      "harmonic fields",                                            // HarmonicFields
      "Factories",          "Hierarchy"};                           // Methods
  tested.insert({"modes: count", "modes: target", "modes: tolerance", "modes: max iterations"});  // Modes
  for (const Trial& one : allTrials()) tested.insert(one.name);
  const auto names = namesIn(validSettings());
  EXPECT_EQ(tested, std::set(names.begin(), names.end()));
}

TEST(Parameters, VerbosityPrintsTheHierarchy) {
  const Problem problem = distribute(meshProblem({"tri:14"}), alone());
  const auto printed = [&](const char* verbosity) {
    std::ostringstream output;
    const auto before = MueLu::VerboseObject::GetMueLuOStream();
    MueLu::VerboseObject::SetMueLuOStream(Teuchos::fancyOStream(Teuchos::rcpFromRef(output)));
    createPreconditioner(problem.A, problem.parameters(ParameterList().set("verbosity", verbosity)));
    MueLu::VerboseObject::SetMueLuOStream(before);
    return output.str();
  };
  EXPECT_EQ(printed("none"), "");
  if (world()->getRank() > 0) return;
  EXPECT_NE(printed("low").find("auto"), std::string::npos);
}

TEST(Parameters, StoppingOnTheResidualLetsAWeakPenaltyHideTheField) {
  HostProblem host = meshProblem({"tet:6", "curl-curl", {}, {}, {"none"}});
  std::vector<Triplet> penalties;
  for (int i = 0; i < host.A.rows; i += 7) penalties.push_back({i, i, 1e7});
  host.A = sum(host.A, fromTriplets(host.A.rows, host.A.rows, penalties));
  const Table exact = randomTable(host.A.rows, 1, 1);
  const auto solutionOn = [&](const char* stop) {
    return solved(host, product(host.A, exact), ParameterList().set("solver: stop on", stop)).x;
  };
  EXPECT_TRUE(areClose(solutionOn("field"), exact, 1e-5));
  EXPECT_FALSE(areClose(solutionOn("residual"), exact, 1e-4));
}

TEST(Parameters, WithoutPackedTheLanesAreMatrices) {
  const Problem problem = distribute(meshProblem({"tri:14"}), world());
  for (const bool packed : {false, true}) {
    Teuchos::ParameterList factories =
        createPreconditioner(problem.A, problem.parameters(ParameterList().set("packed", packed)))
            ->factories();
    const MueLu::ParameterListInterpreter<Scalar, LocalOrdinal, GlobalOrdinal, Node> interpreter(
        factories, world(), createFactoryFactory());
    const auto hierarchy = interpreter.CreateHierarchy();
    setFinestLevel(*hierarchy, problem.A, problem.parameters());
    interpreter.SetupHierarchy(*hierarchy);
    for (const char* name : {"A", "P"})
      EXPECT_EQ(tpetraMatrixOf(hierarchy->GetLevel(1)->Get<XpetraOperatorPtr>(name)).is_null(), packed)
          << name;
  }
}

TEST(Parameters, TheLeastRowsOfARankDecideWhetherLevelsMove) {
  const Problem problem = distribute(meshProblem({"tri:30"}), world());
  const auto lastRanks = [&](int rows) {
    return createPreconditioner(
               problem.A, problem.parameters(ParameterList().set("repartition: min rows per proc", rows)))
        ->summary()
        .levels.back()
        .ranks;
  };
  EXPECT_EQ(lastRanks(0), world()->getSize());
  EXPECT_EQ(lastRanks(250), 1);
}

TEST(Parameters, TheCheckOfTheDerivativesCanBeLeftOut) {
  HostProblem host = meshProblem({"tet:4", "grad-div"});
  host.derivatives[1].values.back() *= -1;
  const Problem problem = distribute(host, world());
  EXPECT_TRUE(
      refuses([&] { createPreconditioner(problem.A, problem.parameters()); }, {"do not form a complex"}));
  EXPECT_NO_THROW(
      createPreconditioner(problem.A, problem.parameters(ParameterList().set("check: derivatives", false))));
}

}  // namespace KForm::Testing
