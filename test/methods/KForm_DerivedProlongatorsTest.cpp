#include "cochain/KForm_NodalKernels.hpp"
#include "cochain/KForm_NodalProlongator.hpp"
#include "cochain/KForm_Structure.hpp"
#include "input/KForm_Input.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "mesh/KForm_Assembly.hpp"
#include "mesh/KForm_Gallery.hpp"
#include "mesh/KForm_MeshSource.hpp"
#include "methods/csa/KForm_Csa.hpp"
#include "methods/determinant/KForm_Determinants.hpp"
#include "methods/determinant/KForm_DirectInterpolation.hpp"
#include "methods/flow/KForm_FlowProlongator.hpp"
#include "precision/KForm_CoarseSystem.hpp"
#include "support/KForm_OnRanks.hpp"
#include "support/KForm_RandomComplexes.hpp"
#include "support/KForm_SubdividedTriangle.hpp"

namespace KForm::Testing {
namespace {

/// Rows of up to `most` entries of either sign that sum to one. With `leaks`, some sum to less, or are empty.
Matrix randomNodal(const MapPtr& nodes, int most, bool leaks, std::mt19937& generator) {
  const auto rows = static_cast<int>(globalSize(*nodes));
  const int columns = std::max(rows / 3, 4);
  std::vector<Triplet> entries;
  for (int i = 0; i < rows; ++i) {
    const auto column = [&] { return (i / 3 + randomBetween(0, 3, generator)) % columns; };
    double rest = leaks ? std::min(randomBetween(0, 6, generator) / 2.0, 1.0) : 1;
    for (int left = randomBetween(1, most, generator); left > 0 && rest != 0; --left) {
      const double value = left == 1 ? rest : std::uniform_real_distribution(-0.3, 0.7)(generator);
      entries.push_back({i, column(), value});
      rest -= value;
    }
  }
  return matrixOn(fromTriplets(rows, columns, entries), nodes, randomRanges(columns, generator));
}

void expectCommutingComplex(const std::vector<Matrix>& D, const CoarseCochains& coarse) {
  for (std::size_t k = 0; k < D.size(); ++k) {
    const Table coarseD = everywhere(coarse.derivatives[k]);
    Table defect = times(everywhere(coarse.prolongators[k + 1]), coarseD);
    const Table image = times(everywhere(D[k]), everywhere(coarse.prolongators[k]));
    ASSERT_EQ(defect.values.size(), image.values.size());
    for (std::size_t e = 0; e < image.values.size(); ++e) defect.values[e] -= image.values[e];
    EXPECT_LT(largestEntry(defect.values), 1e-12) << k;
    if (k == 0) continue;
    EXPECT_EQ(largestEntry(times(coarseD, everywhere(coarse.derivatives[k - 1])).values), 0) << k;
  }
}

/// The same for two matrices that differ in the order and the signs of their columns alone.
Table outerSquare(const Matrix& P) {
  const Table table = everywhere(P);
  return times(table, flipped(table));
}

double energyOfColumns(const System& A, const Matrix& P) {
  const Table table = everywhere(P);
  return innerProduct(table, times(everywhere(A.matrix()), table));
}

Input inputOf(const HostProblem& host, const std::map<int, HostMatrix>& masses = {}) {
  const Problem problem = distribute(host, world());
  UserData data{{problem.derivatives.begin(), problem.derivatives.end()}, {}, {}, problem.degree};
  for (const auto& [k, M] : masses) {
    const MapPtr cells =
        k == 0 ? problem.derivatives[0]->getDomainMap() : problem.derivatives[k - 1]->getRangeMap();
    data.masses[k] = distribute(M, cells, cells);
  }
  return checkedInput(defaultContext(), problem.A, data, true);
}

Matrix directNodal(const Input& input) {
  const auto direct = directTransfer(System(nodalLaplacian(*input.system, *input.cochains)));
  return partitionOfUnity(*input.system, *input.cochains, direct->matrix(), {3});
}

}  // namespace

TEST(DerivedProlongators, DeterminantsCommuteOnTwoLevels) {
  for (int seed = 0; seed < 8; ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 generator(seed);
    auto D = onRandomRanges(randomComplex(randomBetween(12, 24, generator), 3, generator), generator);
    for (int level = 0; level < 2; ++level) {
      const CoarseCochains coarse =
          determinantProlongators(D, randomNodal(D[0].columns->map(), 4, seed % 2 == 1, generator));
      expectCommutingComplex(D, coarse);
      D = coarse.derivatives;
    }
  }
}

TEST(DerivedProlongators, FlowsCommuteAndTheirCyclesLowerTheEnergy) {
  for (int seed = 0; seed < 8; ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 generator(seed);
    const auto host = randomComplex(randomBetween(15, 40, generator), 1, generator);
    const auto D = onRandomRanges(host, generator);
    const auto A = systemOn(randomDefinite(host[0].rows, generator), D[0].rows);
    const Matrix nodal = randomNodal(D[0].columns->map(), 4, seed % 2 == 1, generator);
    // A graph that has nothing to do with the prolongator has to be completed.
    const Matrix start =
        dominantGraph(D[0], seed < 4 ? nodal
                                     : nodal.with(Kernels::truncated(Kernels::signs(nodal.local),
                                                                     nodal.columns->numbering(), 1, 0)));
    const Matrix graph = completedGraph(D[0], nodal, start);
    EXPECT_EQ(globalSize(*completedGraph(D[0], nodal, graph).rows), globalSize(*graph.rows));
    const Matrix smallest = flowProlongator(*A, D[0], nodal, graph, 0);
    const Matrix best = flowProlongator(*A, D[0], nodal, graph, 5);
    expectCommutingComplex(D, {{nodal, smallest}, {graph}});
    expectCommutingComplex(D, {{nodal, best}, {graph}});
    EXPECT_LT(energyOfColumns(*A, best), energyOfColumns(*A, smallest));
  }
}

TEST(DerivedProlongators, APiecewiseConstantOneGivesReitzingerAndSchoeberls) {
  for (int seed = 0; seed < 5; ++seed) {
    std::mt19937 generator(seed);
    const auto host = randomComplex(30, 1, generator);
    const auto D = onRandomRanges(host, generator);
    const Matrix nodal = randomNodal(D[0].columns->map(), 1, false, generator);
    const Table expected = outerSquare(coarsenCochains(D, nodal).prolongators[1]);
    EXPECT_TRUE(areClose(outerSquare(determinantProlongators(D, nodal).prolongators[1]), expected, 1e-14));
    const auto A = systemOn(randomDefinite(host[0].rows, generator), D[0].rows);
    EXPECT_TRUE(
        areClose(outerSquare(flowLevel(*A, {1, D, {}, {}}, nodal, 4).transfer->matrix()), expected, 1e-14));
  }
}

// The coarse functions are the Whitney forms of the coarse mesh if they have its mass matrix.
TEST(DerivedProlongators, LinearInterpolationOnNestedTrianglesGivesTheGeometricOne) {
  const Mesh fineMesh = subdividedTriangle(6);
  const Mesh coarseMesh = subdividedTriangle(3);
  const Topology fine(fineMesh);
  const Topology coarse(coarseMesh);
  const HostMatrix gradient = fine.derivative(0);
  const MapPtr allNodes = contiguousMap(gradient.columns, alone());
  // Only the host's choice of coarse nodes follows their order, and so finds the coarse mesh.
  const auto direct = directTransfer(
      systemOn(product(transposed(gradient), gradient), allNodes)->in(Context(KernelPath::Host)));
  const Table linear = everywhere(direct->matrix());
  ASSERT_TRUE(areClose(times(linear, coordinatesOf(coarseMesh)), coordinatesOf(fineMesh), 1e-14));

  std::mt19937 generator(1);
  const auto D = onRandomRanges({gradient}, generator);
  const CoarseCochains derived = determinantProlongators(
      D, matrixOn(sparseOf(linear), D[0].columns->map(), randomRanges(linear.columns, generator)));
  // Edges with the same two nodes have the product 2, and all others at most 1.
  Table order = times(everywhere(derived.derivatives[0]), flipped(dense(coarse.derivative(0))));
  for (double& value : order.values) value = std::trunc(value / 2);
  const Table P = times(everywhere(derived.prolongators[1]), order);
  EXPECT_TRUE(
      areClose(times(flipped(P), product(massMatrix(fine, 1), P)), dense(massMatrix(coarse, 1)), 1e-13));
}

TEST(DerivedProlongators, TheFactorisationEqualsTheGalerkinProduct) {
  const Mesh mesh = loadMesh("tet:4");
  const Topology topology(mesh);
  int k = 0;
  for (const char* system : {"div-grad", "curl-curl", "grad-div"}) {
    const HostProblem host = meshProblem(mesh, {"", system, {}, {}, {"1", "4"}});
    const Input input = inputOf(host, {{k, massMatrix(topology, k)}, {k + 1, massMatrix(topology, k + 1)}});
    const CoarseLevel level = determinantLevel(*input.system, *input.cochains, directNodal(input));
    EXPECT_TRUE(
        areClose(everywhere(factorisedSystem(*input.system, *level.transfer, level.coarse, 1e-12)->matrix()),
                 everywhere(coarseSystem(*input.system, *level.transfer, 1e-12)->matrix()), 1e-12))
        << system;
    EXPECT_TRUE(refuses(
        [&] {
          inputOf(host, {{k + 1, massMatrix(topology, k + 1)}});
        },
        {"A differs from", "leave both out"}));
    ++k;
  }
}

TEST(DerivedProlongators, RestrictionConservesChargeAndCurrent) {
  const Input input = inputOf(meshProblem({"tet:3", "curl-curl", {}, {}, {"none"}}));
  const auto& D = input.cochains->derivatives;
  const CoarseCochains coarse = determinantProlongators(D, directNodal(input));
  const Table charge = randomTable(static_cast<int>(globalSize(*D[0].columns->map())), 1, 1);
  const Table restricted = times(flipped(everywhere(coarse.prolongators[0])), charge);
  const auto total = [](const Table& q) { return std::accumulate(q.values.begin(), q.values.end(), 0.0); };
  EXPECT_NEAR(total(restricted), total(charge), 1e-12);
  const Table current =
      times(flipped(everywhere(D[1])), randomTable(static_cast<int>(globalSize(*D[1].rows)), 1, 2));
  const Table coarseCurrent = times(flipped(everywhere(coarse.prolongators[1])), current);
  EXPECT_GT(largestEntry(coarseCurrent.values), 0.1);
  EXPECT_LT(largestEntry(times(flipped(everywhere(coarse.derivatives[0])), coarseCurrent).values), 1e-12);
}

TEST(DerivedProlongators, TruncationKeepsTheRowSums) {
  std::mt19937 generator(3);
  const Matrix P = randomNodal(randomRanges(60, generator), 6, true, generator);
  const Matrix shorter = P.with(Kernels::truncated(P.local, P.columns->numbering(), 2, 0.2));
  EXPECT_LE(Kernels::longestRow(shorter.local), 2);
  Table ones(20, 1);
  ones.values.assign(20, 1);
  EXPECT_TRUE(areClose(times(everywhere(shorter), ones), times(everywhere(P), ones), 1e-14));
}

}  // namespace KForm::Testing
