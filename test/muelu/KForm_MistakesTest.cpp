// Mistakes that only some ranks make. Each must end in the same error on all, within the test's time limit.

#include "KForm_HybridSmoother.hpp"
#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {

class Mistakes : public testing::Test {
 protected:
  using Use = std::function<void(const Teuchos::ParameterList&)>;

  /// The ways to hand parameters to KForm.
  std::vector<Use> uses() const {
    return {[this](const auto& list) { createPreconditioner(problem.A, list); },
            [this](const auto& list) { createSolver(problem.A, list); }};
  }

  const Problem problem = distribute(meshProblem({"tet:3"}), world());
  const bool isLast = world()->getRank() + 1 == world()->getSize();
  const bool hasOthers = world()->getSize() > 1;
};

TEST_F(Mistakes, ABadParameterOnOneRank) {
  for (const Use& use : uses()) {
    auto misspelt = problem.parameters();
    if (isLast) misspelt.set("metod", "csa");
    EXPECT_TRUE(refuses([&] { use(misspelt); }, {"metod"}));
    const auto differing = problem.parameters().set("max levels", isLast ? 2 : 3);
    EXPECT_TRUE(!hasOthers || refuses([&] { use(differing); }, {"max levels", "all ranks"}));
  }
  auto list = problem.parameters();
  if (isLast) list.set("metod", "csa");
  EXPECT_TRUE(refuses([&] { createHybridSmoother(problem.A, list); }, {"metod"}));
}

TEST_F(Mistakes, CoordinatesThatSomeRanksLack) {
  for (const Use& use : uses()) {
    auto list = problem.parameters();
    if (isLast) list.sublist("user data").remove("Coordinates");
    EXPECT_TRUE(!hasOthers || refuses([&] { use(list); }, {"Coordinates", "all ranks"}));
    list.sublist("user data")
        .set("Coordinates", Teuchos::rcp(new MultiVector(problem.coordinates->getMap(), 0)));
    EXPECT_TRUE(refuses([&] { use(list); }, {"Coordinates", "no columns"}));
  }
}

TEST_F(Mistakes, VectorsThatDoNotFit) {
  const MapPtr rows = problem.A->getRowMap();
  const auto own = static_cast<std::size_t>(localSize(*rows));
  const MapPtr longer = Teuchos::rcp(new Map(globalSize(*rows) + 1, own + (isLast ? 1 : 0), 0, world()));
  const MapPtr shifted = Teuchos::rcp(new Map(globalSize(*rows), own, 1, world()));
  const auto preconditioner = createPreconditioner(problem.A, problem.parameters());
  const auto solver = createSolver(problem.A, problem.parameters());
  MultiVector right(rows, 1);
  MultiVector result(rows, 1);
  right.putScalar(1);
  preconditioner->apply(right, result);
  std::vector<MultiVector> mistakes = {{longer, 1}, {shifted, 1}, {rows, 0}, {rows, isLast ? 2U : 3U}};
  for (MultiVector& wrong : mistakes) {
    EXPECT_TRUE(refuses([&] { preconditioner->apply(wrong, result); }, {"do not fit"}));
    EXPECT_TRUE(refuses([&] { preconditioner->apply(right, wrong); }, {"do not fit"}));
    EXPECT_TRUE(refuses([&] { solver->solve(wrong, result); }, {"do not fit"}));
    EXPECT_TRUE(refuses([&] { solver->solve(right, wrong); }, {"do not fit"}));
  }
  EXPECT_TRUE(refuses([&] { solver->solve(mistakes[2], mistakes[2]); }, {"at least one"}));
  EXPECT_TRUE(solver->solve(right, result).converged);
}

}  // namespace KForm::Testing
