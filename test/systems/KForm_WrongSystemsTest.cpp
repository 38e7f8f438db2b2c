#include "support/KForm_MixedMeshes.hpp"
#include "systems/KForm_Variations.hpp"

namespace KForm::Testing {
namespace {

Diagnosis diagnosisOf(const HostProblem& host, const Table& b = {}) {
  const Problem problem = distribute(host, world());
  return diagnose(problem.A, problem.parameters(),
                  b.columns == 0 ? Teuchos::null : distribute(b, problem.A->getRowMap()));
}

/// The set-up throws, and the diagnosis has the same message.
testing::AssertionResult isRefused(const HostProblem& host, const std::vector<std::string>& phrases) {
  const auto problems = diagnosisOf(host).problems;
  if (problems.size() != 1) return testing::AssertionFailure() << problems.size() << " problems";
  auto named = phrases;
  named.push_back(problems.front());
  return refuses([&] { solved(host, randomRightSide(host.A)); }, named);
}

}  // namespace

TEST(WrongSystems, AMatrixThatIsNotSymmetricNegativeOrNotFinite) {
  const HostProblem clean = problemOf(loadMesh("tet:5"), {"", "curl-curl", {}, {}, {"none"}});
  const auto with = [&](const std::function<double(int, int, double)>& change) {
    HostProblem problem = clean;
    problem.A = changed(clean.A, change);
    return problem;
  };
  const HostProblem skewed =
      with([](int i, int j, double value) { return i == 300 && j > i ? 1.001 * value : value; });
  EXPECT_TRUE(isRefused(skewed, {"not symmetric", "GMRES"}));
  EXPECT_LE(solved(skewed, randomRightSide(skewed.A),
                   Teuchos::ParameterList().set("problem: symmetric", false), {"gmres"})
                .residual,
            1e-8);
  EXPECT_TRUE(isRefused(with([](int i, int j, double value) { return j > i ? 0 : value; }),
                        {"not symmetric", "both triangles"}));
  EXPECT_TRUE(refuses(
      [&] {
        solved(with([](int i, int j, double value) { return j < i ? 0 : value; }), randomRightSide(clean.A),
               {}, {"gmres"});
      },
      {"both triangles"}));
  EXPECT_TRUE(isRefused(with([](int i, int j, double value) { return i == 7 && j == 7 ? -value : value; }),
                        {"negative diagonal", "row 7"}));
  EXPECT_TRUE(isRefused(with([](int i, int j, double value) { return i == 800 && j < i ? NAN : value; }),
                        {"NaN", "row 800"}));
  EXPECT_EQ(diagnosisOf(with([](int i, int j, double value) {
              return j > i ? static_cast<float>(value) : value;
            })).isSymmetric,
            true);
}

TEST(WrongSystems, AGradientOrCoordinatesThatDoNotBelong) {
  for (const char* system : {"curl-curl", "grad-div"}) {
    for (const char* mesh : {"conductor:8", "hex:8"}) {
      const HostProblem clean = problemOf(loadMesh(mesh), {"", system});
      HostProblem problem = clean;
      problem.derivatives.back() =
          product(shuffledSigns(clean.A.rows, 1, true, false), clean.derivatives.back());
      EXPECT_TRUE(isRefused(problem, {"does not belong to A", "Number its rows"})) << system << mesh;
      problem.derivatives.back() =
          product(shuffledSigns(clean.A.rows, 1, false, true), clean.derivatives.back());
      EXPECT_TRUE(isRefused(problem, {"does not belong to A", "Orient its rows"})) << system << mesh;
    }
  }
  HostProblem problem = problemOf(loadMesh("tet:3"));
  problem.degree = {};
  problem.coordinates = Table(5, 3);
  EXPECT_TRUE(isRefused(problem, {"Coordinates has 5 rows", "64 nodes"}));
  problem.coordinates = {};
  HostProblem swapped = problem;
  swapped.derivatives[0] = meshProblem({"tet:3"}).derivatives[1];
  EXPECT_TRUE(isRefused(swapped, {"no gradient", "curl"}));
  problem.derivatives[0] = transposed(problem.derivatives[0]);
  EXPECT_TRUE(isRefused(problem, {"transposed"}));
}

TEST(WrongSystems, ADerivativeWhoseRowsAreShifted) {
  for (const auto& [mesh, system] :
       {std::pair{"conductor:14", "curl-curl"}, {"square:40", "curl-curl"}, {"conductor:12", "grad-div"}}) {
    const HostProblem clean = problemOf(loadMesh(mesh), {"", system});
    const int rows = clean.A.rows;
    for (const int shift : {1, 7, 100, 333, 1000}) {
      std::vector<Triplet> entries(rows);
      for (int i = 0; i < rows; ++i) entries[i] = {(i + shift) % rows, i, 1.0};
      HostProblem problem = clean;
      problem.derivatives.back() = product(fromTriplets(rows, rows, entries), clean.derivatives.back());
      EXPECT_TRUE(isRefused(problem, {"does not belong to A", "Number its rows"})) << mesh << ", " << shift;
    }
  }
}

TEST(WrongSystems, AMassMatrixThatCouplesOnlyParallelEdgesIsNotOne) {
  for (const char* mesh : {"quad:18", "hex:8"})
    expectSolved(mesh, problemOf(loadMesh(mesh), {"", "curl-curl", {"0"}}));
}

TEST(WrongSystems, ARealFormThatIsNone) {
  const HostProblem host = problemOf(loadMesh("quad:4"));
  EXPECT_TRUE(refuses(
      [&] { solved(host, randomRightSide(host.A), Teuchos::ParameterList().set("problem: complex", true)); },
      {"problem: complex", "2 j + 1"}));
}

TEST(WrongSystems, ARightSideOutsideTheRangeIsRefusedOrProjected) {
  const std::vector<HostProblem> singular = {
      problemOf(loadMesh("conductor:7"), {"", "curl-curl", {}, {"air=0"}}),
      problemOf(loadMesh("holes:5"), {"", "curl-curl", {}, {"0"}, {"none"}}),
      problemOf(loadMesh("tet:5"), {"", "grad-div", {}, {"0"}}),
      problemOf(loadMesh("tri:20"), {"", "div-grad", {}, {"0"}, {"none"}}),
      problemOf(loadMesh("conductor:6"), {"", "curl-curl", {}, {"0"}, {}, 0, {}, 0, {"conductor=5"}})};
  for (const HostProblem& host : singular) {
    SCOPED_TRACE(host.A.rows);
    const Problem problem = distribute(host, world());
    const Table consistent = randomRightSide(host);
    const Table given = randomTable(consistent.rows, 1, 5);
    const auto b = distribute(given, problem.A->getRowMap());
    EXPECT_TRUE(refuses([&] { checkRightSide(problem.A, problem.parameters(), *b); },
                        {"outside the range", "projectRightSide"}));
    EXPECT_GT(projectRightSide(problem.A, problem.parameters(), *b), 0.01);
    const Table projected = everywhere(*b);
    EXPECT_LE(solved(host, projected, {}, {host.isComplex() ? "gmres" : "cg"}).residual, 1e-8);
    // What was taken away is orthogonal to the range.
    EXPECT_NEAR(innerProduct(given, consistent), innerProduct(projected, consistent),
                1e-8 * std::sqrt(innerProduct(given, given) * innerProduct(consistent, consistent)));
    EXPECT_NO_THROW(
        checkRightSide(problem.A, problem.parameters(), *distribute(consistent, problem.A->getRowMap())));
  }
}

TEST(WrongSystems, TheDiagnosisFindsWhereTheMassVanishes) {
  Mesh mesh = loadMesh("hex:6");
  for (int c = 0; c < mesh.cells.size(); ++c) mesh.cells.groups[c] = c % 6 < 3 ? 0 : 1;
  const HostProblem host = meshProblem(mesh, {"", "curl-curl", {}, {"2=0"}});
  const Diagnosis diagnosis = diagnosisOf(host, randomRightSide(host.A));
  EXPECT_TRUE(diagnosis.problems.empty());
  EXPECT_EQ(diagnosis.cells, (std::vector<long long>{343, 882, 756, 216}));
  EXPECT_EQ(diagnosis.constrainedRows, 882 - 3 * 6 * 25);
  EXPECT_EQ(diagnosis.masslessPotentials, 2 * 25);
  EXPECT_EQ(diagnosis.masslessBounds.at(0), std::pair(4.0 / 6, 5.0 / 6));
  EXPECT_TRUE(diagnosis.isSymmetric == true && diagnosis.derivativesFormComplex == true &&
              diagnosis.derivativesFit == true);
  EXPECT_LE(diagnosis.rightSideInKernel.value_or(1), 1e-10);
  EXPECT_EQ(diagnosisOf(host, randomTable(host.A.rows, 1, 1)).problems.size(), 1);
}

}  // namespace KForm::Testing
