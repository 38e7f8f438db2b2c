// Settings and files from MueLu mean here what they mean there.

#include <Xpetra_IO.hpp>
#include <Xpetra_TpetraMultiVector.hpp>

#include "io/KForm_MatrixFiles.hpp"
#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {

class MueLusNames : public testing::Test {
 protected:
  using List = Teuchos::ParameterList;

  Table cycleWith(List list) const {
    return everywhere(*createPreconditioner(problem.A, problem.parameters(list.set("coarse: max size", 50))));
  }

  static List smoother(const std::string& type, const List& parameters = {}) {
    return List().set("smoother: type", type).set("smoother: params", parameters);
  }

  const Problem problem = distribute(meshProblem({"tet:3"}), world());
};

TEST_F(MueLusNames, RelaxationIsSymmetricGaussSeidel) {
  EXPECT_TRUE(areClose(
      cycleWith(smoother("RELAXATION")),
      cycleWith(smoother("RELAXATION", List().set("relaxation: type", "Symmetric Gauss-Seidel"))), 1e-13));
}

TEST_F(MueLusNames, UnderscoresStandForBlanks) {
  const List blocks =
      List().set("partitioner: local parts", 1).set("relaxation: type", "Symmetric Gauss-Seidel");
  EXPECT_TRUE(areClose(cycleWith(smoother("DENSE_BLOCK_RELAXATION", blocks)),
                       cycleWith(smoother("DENSE BLOCK RELAXATION", blocks)), 1e-13));
}

TEST_F(MueLusNames, HiptmairIsTheHybridSmoother) {
  const List sweeps = List().set("relaxation: type", "Symmetric Gauss-Seidel").set("relaxation: sweeps", 2);
  List hiptmair;
  for (const std::string number : {"1", "2"})
    hiptmair.set("hiptmair: smoother type " + number, "RELAXATION")
        .set("hiptmair: smoother list " + number, sweeps);
  List own = smoother("RELAXATION", sweeps).set("method", "csa").set("hybrid: form", "full");
  own.set("potential smoother: type", "RELAXATION").set("potential smoother: params", sweeps);
  EXPECT_TRUE(
      areClose(cycleWith(smoother("HIPTMAIR", hiptmair).set("method", "csa")), cycleWith(own), 1e-13));
  EXPECT_TRUE(solves(meshProblem({"tet:6"}), smoother("HIPTMAIR")));
}

TEST_F(MueLusNames, Maxwell1sInputsAreAccepted) {
  const auto cycleWithFields = [&](const char* name) {
    const auto fields = Teuchos::rcp(new MultiVector(problem.A->getRowMap(), 3));
    problem.derivatives[0]->apply(*problem.coordinates, *fields);
    const List data = List()
                          .set("D0", problem.derivatives[0])
                          .set(name, fields)
                          .set("CurlCurl", problem.A)
                          .set("Material", problem.coordinates);
    return everywhere(
        *createPreconditioner(problem.A, List().set("user data", data).set("coarse: max size", 50)));
  };
  EXPECT_TRUE(areClose(cycleWithFields("Nullspace11"), cycleWithFields("Nullspace"), 1e-13));
}

TEST_F(MueLusNames, ADenseSmootherOnALargeLevelIsRefused) {
  const Problem large = distribute(meshProblem({"quad:190", "div-grad"}), world());
  EXPECT_TRUE(refuses([&] { createPreconditioner(large.A, large.parameters(smoother("DENSE"))); },
                      {"DENSE", "GB", "sparse smoother"}));
}

TEST_F(MueLusNames, XpetrasVectorsAreSortedByTheirMapFile) {
  const ScratchFolder folder;
  const auto before = std::filesystem::current_path();
  std::filesystem::current_path(folder.path(""));  // Xpetra puts "map_" before the whole path.
  std::mt19937 generator(1);
  const Table points = randomTable(40, 3, 1);
  Xpetra::IO<Scalar, LocalOrdinal, GlobalOrdinal, Node>::Write(
      "coords.m", *Xpetra::toXpetra(distribute(points, randomOwners(points.rows, generator))));
  std::filesystem::current_path(before);
  if (world()->getRank() == 0) {
    EXPECT_TRUE(areClose(readTable(folder.path("coords.m"), points.rows), points, 1e-14));
  }
}

}  // namespace KForm::Testing
