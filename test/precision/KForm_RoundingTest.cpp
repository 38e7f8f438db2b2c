// Most tests add diag(shares) diag(K) to a pure curl-curl matrix K. Since K D = 0, the potentials' matrix
// D^T A D is then known without any cancellation.

#include <numeric>

#include "input/KForm_Penalties.hpp"
#include "precision/KForm_CoarseSystem.hpp"
#include "precision/KForm_SemiDefinite.hpp"
#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {
namespace {

constexpr int cubeNodes = 64;
constexpr int bottomNodes = 16;

/// The bound of a potential's energy over its reference: each edge has two nodes.
constexpr double potentialRounding = 2 * assemblyRounding;

const HostProblem& masslessCube() {
  static const HostProblem cube = meshProblem({"tet:3", "curl-curl", {}, {"0"}, {"none"}});
  return cube;
}

/// The diagonal of K times one share on the edges that touch the bottom, and another elsewhere.
HostMatrix lumpedMass(double atBottom, double elsewhere) {
  const Table K = dense(masslessCube().A);
  const HostMatrix& D = masslessCube().derivatives[0];
  std::vector<Triplet> entries(K.rows);
  for (int e = 0; e < K.rows; ++e)
    entries[e] = {e, e, K(e, e) * (D.indices[D.offsets[e]] < bottomNodes ? atBottom : elsewhere)};
  return fromTriplets(K.rows, K.rows, entries);
}

Table denseOnPotentials(const HostMatrix& A) {
  const HostMatrix& D = masslessCube().derivatives[0];
  return dense(product(transposed(D), product(A, D)));
}

struct CubeOnRanks {
  SystemPtr A;
  Matrix D;

  explicit CubeOnRanks(const HostMatrix& host) {
    std::mt19937 generator(3);
    const MapPtr edges = randomRanges(host.rows, generator);
    A = systemOn(host, edges);
    D = matrixOn(masslessCube().derivatives[0], edges, randomRanges(cubeNodes, generator));
  }

  SystemPtr potentials(NullSpaceTolerance tolerance = {}) const { return coarseSystem(*A, D, tolerance); }

  /// The same through a transfer that says it is a gradient.
  SystemPtr gradientPotentials() const { return coarseSystem(*A, Transfer(*A, D, {1, 1, 0}), std::nullopt); }
};

Table entriesOfSystem(const System& A) {
  return matrixOf(A.unknowns(), [&](const auto& X, auto& Y) { A.apply(X, Y, 1, 0); });
}

Table valuesOnRows(const System& A, const Array<const double>& values) {
  return everywhere(columnOf(A.unknowns(), values));
}

long long droppedOnAllRanks(const System& A) { return sumOverRanks(*world(), A.energies().findings.dropped); }

bool holdsOnSomeRank(bool fact) { return sumOverRanks(*world(), fact ? 1 : 0) > 0; }

/// |P|^T diag(bounds) |P| 1.
Table boundsThrough(HostMatrix P, Table bounds) {
  for (double& value : P.values) value = std::abs(value);
  for (int i = 0; i < P.rows; ++i)
    bounds(i, 0) *= std::accumulate(P.values.data() + P.offsets[i], P.values.data() + P.offsets[i + 1], 0.0);
  return product(transposed(P), bounds);
}

}  // namespace

TEST(Rounding, TheBoundIsCarriedDownThroughEachProlongator) {
  for (unsigned seed = 0; seed < 8; ++seed) {
    std::mt19937 generator(seed);
    const HostMatrix finest = randomDefinite(randomBetween(8, 30, generator), generator);
    SystemPtr A = systemOn(finest, randomRanges(finest.rows, generator));
    Table expected = dense(finest);
    Table bounds(finest.rows, 1);
    for (int i = 0; i < finest.rows; ++i) bounds(i, 0) = assemblyRounding * expected(i, i);
    for (int level = 1; level <= 2; ++level) {
      const HostMatrix P = randomMatrix(expected.rows, expected.rows / 2, 2, generator);
      A = coarseSystem(*A, matrixOn(P, A->unknowns(), randomRanges(P.columns, generator)));
      expected = times(flipped(dense(P)), times(expected, dense(P)));
      bounds = boundsThrough(P, bounds);
      EXPECT_TRUE(areClose(entriesOfSystem(*A), expected, 1e-12)) << seed;
      EXPECT_TRUE(areClose(valuesOnRows(*A, roundingOf(*A)), bounds, 1e-12)) << seed;
    }
  }
}

TEST(Rounding, TheBoundCoversWhatIsLeftOfACancelledDiagonal) {
  const CubeOnRanks cube(scaled(masslessCube().A, M_PI));
  const Table errors = everywhere(galerkinProduct(cube.D, cube.A->matrix()));
  // With a tolerance, the bound is the model's alone.
  const SystemPtr potentials = cube.potentials(0.0);
  const Table bounds = valuesOnRows(*potentials, roundingOf(*potentials));
  double largestShare = 0;
  for (int j = 0; j < cubeNodes; ++j)
    largestShare = std::max(largestShare, std::abs(errors(j, j)) / bounds(j, 0));
  EXPECT_LE(largestShare, 1);
  EXPECT_GT(largestShare, 1e-4);
}

