#include <gtest/gtest.h>

#include <KForm.hpp>

#include "support/KForm_DirectSolve.hpp"
#include "systems/KForm_Variations.hpp"

namespace KForm::Testing {
namespace {

/// Curl-curl without mass at a high order, with its gradient. In a hierarchical basis, the potentials above
/// the nodes are the basis functions that A does not see.
HostProblem masslessHighOrder(const std::string& mesh) {
  HostProblem problem = meshProblem({mesh, "curl-curl", {}, {"0"}, {"none"}, 0, {}, 2});
  const HostMatrix diagonal =
      changed(problem.A, [](int i, int j, double value) { return i == j ? value : 0; });
  const Table energies = product(diagonal, randomTable(diagonal.rows, 1, 1));
  const HostMatrix lowest = product(lowestOrderEmbedding(problem), problem.derivatives[0]);
  HostMatrix& G = problem.highOrderGradient;
  G.columns = lowest.columns;
  for (int i = 0; i < lowest.rows; ++i) {
    for (auto e = lowest.offsets[i]; e < lowest.offsets[i + 1]; ++e)
      G.append(lowest.indices[e], lowest.values[e]);
    if (energies(i, 0) < 1e-12) G.append(G.columns++, 1);
    G.endRow();
  }
  return problem;
}

/// The same in a basis that is not hierarchical: each gradient gains a lowest-order function near it.
HostProblem withGradientsMixedIn(HostProblem problem) {
  const HostMatrix& A = problem.A;
  const HostMatrix& G = problem.highOrderGradient;
  std::vector<Triplet> mixing;
  for (int i = 0; i < A.rows; ++i) {
    if (problem.orders(i, 0) == 0 || G.offsets[i] == G.offsets[i + 1]) continue;
    auto e = A.offsets[i];
    while (problem.orders(A.indices[e], 0) > 0) ++e;
    mixing.push_back({A.indices[e], i, 1});
  }
  const HostMatrix identity = shuffledSigns(A.rows, 0, false, false);
  const HostMatrix N = fromTriplets(A.rows, A.rows, mixing);
  problem.embedding = lowestOrderEmbedding(problem);
  problem.orders = {};
  problem.highOrderGradient = product(sum(identity, scaled(N, -1)), G);
  problem.A = sum(product(transposed(sum(identity, N)), product(A, sum(identity, N))), scaled(A, 0));
  return problem;
}

/// A right side whose part in the kernel is known.
struct Spoilt {
  Table consistent;
  Table b;
  double share;

