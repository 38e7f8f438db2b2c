#include <Xpetra_TpetraMultiVector.hpp>

#include "support/KForm_OnRanks.hpp"
#include "support/KForm_Xpetra.hpp"

namespace KForm::Testing {
namespace {

using Teuchos::ParameterList;

testing::AssertionResult givesTheDefault(const Problem& problem, const ParameterList& parameters) {
  return areClose(everywhere(*createPreconditioner(problem.A, parameters)),
                  everywhere(*createPreconditioner(problem.A, problem.parameters())), 1e-13);
}

}  // namespace

TEST(UserData, RefMaxwellsAndMaxwell1sIsTakenAsItIs) {
  const Problem problem = distribute(meshProblem({"tet:3"}), world());
  ParameterList data;
  data.set("D0", forXpetra(problem.derivatives[0])).set("Coordinates", Xpetra::toXpetra(problem.coordinates));
  data.set("Nullspace", Teuchos::RCP<XpetraVectors>()).set("M0inv", Teuchos::RCP<XpetraMatrix>());
  for (const char* name : {"M1", "Ms", "Kn"}) data.set(name, forXpetra(problem.A));
  EXPECT_TRUE(givesTheDefault(problem, data));
  EXPECT_TRUE(givesTheDefault(problem, ParameterList().set("user data", data)));
  EXPECT_EQ(createPreconditioner(problem.A, data)->summary().notes,
            (std::vector<std::string>{"M1 is unused.", "Ms is unused.", "Kn is unused."}));
  data.set("Dk_1", problem.derivatives[0]).set("Dk_2", Teuchos::RCP<XpetraMatrix>());
  EXPECT_TRUE(givesTheDefault(problem, data));
  data.remove("D0");
  EXPECT_TRUE(givesTheDefault(problem, data));
}

TEST(UserData, RefMaxwellCountsTheDerivativesOfFacesDownwards) {
  const Problem problem = distribute(meshProblem({"tet:3", "grad-div"}), world());
  for (const auto& names : {std::vector{"Dk_2"}, std::vector{"D0"}, std::vector{"D0", "Dk_2"}}) {
    auto data = ParameterList().set("Dk_1", problem.derivatives[1]).set("Coordinates", problem.coordinates);
    for (const char* name : names) data.set(name, problem.derivatives[0]);
    EXPECT_TRUE(givesTheDefault(problem, data)) << names.size() << names.front();
  }
}

TEST(UserData, WhatIsAmbiguousOrMissingIsNamed) {
  const Problem problem = distribute(meshProblem({"tet:3"}), world());
  const auto D0 = problem.derivatives[0];
  const auto refusesList = [&](const ParameterList& list, const std::vector<std::string>& phrases) {
    return refuses([&] { createPreconditioner(problem.A, list); }, phrases);
  };
  EXPECT_TRUE(refusesList(problem.parameters().set("D0", D0), {"D0 stands both", "once"}));
  EXPECT_TRUE(refusesList(problem.parameters().set("refmaxwell: mode", "additive"), {"is MueLu's", "leave"}));
  EXPECT_TRUE(refusesList(ParameterList().set("D0", Teuchos::RCP<CrsMatrix>()), {"\"D0\"", "null"}));
  EXPECT_TRUE(refusesList(ParameterList().set("Dk_2", D0), {"Dk_2 but not Dk_1"}));
  EXPECT_TRUE(refusesList(ParameterList().set("D0", D0).set("D2", D0), {"D2 but not D1"}));
  EXPECT_TRUE(refusesList(ParameterList().set("D1", D0).set("Dk_1", D0), {"both D1 and Dk_1"}));
}

}  // namespace KForm::Testing
