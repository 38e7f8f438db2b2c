// Motion, the B formulation and saddle points, and what a failure says of them.

#include "support/KForm_DirectSolve.hpp"
#include "systems/KForm_Variations.hpp"

namespace KForm::Testing {
namespace {

/// The centres of a derivative's rows, from those of its columns.
Table centresOf(const HostMatrix& D, const Table& below) {
  return product(changed(D, [&](int i, int,
                                double) { return 1 / static_cast<double>(D.offsets[i + 1] - D.offsets[i]); }),
                 below);
}

HostMatrix withoutFixed(const HostMatrix& A, const std::vector<bool>& isFixed) {
  return withoutZeros(
      changed(A, [&](int i, int j, double value) { return isFixed[i] || isFixed[j] ? 0 : value; }));
}

/// Adds M (v x curl u), or M (v . grad u) on nodes, by central differences. The cube has n cells a side, and
/// v turns around its axis, with the given cell Peclet number at the walls.
HostProblem inMotion(int n, int k, double peclet, const std::string& mass) {
  const std::string mesh = text("hex:", n);
  const char* system = k == 0 ? "div-grad" : "curl-curl";
  HostProblem problem = problemOf(loadMesh(mesh), {"", system, {}, {mass}});
  const HostProblem whole = meshProblem({mesh, system, {"0"}, {}, {"none"}});
  const Table own = k == 0 ? whole.coordinates : centresOf(whole.derivatives[0], whole.coordinates);
  const HostMatrix& D = whole.derivatives[k];
  const Table above = centresOf(D, own);
  const HostMatrix contraction = changed(transposed(D), [&](int i, int j, double sign) {
    const double along =
        (0.5 - own(i, 1)) * (above(j, 0) - own(i, 0)) + (own(i, 0) - 0.5) * (above(j, 1) - own(i, 1));
    return 4 * peclet * n * n * n * sign * along;
  });
  problem.A =
      sum(problem.A, withoutFixed(product(whole.A, product(contraction, D)), constrainedIn(problem.A)));
  return problem;
}

bool holds(const std::string& words, const std::string& phrase) {
  return words.find(phrase) != std::string::npos;
}

Diagnosis findingsFor(const HostProblem& host) {
  const Problem problem = distribute(host, world());
  return diagnose(problem.A, problem.parameters());
}

}  // namespace

TEST(Formulations, MotionSolvesWhereItsSymmetricPartIsIndefinite) {
  for (const auto& [n, k] : {std::pair(2, 1), {7, 1}, {9, 0}}) {
    const HostProblem host = inMotion(n, k, 3, "10");
    const Table b = randomRightSide(host);
    const Solution solution = solved(host, b, {}, {"gmres"});
    EXPECT_LE(solution.outcome.iterations, 30) << n;
    EXPECT_LE(relativeError(solution.x, solvedDirectly(host, b).x), 1e-6) << n;
  }
}

TEST(Formulations, TheCycleForMotionHasItsTranspose) {
  const Problem problem = distribute(inMotion(6, 1, 3, "10"), world());
  const auto M = createPreconditioner(
      problem.A, problem.parameters(Teuchos::ParameterList().set("problem: symmetric", false)));
  Column u(M->getRangeMap());
  Column v(M->getRangeMap());
  fillProbe(1, u);
  fillProbe(2, v);
  const auto form = [&](const Column& left, const Column& right, Teuchos::ETransp mode) {
    Column image(M->getRangeMap());
    M->apply(right, image, mode);
    return left.dot(image);
  };
  const double plain = form(u, v, Teuchos::NO_TRANS);
  EXPECT_LE(std::abs(form(v, u, Teuchos::TRANS) - plain),
            1e-5 * std::abs(form(v, u, Teuchos::NO_TRANS) - plain));
}

TEST(Formulations, AStallNamesWhatIsUnusualAndDoesNotAskForMoreIterations) {
  HostProblem host = inMotion(7, 1, 10, "10");
  host.coordinates = {};
  const Table b = randomRightSide(host);
  const auto messageAfter = [&](int iterations) {
    return solved(host, b, Teuchos::ParameterList().set("solver: restart", 2), {"gmres", 1e-8, iterations})
        .outcome.message;
  };
  EXPECT_TRUE(holds(messageAfter(1), "solver: max iterations"));
  const std::string stalled = messageAfter(100);
  EXPECT_TRUE(holds(stalled, "not symmetric") && holds(stalled, "times the diagonal")) << stalled;
  EXPECT_FALSE(holds(stalled, "solver: max iterations")) << stalled;
}

TEST(Formulations, ThePlateauOfAWaveIsNotCalledHopeless) {
  HostProblem wave = problemOf(loadMesh("tet:5"), {"", "curl-curl", {}, {"-150"}});
  wave.definite = problemOf(loadMesh("tet:5"), {"", "curl-curl", {}, {"150"}}).A;
  const Table b = randomTable(wave.A.rows, 1, 1);
  const std::string message = solved(wave, b, {}, {"minres", 1e-8, 50}).outcome.message;
  EXPECT_TRUE(holds(message, "plateau") && !holds(message, "hardly help")) << message;
}

TEST(Formulations, TheDiagnosisNotesWhatIsUnusual) {
  const auto notesOn = [](const MeshSystem& system) {
    const auto notes = findingsFor(problemOf(loadMesh("conductor:5"), system)).notes;
    return std::accumulate(notes.begin(), notes.end(), std::string());
  };
  EXPECT_EQ(notesOn({}), "");
  EXPECT_EQ(notesOn({"", "curl-curl", {}, {"air=0"}}), "");
  EXPECT_TRUE(holds(notesOn({"", "curl-curl", {}, {"-5"}}), "indefinite"));
  EXPECT_TRUE(holds(notesOn({"", "curl-curl", {"conductor=1e9"}}), "badly scaled"));
  EXPECT_TRUE(holds(notesOn({"", "curl-curl", {}, {"1e-10"}}), "nearly singular"));
}

TEST(Formulations, KsaNotesALostMassOnlyIfThereIsOne) {
  const auto notesLostMass = [](const char* system, const char* mass) {
    const Problem problem =
        distribute(problemOf(loadMesh("conductor:4"), {"", system, {}, {mass}, {"none"}}), world());
    const auto settings = Teuchos::ParameterList().set("method", "ksa").set("coarse: max size", 30);
    const auto notes = createSolver(problem.A, problem.parameters(settings))->summary().notes;
    return holds(std::accumulate(notes.begin(), notes.end(), std::string()), "The mass is zero");
  };
  for (const char* system : {"curl-curl", "grad-div"}) {
    EXPECT_FALSE(notesLostMass(system, "1")) << system;
    EXPECT_FALSE(notesLostMass(system, "1e-9")) << system;
    EXPECT_TRUE(notesLostMass(system, "air=0")) << system;
  }
}

TEST(Formulations, TheBFormulationSolvesWithTheDivergenceAndAsksForItOtherwise) {
  HostProblem faces = meshProblem({"hex:7", "grad-div", {"0"}, {}, {"none"}});
  const HostMatrix& C = faces.derivatives[1];
  const HostMatrix mass = scaled(shuffledSigns(C.rows, 0, false, false), 1e-6);
  faces.A = sum(product(C, transposed(C)), mass);
  const Table b = randomTable(C.rows, 1, 1);
  const Table cells =
      centresOf(faces.derivatives[2], centresOf(C, centresOf(faces.derivatives[0], faces.coordinates)));
  const SolveOptions options{"auto", 1e-7, 200};
  const Solution dual = solved({faces.A, {transposed(faces.derivatives[2])}, cells, 1}, b, {}, options);
  const Solution solution = solved(faces, b, {}, options);
  EXPECT_TRUE(solution.outcome.converged);
  EXPECT_LE(solution.outcome.iterations, dual.outcome.iterations + 3);
  EXPECT_TRUE(findingsFor(faces).problems.empty());

  faces.derivatives.pop_back();
  EXPECT_TRUE(holds(findingsFor(faces).problems.at(0), "Give the divergence"));
  const Outcome stalled =
      solved(faces, b, Teuchos::ParameterList().set("solver: restart", 1), {"gmres", 1e-7, 200}).outcome;
  EXPECT_TRUE(holds(stalled.message, "Give the divergence")) << stalled.message;
  for (const char* weight : {"1", "1e6", "conductor=1e6"})
    EXPECT_TRUE(
        findingsFor(problemOf(loadMesh("conductor:5"), {"", "grad-div", {}, {weight}})).problems.empty());
}

TEST(Formulations, AHeavyMassOnStretchedCellsIsNoBFormulation) {
  Mesh mesh = loadMesh("tet:4");
  for (auto& point : mesh.points) {
    for (const int axis : {1, 2}) point[axis] *= 0.02;
  }
  for (const char* mass : {"1e3", "1e5", "1e7"})
    EXPECT_EQ(findingsFor(problemOf(mesh, {"", "grad-div", {}, {mass}})).problems,
              std::vector<std::string>());
}

TEST(Formulations, ASaddlePointIsNamed) {
  const HostProblem edges = problemOf(loadMesh("tet:3"), {"", "curl-curl", {}, {}, {"none"}});
  const HostMatrix& G = edges.derivatives[0];
  for (const double shift : {0, -1}) {
    std::vector<Triplet> entries;
    changed(edges.A, [&](int i, int j, double value) {
      return entries.emplace_back(Triplet{i, j, value}).value;
    });
    changed(G, [&](int i, int j, double value) {
      entries.insert(entries.end(),
                     {{i, G.rows + j, value}, {G.rows + j, i, value}, {G.rows + j, G.rows + j, shift}});
      return value;
    });
    const HostProblem whole{fromTriplets(G.rows + G.columns, G.rows + G.columns, entries),
                            edges.derivatives,
                            edges.coordinates,
                            {}};
    EXPECT_TRUE(refuses([&] { return solves(whole); }, {"looks like a saddle point", "Formulations"}));
  }
}

}  // namespace KForm::Testing
