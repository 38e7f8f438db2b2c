#include "base/KForm_Text.hpp"
#include "cli/KForm_Program.hpp"
#include "io/KForm_HostProblem.hpp"
#include "io/KForm_MatrixFiles.hpp"
#include "io/KForm_MatrixMarket.hpp"
#include "mesh/KForm_Gallery.hpp"
#include "support/KForm_SecondKind.hpp"

namespace KForm::Testing {

class UsersSystems : public Program {
 protected:
  const std::string files = " --matrix A.mtx --gradient D0.mtx --coordinates coords.mtx";

  void writeOnes(int rows) const {
    std::string ones;
    for (int i = 0; i < rows; ++i) ones += std::to_string(1 + i % 3) + "\n";
    folder.write("ones.txt", ones);
  }
};

TEST_F(UsersSystems, ComplexFilesGiveAComplexSolution) {
  run("assemble --mesh conductor:6 --mass 0 --imaginary-mass conductor=100 --output .");
  const FileMatrix A = readComplexMatrix(folder.path("A.mtx"));
  const Table b = interleaved(readComplexTable(folder.path("b.mtx"), A.real.rows));
  const auto solution = [&] { return interleaved(readComplexTable(folder.path("x.mtx"), A.real.rows)); };
  for (const int ranks : {1, 3}) {
    const auto report = json("solve --rhs b.mtx --output x.mtx" + files, ranks);
    EXPECT_EQ(report["solver"], "cocg");
    EXPECT_EQ(report["rows"], A.real.rows);
    EXPECT_TRUE(areClose(product(realForm(A.real, A.imaginary), solution()), b, 1e-6));
  }
  EXPECT_TRUE(rejects("solve --solver cg" + files, {"complex", "gmres"}));
  run("assemble --mesh conductor:6 --output real");
  EXPECT_EQ(json("solve --matrix real/A.mtx --gradient D0.mtx --rhs b.mtx --output x.mtx")["solver"], "cg");
  EXPECT_TRUE(areClose(
      product(realForm(readMatrix(folder.path("real/A.mtx")), scaled(A.real, 0)), solution()), b, 1e-6));
}

TEST_F(UsersSystems, AWaveProblemGetsGmresHoweverItIsGiven) {
  run("assemble --mesh tet:6 --mass=-10 --output .");
  run("assemble --mesh tet:6 --mass 0 --output K");
  run("assemble --mesh tet:6 --stiffness 0 --mass=-10 --output M");
  for (const std::string& arguments :
       {files, files + " --preconditioner-matrix P.mtx",
        std::string(" --matrix K/A.mtx --matrix M/A.mtx --gradient D0.mtx --coordinates coords.mtx")}) {
    const auto report = json("solve" + arguments);
    EXPECT_EQ(report["solver"], "gmres");
    EXPECT_LE(report["iterations"], 13);
  }
  run("assemble --mesh tet:6 --mass=-800 --output M");
  EXPECT_TRUE(rejects("solve --matrix M/A.mtx", {"negative diagonal", "--preconditioner-matrix"}));
}

TEST_F(UsersSystems, ARightSideOutsideTheRangeIsRefusedOrProjected) {
  // The first kernel shows in the gradient. The second is the constant, which only a solve finds.
  for (const std::string system :
       {"--mesh conductor:6 --mass air=0", "--mesh tri:25 --system div-grad --mass 0 --dirichlet none"}) {
    writeOnes(json("check " + system)["rows"]);
    EXPECT_TRUE(rejects("solve --rhs ones.txt --output x.mtx " + system,
                        {"outside the range", "ones.txt", "--project-rhs"}, 3));
    EXPECT_EQ(json("solve --rhs ones.txt --project-rhs " + system)["converged"], true);
    const Result checked = run("check --json --rhs ones.txt " + system);
    EXPECT_EQ(checked.status, 2);
    EXPECT_GT(nlohmann::json::parse(checked.out)["rhs_in_kernel"], 0.01);
  }
}

TEST_F(UsersSystems, HighOrderFilesSolveWithTheirOrders) {
  run("assemble --mesh square:8 --order 3 --output .");
  EXPECT_LE(json("solve --orders orders.mtx" + files, 3)["iterations"], 7);
  EXPECT_TRUE(rejects("solve" + files, {"--orders, --embedding and --interpolation"}));
}

TEST_F(UsersSystems, FacesOfAHighOrderSolveWithTheInputsOfAds) {
  const HostProblem problem = secondKindFaces(meshProblem({"tet:4"}));
  std::string arguments;
  for (const auto& [option, matrix] : {std::pair("matrix", problem.A),
                                       {"gradient", problem.derivatives[0]},
                                       {"curl", problem.derivatives[1]},
                                       {"interpolation", problem.interpolation},
                                       {"face-interpolation", problem.faceInterpolation}}) {
    OutputFile file(folder.path(option));
    writeMatrixMarket(file, matrix);
    file.finish();
    file.name();
    file.publish();
    arguments += text(" --", option, " ", option);
  }
  EXPECT_LE(json("solve" + arguments, 3)["iterations"], 10);
  EXPECT_TRUE(rejects("solve --matrix matrix --face-interpolation face-interpolation", {"--curl gives D1"}));
}

TEST_F(UsersSystems, TheRanksGetTheSameRowsInEachRunWithoutCoordinates) {
  run("assemble --mesh tet:8 --output .");
  const auto firstResidual = [&] {
    return json("solve --matrix A.mtx --gradient D0.mtx", 3)["history"][1].get<double>();
  };
  const double expected = firstResidual();
  EXPECT_NEAR(firstResidual(), expected, 1e-6 * expected);
}

// Another job that ends would remove Open MPI's common folder under this one. Here that cannot even be made.
TEST_F(UsersSystems, WithoutALauncherTheProgramNeedsNoSessionFolder) {
  const Result result =
      shell("OMPI_MCA_orte_tmpdir_base=/dev/null/none '" KFORM_PROGRAM "' solve --mesh tet:3");
  EXPECT_EQ(result.status, 0) << result.err;
}

TEST_F(UsersSystems, ALimitCanBeRaised) {
  run("assemble --mesh tet:2 --output .");
  EXPECT_TRUE(rejects("check --max-file-size 1000" + files, {"A.mtx", "--max-file-size"}));
  EXPECT_EQ(json("check --max-file-size 1e6" + files)["ok"], true);
}

TEST_F(UsersSystems, AnOutputSurvivesAFullDiskAndAKill) {
  folder.write("A.mtx", "kept");
  const std::string assemble = "'" KFORM_PROGRAM "' assemble --mesh hex:32 --output .";
  const Result full = shell("ulimit -f 40000; " + assemble);
  EXPECT_EQ(full.status, 2);
  EXPECT_NE(full.err.find("Cannot write"), std::string::npos) << full.err;
  // The kill comes as soon as the program has a file open in this folder.
  const Result killed = shell(
      assemble +
      " & while ! ls -l /proc/$!/fd | grep -q \"$PWD/\"; do kill -0 $! || exit; done; kill -9 $!; wait $!");
  EXPECT_EQ(killed.status, 128 + 9);
  EXPECT_EQ(folder.names(), std::vector<std::string>{"A.mtx"});
  EXPECT_EQ(folder.read("A.mtx"), "kept");
}

TEST_F(UsersSystems, ADeviceSolvesFromItsFilesWithAComplexPreconditionerMatrixToo) {
  run("assemble --mesh waveguide:5 --output .");
  run("assemble --mesh waveguide:5 --mass 63253,post=253012 --output shifted");
  const int iterations = json("solve --mesh waveguide:5")["iterations"];
  EXPECT_EQ(json("solve --rhs b.mtx --preconditioner-matrix P.mtx" + files)["iterations"], iterations);
  EXPECT_LE(json("solve --rhs b.mtx --preconditioner-matrix shifted/A.mtx" + files)["iterations"],
            iterations * 6 / 5);
}

TEST_F(UsersSystems, AGuessAHistoryAndAPictureOfTheField) {
  const auto first = json("solve --mesh plate:8 --output x.mtx --history history.csv --vtu field.vtu", 3);
  const std::string history = folder.read("history.csv");
  EXPECT_EQ(history.rfind("iteration,residual\n0,1\n1,", 0), 0);
  EXPECT_EQ(std::count(history.begin(), history.end(), '\n'), first["history"].size() + 1);
  for (const char* name : {"field_real", "field_imaginary", "derivative_real", "derivative_imaginary"})
    EXPECT_NE(folder.read("field.vtu").find(name), std::string::npos) << name;
  EXPECT_EQ(json("solve --mesh plate:8 --guess x.mtx --relative-to rhs --tolerance 1e-7")["iterations"], 0);
  EXPECT_GT(json("solve --mesh plate:8 --solver gmres --restart 2")["iterations"],
            json("solve --mesh plate:8 --solver gmres")["iterations"]);
  EXPECT_TRUE(rejects("solve --mesh tet:3 --guess x.mtx", {"x.mtx has", "the guess"}));
  EXPECT_TRUE(rejects("solve --matrix x.mtx --vtu other.vtu", {"--vtu", "--mesh"}));
}

}  // namespace KForm::Testing
