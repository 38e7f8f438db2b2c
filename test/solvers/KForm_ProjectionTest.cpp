#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {
namespace {

struct Eigenproblem {
  HostProblem stiffness;
  HostMatrix mass;
  Problem problem;
  Teuchos::RCP<CrsMatrix> M;

  Eigenproblem(const std::string& mesh, const std::string& system, const std::string& boundary)
      : stiffness(meshProblem({mesh, system, {}, {"0"}, {boundary}})),
        mass(meshProblem({mesh, system, {"0"}, {}, {boundary}}).A),
        problem(distribute(stiffness, world())),
        M(distribute(mass, problem.A->getRowMap(), problem.A->getRowMap())) {}
};

}  // namespace

TEST(DivergenceFreeProjection, RemovesTheKernelAndNothingElse) {
  for (const auto& [system, boundary] :
       {std::pair("curl-curl", "all"), {"curl-curl", "none"}, {"grad-div", "none"}}) {
    const Eigenproblem given("tet:5", system, boundary);
    const HostMatrix& K = given.stiffness.A;
    const auto P = createDivergenceFreeProjection(given.problem.A, given.M, given.problem.parameters());
    const Table x = randomTable(K.rows, 2, 1);
    const Table projected = appliedTo(*P, x);
    EXPECT_FALSE(areClose(projected, x, 0.1));
    EXPECT_TRUE(areClose(product(K, projected), product(K, x), 1e-12)) << system << boundary;
    EXPECT_TRUE(areClose(appliedTo(*P, projected), projected, 1e-9)) << system << boundary;
    // On a cube, M x is in the range of K exactly if x is orthogonal to all the potentials.
    const auto load = distribute(product(given.mass, projected), given.problem.A->getRowMap());
    EXPECT_LT(projectRightSide(given.problem.A, given.problem.parameters(), *load), 1e-9)
        << system << boundary;
  }
}

TEST(DivergenceFreeProjection, RefusesWhatItCannotProject) {
  const Eigenproblem given("tet:3", "curl-curl", "all");
  const auto& K = given.problem.A;
  const auto parameters = given.problem.parameters();
  EXPECT_TRUE(refuses([&] { createDivergenceFreeProjection(given.M, K, parameters); },
                      {"null space of K", "without a mass"}));
  EXPECT_TRUE(refuses([&] { createDivergenceFreeProjection(K, given.M, {}); }, {"edges or faces", "D0"}));
  EXPECT_TRUE(refuses([&] { createDivergenceFreeProjection(K, Teuchos::null, parameters); }, {"M is null"}));
  EXPECT_TRUE(refuses([&] { createDivergenceFreeProjection(K, given.problem.derivatives[0], parameters); },
                      {"M is ", "a row and a column"}));
  EXPECT_TRUE(
      refuses([&] { createDivergenceFreeProjection(K, given.M, parameters, 0); }, {"between 0 and 1"}));
}

}  // namespace KForm::Testing