  Spoilt(const HostMatrix& A, const Table& inKernel) : consistent(randomRightSide(A)), b(consistent) {
    // Shares count only the rows that are coupled.
    const auto isFixed = constrainedIn(
        withoutZeros(changed(A, [](int, int, double value) { return std::abs(value) < 1e-10 ? 0 : value; })));
    for (int i = 0; i < b.rows; ++i) b(i, 0) = consistent(i, 0) = isFixed[i] ? 0 : b(i, 0);
    const double factor =
        0.2 * std::sqrt(innerProduct(consistent, consistent) / innerProduct(inKernel, inKernel));
    for (int i = 0; i < b.rows; ++i) b(i, 0) += factor * inKernel(i, 0);
    share = 0.2 / std::hypot(1, 0.2);
  }
};

void expectProjected(const HostProblem& host, const Spoilt& source) {
  const Problem problem = distribute(host, world());
  const auto b = distribute(source.b, problem.A->getRowMap());
  EXPECT_NEAR(projectRightSide(problem.A, problem.parameters(), *b), source.share, 1e-7);
  EXPECT_LE(relativeError(everywhere(*b), source.consistent), 1e-7);
  const Solution solution =
      solved(host, source.b, Teuchos::ParameterList().set("solver: project right side", true));
  EXPECT_TRUE(hasNote(solution.outcome, "The projection took 0.2 of"));
  EXPECT_LE(relativeError(product(host.A, solution.x), source.consistent), 1e-7);
}

}  // namespace

TEST(Range, AFloatingConductorsPotentialIsProjectedAwayWithTheOthers) {
  const Mesh mesh = loadMesh("conductor:9");
  const HostProblem host = problemOf(mesh, {"", "curl-curl", {}, {"air=0", "conductor=1e6"}});
  const auto isFixed = constrainedIn(problemOf(mesh, {"", "div-grad"}).A);
  const Table inConductor = product(problemOf(mesh, {"", "div-grad", {"0"}, {"air=0"}}).A,
                                    randomTable(host.coordinates.rows, 1, 1));
  Table potential = randomTable(inConductor.rows, 1, 2);
  for (int j = 0; j < potential.rows; ++j)
    potential(j, 0) = isFixed[j] ? 0 : inConductor(j, 0) > 0 ? 3 : potential(j, 0);
  expectProjected(host, Spoilt(host.A, product(host.derivatives[0], potential)));
}

TEST(Range, ARegularMatrixIsNotCalledSingular) {
  // The imaginary part is exact, although it is lost in K + B.
  const HostProblem lossy =
      problemOf(loadMesh("tet:4"), {"", "curl-curl", {}, {"0"}, {}, 0, {}, 0, {"1e-15"}});
  const Outcome outcome = solved(lossy, randomTable(2 * lossy.A.rows, 1, 1), {}, {"auto", 1e-8, 200}).outcome;
  EXPECT_FALSE(outcome.converged);
  EXPECT_NE(outcome.message.find("lost in the rounding"), std::string::npos) << outcome.message;
}

TEST(Range, AtAHighOrderTheProjectionIsRightWithItsGradientAndAnErrorWithout) {
  HostProblem host = withGradientsMixedIn(masslessHighOrder("tri:9"));
  const Spoilt source(host.A,
                      product(host.highOrderGradient, randomTable(host.highOrderGradient.columns, 1, 4)));
  expectProjected(host, source);

  host.highOrderGradient = transposed(host.highOrderGradient);
  EXPECT_TRUE(refuses([&] { return solves(host); }, {"High-order gradient", "transposed"}));
  host.highOrderGradient = {};
  const Problem problem = distribute(host, world());
  const auto b = distribute(source.b, problem.A->getRowMap());
  EXPECT_TRUE(
      refuses([&] { projectRightSide(problem.A, problem.parameters(), *b); }, {"High-order gradient"}));
  EXPECT_EQ(everywhere(*b).values, source.b.values);
  EXPECT_LE(projectRightSide(problem.A, problem.parameters(), *distribute(source.consistent, b->getMap())),
            1e-10);
}

TEST(Range, TheDivergenceFreeProjectionTakesAHighOrderGradient) {
  HostProblem host = masslessHighOrder("tri:6");
  const HostMatrix mass = meshProblem({"tri:6", "curl-curl", {"0"}, {}, {"none"}, 0, {}, 2}).A;
  Problem problem = distribute(host, world());
  const auto M = distribute(mass, problem.A->getRowMap(), problem.A->getRowMap());
  const Table x = randomTable(mass.rows, 1, 1);
  const Table projected = appliedTo(*createDivergenceFreeProjection(problem.A, M, problem.parameters()), x);
  const auto divergence = [&](const Table& field) {
    return largestEntry(product(transposed(host.highOrderGradient), product(mass, field)).values);
  };
  EXPECT_LE(divergence(projected), 1e-9 * divergence(x));
  EXPECT_TRUE(areClose(product(host.A, projected), product(host.A, x), 1e-11));
  problem.highOrderGradient = Teuchos::null;
  EXPECT_TRUE(refuses([&] { createDivergenceFreeProjection(problem.A, M, problem.parameters()); },
                      {"High-order gradient"}));
}

TEST(Range, AtAHighOrderTheDivergenceFreeProjectionStaysInTheNullSpace) {
  HostProblem host = masslessHighOrder("tri:6");
  const HostMatrix whole = meshProblem({"tri:6", "curl-curl", {"0"}, {}, {"none"}, 0, {}, 2}).A;
  const HostMatrix lumped = changed(whole, [](int i, int j, double value) { return i == j ? value : 0; });
  const auto isOnBoundary = constrainedIn(meshProblem({"tri:6", "curl-curl", {}, {"1"}, {}, 0, {}, 2}).A);
  std::vector<Triplet> penalties;
  for (int i = 0; i < whole.rows; ++i) {
    if (isOnBoundary[i]) penalties.push_back({i, i, 1e8 * largestEntry(host.A.values)});
  }
  host.A = sum(host.A, fromTriplets(whole.rows, whole.rows, penalties));
  const Problem problem = distribute(host, world());
  Table x = randomTable(whole.rows, 1, 1);
  for (const Triplet& penalty : penalties) x(penalty.row, 0) = 0;
  const int third = whole.rows / 3;
  const HostMatrix partial =
      changed(whole, [&](int i, int j, double value) { return i % third > 3 && j % third > 3 ? value : 0; });
  for (const HostMatrix& mass : {whole, lumped, partial}) {
    const auto M = distribute(mass, problem.A->getRowMap(), problem.A->getRowMap());
    const Table projected = appliedTo(*createDivergenceFreeProjection(problem.A, M, problem.parameters()), x);
    EXPECT_FALSE(areClose(projected, x, 0.1));
    EXPECT_TRUE(areClose(product(host.A, projected), product(host.A, x), 1e-10));
  }
}

// The unknowns are a on the edges and V on some nodes, and the field is a + G V.
TEST(Range, TheAVFormulationIsNamedAndItsEdgesAloneSolveIt) {
  const HostProblem edges = problemOf(loadMesh("conductor:6"), {"", "curl-curl", {}, {}, {"none"}});
  HostMatrix field;
  const HostMatrix& G = edges.derivatives[0];
  field.columns = G.rows + G.columns / 3;
  for (int i = 0; i < G.rows; ++i) {
    field.append(i, 1);
    for (auto e = G.offsets[i]; e < G.offsets[i + 1]; ++e) {
      if (G.rows + G.indices[e] < field.columns) field.append(G.rows + G.indices[e], G.values[e]);
    }
    field.endRow();
  }
  HostProblem whole{
      product(transposed(field), product(edges.A, field)), edges.derivatives, edges.coordinates, {}};
  EXPECT_TRUE(refuses([&] { return solves(whole); }, {"A-V formulation", "edges alone"}));
  const Table b = randomRightSide(edges);
  Table x = solved(edges, b).x;
  x.values.resize(x.rows = field.columns);
  EXPECT_LE(relativeError(product(whole.A, x), product(transposed(field), b)), 1e-7);
}

}  // namespace KForm::Testing
