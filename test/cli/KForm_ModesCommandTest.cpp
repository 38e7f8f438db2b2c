#include "cli/KForm_Program.hpp"
#include "io/KForm_MatrixFiles.hpp"

namespace KForm::Testing {
namespace {

/// Of the unit cube of n hexahedra a side, for the mode with the given half waves along the axes.
double eigenvalueOnCube(int n, const std::array<int, 3>& halfWaves) {
  double sum = 0;
  for (const int count : halfWaves) {
    const double cosine = std::cos(count * M_PI / n);
    sum += 6.0 * n * n * (1 - cosine) / (2 + cosine);
  }
  return sum;
}

}  // namespace

using ModesCommand = Program;

TEST_F(ModesCommand, FindsACubesModesFromAMeshAndFromFiles) {
  json("assemble --mesh hex:6 --mass 0 --output K");
  json("assemble --mesh hex:6 --stiffness 0 --output M");
  const std::string files =
      "--matrix K/A.mtx --mass-matrix M/A.mtx --gradient K/D0.mtx --coordinates K/coords.mtx";
  for (const auto& [system, ranks] : {std::pair<std::string, int>("--mesh hex:6", 3), {files, 1}}) {
    const auto report = json("modes --count 4 --output out " + system, ranks);
    EXPECT_TRUE(report["converged"].get<bool>());
    EXPECT_EQ(report["static_fields"], 0);
    const Table X = readTable(folder.path("out/modes.mtx"), report["rows"].get<int>());
    const Table values = readTable(folder.path("out/values.mtx"), 4);
    const Table KX = product(readMatrix(folder.path("K/A.mtx")), X);
    Table MX = product(readMatrix(folder.path("M/A.mtx")), X);
    for (int j = 0; j < 4; ++j) {
      EXPECT_NEAR(report["values"][j].get<double>(), eigenvalueOnCube(6, {1, 1, j / 3}), 1e-7);
      for (int i = 0; i < MX.rows; ++i) MX(i, j) *= values(j, 0);
    }
    EXPECT_TRUE(areClose(KX, MX, 1e-4));
    EXPECT_EQ(folder.read("out/modes.vtu").find("mode_4") != std::string::npos, system != files);
  }
}

TEST_F(ModesCommand, TakesATargetAndMaterials) {
  const auto report = json("modes --mesh hex:6 --mass 4 --count 1 --target 8");
  EXPECT_NEAR(report["values"][0].get<double>(), eigenvalueOnCube(6, {1, 1, 1}) / 4, 1e-7);
  EXPECT_NEAR(json("modes --mesh tri:4 --order 3 --count 1")["values"][0].get<double>(), M_PI * M_PI, 1e-4);
}

TEST_F(ModesCommand, SaysWhatIsWrong) {
  const Result cut = run("modes --mesh hex:6 --max-iterations 2");
  EXPECT_EQ(cut.status, 1);
  EXPECT_NE(cut.out.find("Raise --max-iterations"), std::string::npos) << cut.out;
  json("assemble --mesh hex:4 --output A");
  EXPECT_TRUE(rejects("modes", {"needs a system"}));
  EXPECT_TRUE(rejects("modes --matrix A/A.mtx", {"--mass-matrix"}));
  EXPECT_TRUE(rejects("modes --matrix A/A.mtx --mass-matrix A/A.mtx --gradient A/D0.mtx --output out",
                      {"without a mass term", "K is from A/A.mtx"}));
  EXPECT_TRUE(rejects("modes --mesh hex:2 --count 50", {"Lower --count"}));
  EXPECT_TRUE(rejects("modes --mesh hex:2 --system laplacian", {"no mass matrix"}));
}

}  // namespace KForm::Testing
