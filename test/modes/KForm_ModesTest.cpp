#include <iomanip>

#include "modes/KForm_Cavity.hpp"
#include "support/KForm_BlochCube.hpp"
#include "support/KForm_CarvedGrids.hpp"
#include "support/KForm_TensorElements.hpp"

namespace KForm::Testing {
namespace {

HostMatrix diagonalMatrix(const std::vector<double>& values) {
  const int n = static_cast<int>(values.size());
  std::vector<Triplet> entries(n);
  for (int i = 0; i < n; ++i) entries[i] = {i, i, values[i]};
  return fromTriplets(n, n, entries);
}

/// The value in the cavity's constrained rows, and `elsewhere` in the others.
HostMatrix onConstrainedRows(const Cavity& cavity, double value, double elsewhere = 0) {
  std::vector<double> values(cavity.M.rows, value);
  for (const int i : cavity.free) values[i] = elsewhere;
  return diagonalMatrix(values);
}

/// From a generator of K + mass M.
Cavity cavityOf(HostProblem (*generator)(const TensorGrid&), TensorGrid grid) {
  grid.mass = 1;
  const HostMatrix both = generator(grid).A;
  grid.mass = 0;
  const HostProblem stiffness = generator(grid);
  return {stiffness, sum(both, scaled(stiffness.A, -1))};
}

/// Its matrices have entries with all their digits.
Mesh shakenPlane(Mesh mesh) {
  const Table shifts = randomTable(static_cast<int>(mesh.points.size()), 2, 1);
  for (int p = 0; p < shifts.rows; ++p) {
    for (const int axis : {0, 1}) mesh.points[p][axis] += 0.005 * shifts(p, axis);
  }
  return mesh;
}

Cavity blochCavity(int n, const std::array<double, 3>& phases) {
  HostProblem problem = blochCube(n, phases, 0);
  const HostMatrix mass = diagonalMatrix(std::vector(problem.A.rows, 1.0 / (n * n)));
  problem.A = sum(problem.A, scaled(mass, -1));
  return {problem, realForm(mass, fromTriplets(mass.rows, mass.rows, {}))};
}

}  // namespace

TEST(Modes, AreTheLowestOnNodesEdgesAndFaces) {
  expectLowestModes({loadMesh("tet:5"), "curl-curl"}, 10);
  expectLowestModes({loadMesh("hex:6"), "curl-curl", "none"}, 4);
  expectLowestModes({loadMesh("hex:6"), "grad-div"}, 5);
  expectLowestModes({loadMesh("tri:12"), "grad-div"}, 3);
  expectLowestModes({loadMesh("tri:18"), "div-grad"}, 1);
}

TEST(Modes, StaticFieldsAreCountedApart) {
  expectLowestModes({carvedGrid(Shape::Hexahedron, 6, cavities), "curl-curl"}, 3, 8);
  expectLowestModes({carvedGrid(Shape::Hexahedron, 6, tunnels), "curl-curl", "none"}, 3, 4);
  expectLowestModes({carvedGrid(Shape::Hexahedron, 6, tunnels), "grad-div"}, 3, 4);
  expectLowestModes({carvedGrid(Shape::Triangle, 15, tunnels), "curl-curl"}, 2, 25);
  expectLowestModes({loadMesh("quad:16"), "div-grad", "none"}, 3, 1);
}

TEST(Modes, ARoundedStiffnessKeepsItsStaticFields) {
  const auto inDigits = [](int digits) {
    return [digits](double value) { return std::stod(text(std::setprecision(digits), value)); };
  };
  const std::vector<std::function<double(double)>> roundings = {
      [](double value) { return static_cast<float>(value); }, inDigits(6), inDigits(9)};
  for (const Cavity& exact :
       {Cavity(shakenPlane(loadMesh("tri:16")), "div-grad", "none"),
        Cavity(shakenPlane(carvedGrid(Shape::Triangle, 9, tunnels)), "curl-curl", "none")}) {
    const Modes expected = exact.modes(askingFor(3));
    ASSERT_GT(expected.staticFields, 0);
    for (const auto& rounded : roundings) {
      Cavity given = exact;
      for (double& value : given.problem.A.values) value = rounded(value);
      const Modes modes = given.modes(askingFor(3).set("modes: tolerance", 1e-2));
      EXPECT_TRUE(modes.outcome.converged) << modes.outcome.message;
      EXPECT_EQ(modes.staticFields, expected.staticFields);
      for (int j = 0; j < 3; ++j) EXPECT_NEAR(modes.values[j] / expected.values[j], 1, 1e-3);
      EXPECT_NE(modes.outcome.notes.back().find("rounded"), std::string::npos);
    }
  }
}

TEST(Modes, AnExactStiffnessWithShortDecimalsKeepsItsLowestMode) {
  constexpr int n = 3000;
  constexpr double coefficient = 1.23456;
  std::vector<Triplet> entries;
  for (int i = 0; i < n; ++i) {
    for (int j = std::max(i - 1, 0); j <= std::min(i + 1, n - 1); ++j)
      entries.push_back({i, j, i == j ? 2 * coefficient : -coefficient});
  }
  const Cavity string({fromTriplets(n, n, entries), {}, {}, {}}, diagonalMatrix(std::vector(n, 1.0)));
  const Modes modes = string.modes(askingFor(1).set("form degree", 0));
  EXPECT_EQ(modes.staticFields, 0);
  EXPECT_NEAR(modes.values.front() / (4 * coefficient * std::pow(std::sin(M_PI / (2 * n + 2)), 2)), 1, 1e-7);
}

TEST(Modes, ASlightlyNegativeEigenvalueIsNoStaticField) {
  Cavity cavity(loadMesh("tri:16"), "div-grad");
  cavity.problem.A = sum(cavity.problem.A, scaled(cavity.M, -1.00001 * cavity.spectrum().front()));
  EXPECT_TRUE(refuses([&] { cavity.modes(askingFor(2)); }, {"K is not positive", "shift"}));
}

TEST(Modes, ManyAreFoundAPartAtATime) { expectLowestModes({loadMesh("quad:20"), "curl-curl"}, 40); }

TEST(Modes, ATargetGivesTheNearest) {
  const Cavity cavity(loadMesh("tri:17"), "curl-curl");
  const auto spectrum = cavity.spectrum();
  for (const double target : {1.0, 0.9 * spectrum[7], 1.001 * spectrum[30]})
    expectModes(cavity, cavity.modes(askingFor(3, target)), nearestOf(spectrum, 3, target));
}

TEST(Modes, ASmallPencilGivesAllThatItHas) {
  const Cavity cavity(loadMesh("tet:2"), "curl-curl");
  const auto spectrum = cavity.spectrum();
  const int all = static_cast<int>(spectrum.size());
  expectModes(cavity, cavity.modes(askingFor(all)), spectrum);
  expectModes(cavity, cavity.modes(askingFor(2, 1e9)), nearestOf(spectrum, 2, 1e9));
  EXPECT_TRUE(
      refuses([&] { cavity.modes(askingFor(all + 1)); }, {"only " + std::to_string(all), "modes: count"}));
  expectLowestModes({carvedGrid(Shape::Triangle, 3, tunnels), "curl-curl", "none"}, 4, 1);
}

TEST(Modes, TakeAHighOrder) {
  expectLowestModes({loadMesh("tri:5"), "curl-curl", "all", 2}, 4);
  expectLowestModes({loadMesh("tri:5"), "grad-div", "none", 2}, 4);
  const auto ticks = TensorGrid::evenTicks(2);
  const TensorGrid grid{{ticks, ticks, {0, 0.4, 0.9, 1.3}}};
  expectLowestModes(cavityOf(tensorProblem, grid), 4);
  expectLowestModes(cavityOf(tensorFaceProblem, grid), 4);
}

// The cube's eigenvalues of 3, 2 and 6 modes each split a little.
TEST(Modes, TheLastOneMayLieWithinACluster) {
  const Cavity cavity =
      cavityOf(tensorProblem, {{TensorGrid::evenTicks(3), {0, 0.33, 0.67, 1}, {0, 0.3, 0.7, 1.0001}}});
  const auto spectrum = cavity.spectrum();
  for (const int count : {1, 6, 7})
    expectModes(cavity, cavity.modes(askingFor(count).set("modes: tolerance", 1e-8)),
                nearestOf(spectrum, count));
}

TEST(Modes, EachBlochModeComesOnce) {
  expectLowestModes(blochCavity(5, {2.0, 1.0, 0.5}), 5);
  expectLowestModes(blochCavity(5, {M_PI, 0.0, 0.0}), 3);
  expectLowestModes(blochCavity(3, {0.1, 0.0, 0.0}), 7);
}

TEST(Modes, AGyrotropicMassIsHermitianBesideARealGradient) {
  for (const char* system : {"curl-curl", "grad-div", "div-grad"}) {
    Cavity real(loadMesh(system == std::string("div-grad") ? "tri:15" : "hex:5"), system);
    std::vector<Triplet> skew;
    for (int i = 0; i < real.M.rows; ++i) {
      for (auto e = real.M.offsets[i]; e < real.M.offsets[i + 1]; ++e) {
        const int j = real.M.indices[e];
        if (i != j) skew.push_back({i, j, (i < j ? 0.1 : -0.1) * real.M.values[e]});
      }
    }
    real.problem.imaginary = fromTriplets(real.M.rows, real.M.rows, {});
    expectLowestModes({real.problem, realForm(real.M, fromTriplets(real.M.rows, real.M.rows, skew))}, 3);
  }
}

TEST(Modes, NoWayToConstrainARowMakesItAMode) {
  const Mesh mesh = loadMesh("tet:4");
  const Cavity cleared(mesh, "curl-curl");
  const Cavity whole(mesh, "curl-curl", "none");
  const auto values = nearestOf(cleared.spectrum(), 3);
  const HostMatrix keep = onConstrainedRows(cleared, 0, 1);
  const auto withRows = [&](const HostMatrix& A, double value) {
    return sum(product(keep, A), onConstrainedRows(cleared, value));
  };
  const auto penalised = [&](const HostMatrix& A, double value) {
    return sum(A, onConstrainedRows(cleared, value));
  };
  const HostMatrix& K = cleared.problem.A;
  for (const auto& [stiffness, mass] : {std::pair(withRows(K, 1), withRows(cleared.M, 0)),
                                        {withRows(K, 1), withRows(cleared.M, 1)},
                                        {withRows(K, 0), withRows(cleared.M, 1)},
                                        {withoutZeros(withRows(K, 0)), withoutZeros(withRows(cleared.M, 0))},
                                        {withRows(whole.problem.A, 1), whole.M},
                                        {withRows(K, 0), whole.M},
                                        {penalised(whole.problem.A, 1e30), whole.M},
                                        {penalised(whole.problem.A, 1e12), penalised(whole.M, 1e12)}}) {
    Cavity given = cleared;
    given.problem.A = stiffness;
    given.M = mass;
    expectModes(cleared, given.modes(askingFor(3)), values);
  }
}

TEST(Modes, TheUnitsDoNotMatter) {
  Cavity cavity(loadMesh("tet:4"), "curl-curl");
  cavity.problem.A = scaled(cavity.problem.A, 1e9);
  cavity.M = scaled(cavity.M, 1e-17);
  expectLowestModes(cavity, 3);
}

TEST(Modes, RanksMayBeEmpty) {
  const Cavity cavity(loadMesh("tet:4"), "curl-curl");
  const HostMatrix& G = cavity.problem.derivatives[0];
  const MapPtr edges = mapOfOwners(std::vector(G.rows, world()->getSize() / 2), world());
  const MapPtr nodes = mapOfOwners(std::vector(G.columns, world()->getSize() - 1), world());
  const auto K = distribute(cavity.problem.A, edges, edges);
  const auto M = distribute(cavity.M, edges, edges);
  const auto gradient = distribute(G, edges, nodes);
  const auto xyz = distribute(cavity.problem.coordinates, nodes);

  Teuchos::ParameterList params;
  params.sublist("user data").set("D0", gradient).set("Coordinates", xyz);
  params.set("modes: count", 3);
  const KForm::Modes modes = KForm::findModes(K, M, params);
  expectModes(cavity, modes, nearestOf(cavity.spectrum(), 3));
}

TEST(Modes, OnlyTrueResidualsCountAsConverged) {
  const Cavity cavity(loadMesh("tet:4"), "curl-curl");
  const auto expectEnding = [&](const Teuchos::ParameterList& parameters, const char* reason,
                                const char* remedy) {
    const Modes modes = cavity.modes(parameters);
    EXPECT_EQ(modes.outcome.reason, reason);
    EXPECT_EQ(modes.outcome.converged, reason == std::string("converged"));
    EXPECT_NE(modes.outcome.message.find(remedy), std::string::npos) << modes.outcome.message;
    EXPECT_EQ(modes.outcome.history.size(), modes.outcome.iterations + 1U);
    EXPECT_NEAR(largestEntry(residualsOf(cavity, modes.values, everywhere(*modes.vectors))),
                modes.outcome.residual, 1e-13 + 1e-6 * modes.outcome.residual);
    return modes.outcome;
  };
  for (const int limit : {0, 3}) {
    EXPECT_EQ(
        expectEnding(askingFor(3).set("modes: max iterations", limit), "iteration limit", "max iterations")
            .iterations,
        limit);
  }
  EXPECT_LE(expectEnding(askingFor(3).set("modes: tolerance", 1e-11), "converged", "Converged").residual,
            1e-11);
  EXPECT_LE(
      expectEnding(askingFor(3).set("modes: tolerance", 1e-17), "rounding", "modes: tolerance").residual,
      1e-11);
}

TEST(Modes, BadInputGetsItsCauseAndRemedy) {
  const Cavity good(loadMesh("tet:4"), "curl-curl");
  const auto refusesChange = [&](const std::function<void(Cavity&)>& change,
                                 const std::vector<std::string>& phrases) {
    Cavity cavity = good;
    change(cavity);
    return refuses([&] { cavity.modes(askingFor(3)); }, phrases);
  };
  const int row = good.free[7];
  const auto bump = fromTriplets(good.M.rows, good.M.rows, {{row, good.free[8], 1}});
  EXPECT_TRUE(refusesChange([](Cavity& c) { c.problem.A = sum(c.problem.A, c.M); }, {"without a mass term"}));
  EXPECT_TRUE(refusesChange([](Cavity& c) { c.problem.A = scaled(c.problem.A, -1); }, {"K is not positive"}));
  EXPECT_TRUE(refusesChange([](Cavity& c) { c.M = scaled(c.M, 0); }, {"M is not positive"}));
  EXPECT_TRUE(refusesChange([&](Cavity& c) { c.M = sum(c.M, bump); }, {"M is not symmetric"}));
  EXPECT_TRUE(
      refusesChange([&](Cavity& c) { c.problem.A = sum(c.problem.A, bump); }, {"K is not symmetric"}));
  EXPECT_TRUE(refusesChange([&](Cavity& c) { c.M.values[c.M.offsets[row]] = NAN; }, {"M ", "NaN"}));
  EXPECT_TRUE(refusesChange(
      [](Cavity& c) {
        c = {loadMesh("tet:4"), "curl-curl", "none"};
        c.problem = {c.problem.A, {}, {}, {}};
      },
      {"null space", "D0"}));
  EXPECT_TRUE(refusesChange(
      [](Cavity& c) {
        c.problem.imaginary = c.M;
        c.M = realForm(c.M, scaled(c.M, 0));
      },
      {"K is not Hermitian", "losses"}));

  const Problem problem = distribute(good.problem, world());
  EXPECT_TRUE(refuses([&] { findModes(problem.A, Teuchos::null); }, {"M is null"}));
  EXPECT_TRUE(refuses([&] { findModes(Teuchos::null, problem.A); }, {"K is null"}));
  EXPECT_TRUE(
      refuses([&] { findModes(problem.A, problem.derivatives[0]); }, {"M is ", "a row and a column"}));
  EXPECT_TRUE(refuses([&] { good.modes(askingFor(0)); }, {"modes: count"}));
  const Cavity large(loadMesh("quad:70"), "div-grad");
  EXPECT_TRUE(refuses([&] { large.modes(askingFor(2000)); }, {"dense solver", "modes: count"}));
}

}  // namespace KForm::Testing