TEST(Rounding, NullVectorsAreSwitchedOffAndASmallMassIsKeptAtAnyScale) {
  const HostMatrix mass = lumpedMass(1e-11, 0);
  for (const double scale : {1e-100, M_PI, 1e100}) {
    const SystemPtr potentials = CubeOnRanks(scaled(sum(masslessCube().A, mass), scale)).potentials();
    const Table actual = entriesOfSystem(*potentials);
    EXPECT_TRUE(areClose(actual, denseOnPotentials(scaled(mass, scale)), 1e-3)) << scale;
    // The edges with a mass reach the two lowest planes of nodes.
    EXPECT_EQ(droppedOnAllRanks(*potentials), cubeNodes - 2 * bottomNodes) << scale;
    for (int j = 2 * bottomNodes; j < cubeNodes; ++j) {
      for (int i = 0; i < cubeNodes; ++i) EXPECT_TRUE(actual(i, j) == 0 && actual(j, i) == 0) << scale;
    }
  }
}

TEST(Rounding, NoiseBeyondTheModelRaisesTheBound) {
  // A curl-curl matrix with random coefficients, whose entries lie between 1 and 10 and have 12 digits.
  const HostMatrix& curl = masslessCube().derivatives[1];
  const Table coefficients = randomTable(curl.rows, 1, 1);
  std::vector<Triplet> weights(curl.rows);
  for (int f = 0; f < curl.rows; ++f) weights[f] = {f, f, 1 + coefficients(f, 0) / 2};
  HostMatrix K = product(transposed(curl), product(fromTriplets(curl.rows, curl.rows, weights), curl));
  for (double& value : K.values) value = std::round(value * 1e11) / 1e11;

  const CubeOnRanks cube(K);
  EXPECT_LT(droppedOnAllRanks(*cube.potentials(potentialRounding)), cubeNodes);
  const SystemPtr potentials = cube.potentials();
  EXPECT_EQ(droppedOnAllRanks(*potentials), cubeNodes);
  EXPECT_FALSE(holdsOnSomeRank(potentials->energies().hasNegatedRows));
  // The bound stays near the noise, so that a larger mass would still count.
  const Table bounds = valuesOnRows(*potentials, roundingOf(*potentials));
  const Table references = valuesOnRows(*potentials, potentials->energies().reference);
  for (int j = 0; j < cubeNodes; ++j) EXPECT_LT(bounds(j, 0), 1e-9 * references(j, 0)) << j;
}

TEST(Rounding, NegativeEnergiesAreDecoupledNegatedAndFlagged) {
  const HostMatrix mass = lumpedMass(-1e-2, M_PI * 1e-3);
  const SystemPtr potentials = CubeOnRanks(sum(masslessCube().A, mass)).potentials();
  const Table signs = denseOnPotentials(mass);
  Table expected = signs;
  Table diagonal(cubeNodes, 1);
  for (int i = 0; i < cubeNodes; ++i) {
    for (int j = 0; j < cubeNodes; ++j)
      expected(i, j) *= (std::copysign(1, signs(i, i)) + std::copysign(1, signs(j, j))) / 2;
    diagonal(i, 0) = expected(i, i);
  }
  EXPECT_TRUE(areClose(entriesOfSystem(*potentials), expected, 1e-10));
  EXPECT_TRUE(areClose(valuesOnRows(*potentials, potentials->diagonal()), diagonal, 1e-10));
  EXPECT_EQ(droppedOnAllRanks(*potentials), 0);
  EXPECT_TRUE(holdsOnSomeRank(potentials->energies().hasNegatedRows));

  // The next level is definite by itself, and inherits the flag.
  const MapPtr& nodes = potentials->matrix().rows;
  const Matrix identity = selection(defaultContext(), Kernels::sequence(localSize(*nodes)), nodes);
  EXPECT_TRUE(holdsOnSomeRank(coarseSystem(*potentials, identity)->energies().hasNegatedRows));
}

TEST(Rounding, AUsersToleranceIsAShareOfTheReference) {
  const CubeOnRanks cube(scaled(sum(masslessCube().A, lumpedMass(1e-6, 1e-6)), 1e9));
  EXPECT_EQ(droppedOnAllRanks(*cube.potentials()), 0);
  EXPECT_EQ(droppedOnAllRanks(*cube.potentials(0.9e-6)), 0);
  EXPECT_EQ(droppedOnAllRanks(*cube.potentials(1.1e-6)), cubeNodes);
}

