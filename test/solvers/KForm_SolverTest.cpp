#include <gtest/gtest.h>

#include <KForm.hpp>

#include "support/KForm_DirectSolve.hpp"
#include "systems/KForm_Variations.hpp"

namespace KForm::Testing {
namespace {

/// A system with its solver, a right side and a guess of zero.
struct Solving {
  HostProblem host;
  Problem problem;
  Teuchos::RCP<Solver> solver;
  Teuchos::RCP<MultiVector> b;
  MultiVector x;

  explicit Solving(HostProblem given, const Teuchos::ParameterList& parameters = {})
      : host(std::move(given)),
        problem(distribute(host, world())),
        solver(createSolver(problem.A, problem.definite, problem.parameters(parameters))),
        b(distribute(randomRightSide(host), problem.A->getRowMap())),
        x(b->getMap(), 1) {}

  Outcome solve() { return solver->solve(*b, x); }
};

HostProblem singularCube() { return meshProblem({"tet:6", "curl-curl", {}, {"0"}}); }

HostProblem lossyWave() { return meshProblem({"tet:5", "curl-curl", {}, {"-25"}, {}, 0, {}, 0, {"2"}}); }

bool says(const Outcome& outcome, const std::string& phrase) {
  return outcome.message.find(phrase) != std::string::npos;
}

/// The cube with natural boundaries, and the flags of the edges on them.
std::pair<HostProblem, std::vector<bool>> freeCube() {
  const Mesh mesh = loadMesh("tet:5");
  return {problemOf(mesh, {"", "curl-curl", {}, {}, {"none"}}), constrainedIn(problemOf(mesh).A)};
}

}  // namespace

TEST(Solver, GivesTheHistoryAndCallsTheMonitor) {
  for (const auto& [host, type] : {std::pair(singularCube(), "cg"),
                                   {singularCube(), "minres"},
                                   {singularCube(), "gmres"},
                                   {lossyWave(), "gmres"}}) {
    Solving run(host, Teuchos::ParameterList().set("solver: type", type));
    std::vector<double> seen = {1};
    run.solver->setMonitor([&](int iteration, double residual) {
      EXPECT_EQ(iteration, static_cast<int>(seen.size()));
      seen.push_back(residual);
    });
    const Outcome outcome = run.solve();
    EXPECT_EQ(outcome.reason, "converged");
    EXPECT_EQ(run.solver->krylovMethod(), type);
    ASSERT_EQ(outcome.history.size(), outcome.iterations + 1U);
    seen.back() = outcome.residual;
    EXPECT_EQ(outcome.history, seen);
    // Each entry is what a solve that ends there reports.
    EXPECT_NEAR(solved(host, randomRightSide(host), {}, {type, 1e-8, 3}).residual, outcome.history[3], 1e-9)
        << type;
  }
}

TEST(Solver, StartsFromTheGuess) {
  const auto toRightSide = Teuchos::ParameterList().set("solver: relative to", "right side");
  Solving fromZero(singularCube(), toRightSide);
  const int iterations = fromZero.solve().iterations;
  EXPECT_EQ(fromZero.solve().iterations, 0);
  fromZero.x.scale(1 + 1e-5);
  const Outcome nearly = fromZero.solve();
  EXPECT_TRUE(nearly.converged);
  EXPECT_LE(2 * nearly.iterations, iterations);

  // Eight more digits are not to be had, and no failure.
  Solving twice(singularCube(), Teuchos::ParameterList().set("solver: tolerance", 1e-10));
  EXPECT_TRUE(twice.solve().converged);
  EXPECT_TRUE(twice.solve().converged);
}

TEST(Solver, RestartsGmresWhenTold) {
  for (const HostProblem& host : {meshProblem({"tet:5", "curl-curl", {}, {"-25"}}), lossyWave()}) {
    const Table b = randomRightSide(host);
    const Solution restarted = solved(host, b, Teuchos::ParameterList().set("solver: restart", 8), {"gmres"});
    EXPECT_LE(restarted.residual, 1e-8);
    EXPECT_GT(restarted.outcome.iterations, solved(host, b, {}, {"gmres"}).outcome.iterations);
  }
}

TEST(Solver, RecomputesAndSurvivesBadInput) {
  Solving run(meshProblem({"tet:6"}));
  const MapPtr rows = run.b->getMap();
  const HostMatrix next = meshProblem({"tet:6", "curl-curl", {"2"}, {"30"}}).A;
  run.solver->recompute(distribute(next, rows, rows));
  EXPECT_TRUE(refuses([&] { run.solver->recompute(distribute(scaled(next, NAN), rows, rows)); }, {"NaN"}));
  EXPECT_TRUE(refuses([&] { run.solver->solve(*run.b, *run.problem.coordinates); }, {"do not fit A"}));
  EXPECT_TRUE(tookMeasuredIterations(run.solve().iterations, *rows));
  EXPECT_LE(relativeError(everywhere(run.x), solvedDirectly(next, everywhere(*run.b)).x), 1e-6);

  Solving wave(lossyWave());
  EXPECT_TRUE(refuses([&] { wave.solver->recompute(wave.problem.A); }, {"matrix for its preconditioner"}));
  wave.solver->recompute(wave.problem.A, wave.problem.definite);
  EXPECT_TRUE(wave.solve().converged);
}

TEST(Solver, RefusesARightSideOutsideTheRangeAndKeepsTheGuess) {
  Solving run(singularCube());
  run.b = distribute(randomTable(run.host.A.rows, 1, 1), run.b->getMap());
  run.x.putScalar(2);
  EXPECT_TRUE(refuses([&] { run.solve(); }, {"outside the range"}));
  EXPECT_EQ(everywhere(run.x).values, std::vector<double>(run.host.A.rows, 2));
}

TEST(Solver, TheRangeIsThatOfTheMatrixAndNotOfThePreconditioners) {
  HostProblem shifted = singularCube();
  shifted.definite = meshProblem({"tet:6", "curl-curl", {}, {"1"}}).A;
  const Table b = randomTable(shifted.A.rows, 1, 1);
  EXPECT_TRUE(refuses([&] { solved(shifted, b); }, {"outside the range"}));

  const auto projecting = Teuchos::ParameterList().set("solver: project right side", true);
  const Solution solution = solved(shifted, b, projecting);
  EXPECT_TRUE(solution.outcome.converged) << solution.outcome.message;
  EXPECT_TRUE(areClose(product(shifted.A, solution.x),
                       product(shifted.A, solved(singularCube(), b, projecting).x), 1e-6));
}

TEST(Solver, AWaveHasNoNullSpaceToProjectOn) {
  // The second makes entries of the diagonal negative.
  for (const char* mass : {"-25", "-3000"}) {
    const HostProblem wave = meshProblem({"tet:3", "curl-curl", {}, {mass}});
    const Table b = randomRightSide(wave);
    const Solution solution =
        solved(wave, b, Teuchos::ParameterList().set("solver: project right side", true));
    EXPECT_LT(relativeError(solution.x, solvedDirectly(wave, b).x), 1e-6) << mass;
    EXPECT_EQ(solved(wave, b, {}, {"auto", 1e-8, 2}).outcome.reason, "iteration limit") << mass;
  }
}

TEST(Solver, AWaveIsNotSingularWhereItsMassIsTinyOrEqualsItsLosses) {
  for (const MeshSystem& system : {MeshSystem{"tet:4", "curl-curl", {}, {"-1e-6"}},
                                   MeshSystem{"tet:4", "curl-curl", {}, {"-1"}, {}, 0, {}, 0, {"1"}}}) {
    const HostProblem wave = meshProblem(system);
    const Table b = randomTable((wave.isComplex() ? 2 : 1) * wave.A.rows, 1, 1);
    const SolveOptions cutShort{"auto", 1e-8, 2};
    EXPECT_EQ(solved(wave, b, {}, cutShort).outcome.reason, "iteration limit");
    const auto projecting = Teuchos::ParameterList().set("solver: project right side", true);
    EXPECT_TRUE(hasNote(solved(wave, b, projecting, cutShort).outcome, "took 0 of"));
  }
}

TEST(Solver, NamesTheCauseOfEachFailure) {
  for (const auto& type : solverNames()) {
    const Outcome floor = solved(singularCube(), randomRightSide(singularCube()), {}, {type, 1e-20}).outcome;
    EXPECT_TRUE(floor.reason == "rounding" && says(floor, "solver: tolerance")) << floor.message;
  }
  HostProblem wave = meshProblem({"tet:6", "curl-curl", {}, {"-60"}});
  wave.definite = {};
  const Outcome ofCg = solved(wave, randomRightSide(wave), {}, {"cg"}).outcome;
  EXPECT_TRUE(says(ofCg, "indefinite") && says(ofCg, "gmres")) << ofCg.message;
  const Outcome ofGmres = solved(wave, randomRightSide(wave),
                                 Teuchos::ParameterList().set("solver: restart", 2), {"gmres", 1e-8, 100})
                              .outcome;
  EXPECT_TRUE(says(ofGmres, "solver: restart") && !says(ofGmres, "gmres")) << ofGmres.message;
}

TEST(Solver, NoPenaltyHidesTheFreeRows) {
  const auto [cube, isOnWall] = freeCube();
  const Table exact = randomTable(cube.A.rows, 1, 1);
  for (const bool isDiagonal : {true, false}) {
    // A penalty on the diagonal, or one that couples the edges of the walls as their mass matrix does.
    const HostMatrix walls = changed(cube.A, [&, &flags = isOnWall](int i, int j, double /*value*/) {
      return flags[i] && flags[j] ? (i == j ? 1 : isDiagonal ? 0 : 0.05) : 0;
    });
    for (const double penalty : {1e4, 1e6, 1e8, 1e10, 1e12, 1e20, 1e200}) {
      if (!isDiagonal && penalty > 1e10) continue;
      HostProblem problem = cube;
      problem.A = sum(cube.A, scaled(walls, penalty));
      for (const char* type : {"cg", "gmres"}) {
        const Solution solution = solved(problem, product(problem.A, exact), {}, {type});
        EXPECT_TRUE(solution.outcome.converged) << solution.outcome.message;
        EXPECT_LE(relativeError(solution.x, exact), 1e-5) << type << penalty << isDiagonal;
      }
    }
  }
}

TEST(Solver, APenaltyLeavesNoTraceOfAGuess) {
  auto [cube, isOnWall] = freeCube();
  cube.A = changed(cube.A, [&flags = isOnWall](int i, int j, double value) {
    return i == j && flags[i] ? 1e60 * value : value;
  });
  Solving run(cube, Teuchos::ParameterList().set("solver: relative to", "right side"));
  const Table b = randomTable(cube.A.rows, 1, 1);
  run.b = distribute(b, run.x.getMap());
  fillProbe(1, run.x);
  const Outcome outcome = run.solve();
  EXPECT_TRUE(outcome.converged) << outcome.message;
  EXPECT_LE(relativeError(everywhere(run.x), solvedDirectly(cube, b).x), 1e-6);
}

TEST(Solver, UnderflowIsNotConvergence) {
  const HostProblem host = meshProblem({"tet:5"});
  const Table exact = randomTable(host.A.rows, 1, 1);
  for (const double factor : {1e-250, 1e-170, 1e170}) {
    Table x = solved(host, product(scaled(host.A, factor), exact)).x;
    for (double& value : x.values) value /= factor;
    EXPECT_LE(relativeError(x, exact), 1e-5) << factor;
  }
  EXPECT_TRUE(refuses([&] { solved(host, product(scaled(host.A, 1e-315), exact)); }, {"underflow"}));
  HostProblem huge = host;
  huge.A = scaled(host.A, 1e100);
  EXPECT_TRUE(
      refuses([&] { solved(huge, product(scaled(host.A, 1e-250), exact)); }, {"solution underflows"}));
}

TEST(Solver, CgGoesOnWhileItGains) {
  Mesh mesh = loadMesh("hex:10");
  const Table exponents = randomTable(mesh.cells.size(), 1, 1);
  mesh.groups.resize(13);
  MeshSystem system;
  for (int group = 0; group <= 12; ++group) {
    mesh.groups[group] = {group + 1};
    system.stiffness.push_back(text(group + 1, "=1e", group));
  }
  for (int c = 0; c < mesh.cells.size(); ++c) mesh.cells.groups[c] = static_cast<int>(13 * exponents(c, 0));
  const HostProblem problem = problemOf(mesh, system);
  const Outcome outcome = solved(problem, randomRightSide(problem), {}, {"cg", 1e-8, 20000}).outcome;
  EXPECT_TRUE(outcome.converged) << outcome.message;
  EXPECT_GT(outcome.iterations, 500);
}

}  // namespace KForm::Testing
