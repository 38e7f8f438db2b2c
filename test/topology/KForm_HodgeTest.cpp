#include "base/KForm_Text.hpp"
#include "mesh/KForm_Assembly.hpp"
#include "mesh/KForm_TestMeshes.hpp"
#include "networks/KForm_Rips.hpp"
#include "support/KForm_OnRanks.hpp"
#include "support/KForm_Surfaces.hpp"
#include "topology/KForm_Hodge.hpp"

namespace KForm::Testing {
namespace {

struct TestCochains {
  std::vector<HostMatrix> D;
  std::vector<HostMatrix> M = {};
  std::vector<MapPtr> cells = {};
  CochainComplex onRanks = {};

  Table timesMass(int k, const Table& x) const { return M.empty() ? x : product(M[k], x); }
};

TestCochains scattered(TestCochains cochains, std::mt19937& generator) {
  cochains.cells = {randomRanges(cochains.D[0].columns, generator)};
  for (const HostMatrix& D : cochains.D) {
    cochains.cells.push_back(randomRanges(D.rows, generator));
    cochains.onRanks.derivatives.emplace_back(distribute(D, cochains.cells.back(), cochains.cells.end()[-2]));
  }
  for (std::size_t k = 0; k < cochains.M.size(); ++k)
    cochains.onRanks.massMatrices.emplace_back(
        distribute(cochains.M[k], cochains.cells[k], cochains.cells[k]));
  return cochains;
}

TestCochains cochainsOfMesh(const Mesh& mesh, bool hasMetric, std::mt19937& generator) {
  const Topology topology(mesh);
  TestCochains cochains;
  for (int k = 0; k <= mesh.dimension; ++k) {
    if (k > 0) cochains.D.push_back(topology.derivative(k - 1));
    if (hasMetric) cochains.M.push_back(massMatrix(topology, k));
  }
  cochains = scattered(cochains, generator);
  cochains.onRanks.coordinates = distribute(coordinatesOf(mesh), cochains.cells[0]);
  return cochains;
}

std::vector<int> bettiNumbers(const SimplexList& simplices, std::mt19937& generator) {
  std::vector<long long> ids;
  const TestCochains cochains = scattered({closureOf(simplices, ids).derivatives()}, generator);
  HodgeSolver solver(cochains.onRanks);
  std::vector<int> betti;
  for (int k = 0; k <= static_cast<int>(cochains.D.size()); ++k) {
    EXPECT_EQ(solver.harmonicBasis(k).doubt, "");
    betti.push_back(solver.harmonicBasis(k).count);
  }
  return betti;
}

/// Checks the definition of each part, on the host.
void expectDecomposition(const TestCochains& cochains, HodgeSolver& solver, int k) {
  const Table form = randomTable(static_cast<int>(globalSize(*cochains.cells[k])), 1, 3 + k);
  const HodgeParts parts = solver.decompose(k, *distribute(form, cochains.cells[k]));
  ASSERT_TRUE(parts.converged);
  const std::vector<Table> part = {everywhere(parts.exact), everywhere(parts.coexact),
                                   everywhere(parts.harmonic)};
  const Table weighted = cochains.timesMass(k, form);
  const auto largestDifference = [](Table a, const Table& b) {
    for (std::size_t i = 0; i < b.values.size(); ++i) a.values[i] -= b.values[i];
    return largestEntry(a.values);
  };
  Table sum(form.rows, 1);
  for (int p = 0; p < 3; ++p) {
    for (int i = 0; i < form.rows; ++i) sum(i, 0) += part[p](i, 0);
    EXPECT_LE(std::abs(innerProduct(part[p], cochains.timesMass(k, part[(p + 1) % 3]))),
              1e-8 * innerProduct(form, weighted));
  }
  EXPECT_TRUE(areClose(sum, form, 1e-8));
  if (k > 0) {
    EXPECT_LE(largestDifference(product(cochains.D[k - 1], everywhere(*parts.alpha)), part[0]), 1e-8);
    EXPECT_LE(largestEntry(product(transposed(cochains.D[k - 1]), cochains.timesMass(k, part[2])).values),
              1e-8 * largestEntry(weighted.values));
  }
  if (k < static_cast<int>(cochains.D.size())) {
    const Table image =
        product(transposed(cochains.D[k]), cochains.timesMass(k + 1, everywhere(*parts.beta)));
    EXPECT_LE(largestDifference(image, cochains.timesMass(k, part[1])), 1e-7 * largestEntry(weighted.values));
    EXPECT_LE(largestEntry(product(cochains.D[k], part[2]).values), 1e-8);
  }
}

}  // namespace

TEST(Hodge, PartsAddUpAndAreOrthogonalInBothInnerProducts) {
  std::mt19937 generator(1);
  for (const Mesh& mesh : {loadMesh("torus:9"), loadMesh("holes:5"), warped(loadMesh("quad:12"))}) {
    for (const bool hasMetric : {false, true}) {
      const TestCochains cochains = cochainsOfMesh(mesh, hasMetric, generator);
      HodgeSolver solver(cochains.onRanks);
      for (int k = 0; k <= mesh.dimension; ++k) {
        SCOPED_TRACE(text(mesh.cells.size(), " cells, degree ", k, hasMetric ? ", Whitney" : ""));
        expectDecomposition(cochains, solver, k);
      }
    }
  }
}

TEST(Hodge, IsTheSameAtAnyScaleOfTheFormsAndTheMetrics) {
  const auto timesTwoTo = [](auto values, int exponent) {
    for (double& value : values.values) value = std::ldexp(value, exponent);
    return values;
  };
  const auto withMetrics = [&](const std::array<int, 3>& exponents) {
    std::mt19937 generator(8);
    TestCochains cochains = cochainsOfMesh(loadMesh("torus:5"), true, generator);
    for (int k = 0; k < 3; ++k) {
      cochains.onRanks.massMatrices[k] =
          distribute(timesTwoTo(cochains.M[k], exponents[k]), cochains.cells[k], cochains.cells[k]);
    }
    return cochains;
  };
  const TestCochains plain = withMetrics({0, 0, 0});
  HodgeSolver reference(plain.onRanks);
  for (const auto& [size, metrics] : {std::pair(-900, std::array{0, 0, 0}),
                                      {1000, {600, 600, 600}},
                                      {-570, {-990, -990, -990}},
                                      {1, {-701, 0, 703}}}) {
    const TestCochains cochains = withMetrics(metrics);
    HodgeSolver solver(cochains.onRanks);
    for (int k = 0; k <= 2; ++k) {
      SCOPED_TRACE(text("degree ", k, ", size ", size));
      const Table form = randomTable(static_cast<int>(globalSize(*plain.cells[k])), 1, k);
      const HodgeParts expected = reference.decompose(k, *distribute(form, plain.cells[k]));
      const HodgeParts parts = solver.decompose(k, *distribute(timesTwoTo(form, size), cochains.cells[k]));
      const auto expectScaled = [&](const MultiVector& part, const MultiVector& plainPart, int exponent) {
        const Table restored = timesTwoTo(everywhere(part), -exponent);
        const Table values = everywhere(plainPart);
        for (int i = 0; i < values.rows; ++i) EXPECT_NEAR(restored(i, 0), values(i, 0), 1e-7);
      };
      EXPECT_TRUE(parts.converged);
      expectScaled(parts.exact, expected.exact, size);
      expectScaled(parts.coexact, expected.coexact, size);
      expectScaled(parts.harmonic, expected.harmonic, size);
      if (k > 0) expectScaled(*parts.alpha, *expected.alpha, size);
      if (k < 2) expectScaled(*parts.beta, *expected.beta, size + metrics[k] - metrics[k + 1]);
    }
    const HarmonicBasis& basis = solver.harmonicBasis(1);
    ASSERT_EQ(basis.count, 2) << basis.doubt;
    localise(*basis.forms);
    EXPECT_NEAR(solver.innerProduct(1, *basis.forms->getVector(0), *basis.forms->getVector(0)), 1, 1e-10);
    EXPECT_NEAR(solver.innerProduct(1, *basis.forms->getVector(0), *basis.forms->getVector(1)), 0, 1e-10);
  }
}

TEST(Hodge, NeedsNoHarmonicBasisWhateverTheGenusAndTheOrientation) {
  std::mt19937 generator(5);
  for (const SimplexList& triangles : {surfaceOfGenus(30, 2).triangles, kleinBottle(40)}) {
    std::vector<long long> ids;
    const TestCochains cochains = scattered({closureOf(triangles, ids).derivatives()}, generator);
    HodgeSolver solver(cochains.onRanks, Teuchos::ParameterList().set("solver: max iterations", 60), 0);
    for (int k = 0; k <= 2; ++k) expectDecomposition(cochains, solver, k);
  }
  const TestCochains block = cochainsOfMesh(loadMesh("holes:4"), true, generator);
  HodgeSolver solver(block.onRanks, 0);
  for (const int k : {1, 2}) expectDecomposition(block, solver, k);
}

TEST(Hodge, TakesTheParametersOfItsSolvers) {
  std::mt19937 generator(6);
  const TestCochains cochains = cochainsOfMesh(loadMesh("torus:14"), true, generator);
  for (const char* method : {"csa", "ksa"}) {
    HodgeSolver solver(cochains.onRanks, Teuchos::ParameterList().set("method", method), 0);
    expectDecomposition(cochains, solver, 1);
  }
  HodgeSolver hurried(cochains.onRanks, Teuchos::ParameterList().set("solver: max iterations", 1));
  EXPECT_FALSE(
      hurried.decompose(1, *distribute(randomTable(cochains.D[0].rows, 1, 1), cochains.cells[1])).converged);
  EXPECT_TRUE(refuses([&] { HodgeSolver(cochains.onRanks, Teuchos::ParameterList().set("method", "none")); },
                      {"method"}));
}

TEST(Hodge, CountsTheSameOnAFlattenedMesh) {
  std::mt19937 generator(7);
  for (const double thickness : {1e-2, 1e-6}) {
    Mesh mesh = loadMesh("holes:4");
    for (Point& point : mesh.points) point[2] *= thickness;
    const TestCochains cochains = cochainsOfMesh(mesh, true, generator);
    HodgeSolver solver(cochains.onRanks);
    EXPECT_EQ(solver.harmonicBasis(1).count, 3) << thickness;
    EXPECT_EQ(solver.harmonicBasis(2).count, 0) << thickness;
  }
}

TEST(Hodge, FindsTheBettiNumbersOfKnownSurfaces) {
  std::mt19937 generator(2);
  for (const int genus : {0, 1, 3})
    EXPECT_EQ(bettiNumbers(surfaceOfGenus(genus, 3).triangles, generator), (std::vector{1, 2 * genus, 1}));
  EXPECT_EQ(bettiNumbers(kleinBottle(15), generator), (std::vector{1, 1, 0}));
  // Three sheets on one edge, and a triangle of bare edges apart from them.
  EXPECT_EQ(bettiNumbers({{0, 1, 2}, {0, 1, 3}, {0, 1, 4}, {5, 6}, {6, 7}, {7, 5}}, generator),
            (std::vector{2, 1, 0}));
}

TEST(Hodge, AgreesWithGudhiOnRandomComplexes) {
  for (unsigned seed = 0; seed < 12; ++seed) {
    std::mt19937 generator(seed);
    const int dimension = randomBetween(1, 4, generator);
    const int nodes = randomBetween(8, 150, generator);
    SimplexList simplices(static_cast<std::size_t>(2) * nodes);
    for (auto& simplex : simplices) {
      std::vector<long long> near(8);
      std::iota(near.begin(), near.end(), randomBetween(0, nodes, generator));
      std::shuffle(near.begin(), near.end(), generator);
      simplex.assign(near.begin(),
                     near.begin() + 1 +
                         (&simplex == simplices.data() ? dimension : randomBetween(0, dimension, generator)));
    }
    EXPECT_EQ(bettiNumbers(simplices, generator), gudhiBettiNumbers(simplices, dimension)) << seed;
  }
}

TEST(Hodge, LocalisedFormsStayOrthonormalAndEachCirclesOneHole) {
  std::mt19937 generator(3);
  // Two loops of five edges, far apart on a long path.
  SimplexList links = {{0, 4}, {100, 104}};
  for (long long i = 0; i < 104; ++i) links.push_back({i, i + 1});
  std::vector<long long> ids;
  const TestCochains cochains = scattered({closureOf(links, ids).derivatives()}, generator);
  HodgeSolver solver(cochains.onRanks);
  localise(*solver.harmonicBasis(1).forms);
  const Table H = everywhere(*solver.harmonicBasis(1).forms);
  EXPECT_TRUE(areClose(times(flipped(H), H), tableOf({{1, 0}, {0, 1}}), 1e-10));
  EXPECT_EQ(std::count_if(H.values.begin(), H.values.end(), [](double x) { return std::abs(x) > 1e-8; }), 10);
}

TEST(Hodge, SaysWhenItIsUnsureAndRefusesWhatIsNoComplex) {
  std::mt19937 generator(4);
  TestCochains cochains = cochainsOfMesh(loadMesh("torus:4"), false, generator);
  EXPECT_NE(HodgeSolver(cochains.onRanks, 1).harmonicBasis(1).doubt.find("more than 1"), std::string::npos);
  EXPECT_TRUE(refuses([&] { HodgeSolver(cochains.onRanks).harmonicBasis(3); }, {"no 3-forms"}));
  Table spoilt(cochains.D[0].rows, 1);
  spoilt(3, 0) = NAN;
  EXPECT_TRUE(refuses(
      [&] { HodgeSolver(cochains.onRanks).decompose(1, *distribute(spoilt, cochains.cells[1])); }, {"NaN"}));
  cochains.D[1].values[0] *= -1;
  EXPECT_TRUE(
      refuses([&] { HodgeSolver(scattered({cochains.D}, generator).onRanks); }, {"do not form a complex"}));

  // A gradient that is all but singular has no harmonic 1-form, although it seems to.
  for (const double weight : {5e-8, 1e-12}) {
    const HostMatrix weak = sparseOf(tableOf({{1, -1, 0, 0}, {0, weight, -weight, 0}, {0, 0, 1, -1}}));
    const HarmonicBasis basis = HodgeSolver(scattered({{weak}}, generator).onRanks).harmonicBasis(1);
    EXPECT_TRUE(basis.count == 0 || !basis.doubt.empty()) << weight;
  }
}

}  // namespace KForm::Testing