TEST(Rounding, FindingsTellHowNearAnEnergyIsToItsBound) {
  for (const auto& [share, isTiny] : {std::pair(1e-11, true), {1e-3, false}}) {
    const SystemPtr potentials = CubeOnRanks(sum(masslessCube().A, lumpedMass(share, share))).potentials();
    const NullSpaceFindings findings = potentials->energies().findings;
    EXPECT_EQ(findings.dropped, 0);
    EXPECT_EQ(holdsOnSomeRank(findings.hasTinyEnergy), isTiny);
    EXPECT_NEAR(maxOverRanks(*world(), findings.roundingShare) * share / potentialRounding, 1, 1e-2) << share;
  }
}

TEST(Rounding, TheFineSystemKeepsItsEntriesAndHearsOfNoFindings) {
  const HostMatrix host = sum(masslessCube().A, lumpedMass(-1e-2, 0));
  const CubeOnRanks cube(host);
  const auto diagonal = toHost(cube.A->diagonal());
  const SystemPtr potentials = cube.gradientPotentials();
  EXPECT_EQ(droppedOnAllRanks(*potentials), cubeNodes - 2 * bottomNodes);
  EXPECT_TRUE(holdsOnSomeRank(potentials->energies().findings.hasTinyEnergy));

  const Energies& fine = cube.A->energies();
  EXPECT_TRUE(areClose(entriesOfSystem(*cube.A), dense(host), 0));
  EXPECT_EQ(toHost(fine.diagonal), diagonal);
  EXPECT_EQ(toHost(fine.reference), diagonal);
  EXPECT_EQ(fine.rounding.size(), 0U);
  EXPECT_EQ(fine.findings.dropped, 0);
  EXPECT_FALSE(fine.findings.hasTinyEnergy || fine.hasNegatedRows);
}

TEST(Rounding, TheConstantStaysANullVectorOfPotentialsWithAMassNearTheBound) {
  constexpr double share = 10 * potentialRounding;
  const CubeOnRanks cube(scaled(sum(masslessCube().A, lumpedMass(share, share)), M_PI));
  const auto relativeRowSums = [](const SystemPtr& potentials) {
    const Table A = entriesOfSystem(*potentials);
    Table ones(cubeNodes, 1);
    ones.values.assign(cubeNodes, 1);
    return largestEntry(times(A, ones).values) / largestEntry(A.values);
  };
  // The host's product happens to keep the sums on this mesh. The device's needs them restored.
  if (defaultContext().onDevicePath()) {
    EXPECT_GT(relativeRowSums(cube.potentials()), 1e-6);
  }
  EXPECT_LT(relativeRowSums(cube.gradientPotentials()), 1e-13);
}

TEST(Rounding, ASemiDefiniteBlockIsSolvedWithoutItsDependentUnknowns) {
  constexpr int n = 5;
  for (unsigned seed = 0; seed < 12; ++seed) {
    // Column 2 depends on the first two, and column 3 is zero.
    Table B = randomTable(12, n, seed);
    for (int i = 0; i < B.rows; ++i) {
      B(i, 2) = 0.3 * B(i, 0) + 0.6 * B(i, 1);
      B(i, 3) = 0;
    }
    for (double& value : B.values) value *= std::pow(1e10, seed % 5 - 2.0);
    const Table gram = times(flipped(B), B);
    const Table b = times(gram, randomTable(n, 1, seed + 100));
    double G[n][n];
    for (int k = 0; k < n * n; ++k) G[k / n][k % n] = gram.values[k];
    Table y = b;
    Kernels::solveSemiDefinite<n>(G, y.values.data(), n);
    EXPECT_TRUE(areClose(times(gram, y), b, 1e-12)) << seed;
    for (int k = 0; k < n; ++k) {
      EXPECT_EQ(G[k][k] == 0, k == 2 || k == 3) << seed;
      EXPECT_EQ(y(k, 0) == 0, k == 2 || k == 3) << seed;
    }
  }
}

TEST(Rounding, APenaltyFixesItsUnknownOnlyIfTheRestOfTheRowIsRounding) {
  const HostMatrix host = sparseOf(tableOf(
      {{3, 0, 0, 0, 0}, {0, 1e20, -1, 0, 0}, {0, -1, 1e8, -1, 0}, {0, 0, -1, 50, -1}, {0, 0, 0, -1, 2}}));
  std::mt19937 generator(1);
  for (const double scale : {1e-30, 1.0, 1e30}) {
    const SystemPtr A = systemOn(scaled(host, scale), randomRanges(host.rows, generator));
    const PenaltyRows rows = penaltyRows(*A);
    const Array<const double> zeros = filled("zeros", rows.fixed.size(), 0.0);
    EXPECT_EQ(valuesOnRows(*A, rows.fixed).values, std::vector<double>({1, 1, 0, 0, 0})) << scale;
    EXPECT_EQ(valuesOnRows(*A, rows.weak.size() > 0 ? rows.weak : zeros).values,
              std::vector<double>({0, 0, 1, 0, 0}))
        << scale;
  }
  EXPECT_EQ(penaltyRows(*CubeOnRanks(masslessCube().A).A).weak.size(), 0U);
}

}  // namespace KForm::Testing
