#include "cli/KForm_Program.hpp"

namespace KForm::Testing {

using DeviceFiles = Program;

TEST_F(DeviceFiles, TheAntennaSolvesFromItsFilesAsFromItsMesh) {
  run("assemble --mesh antenna:5 --output .");
  const auto fromFiles =
      json("solve --matrix A.mtx --wave-mass W.mtx --gradient D0.mtx --coordinates coords.mtx --rhs b.mtx");
  const auto fromMesh = json("solve --mesh antenna:5");
  EXPECT_EQ(fromMesh["converged"], true);
  EXPECT_EQ(fromFiles["history"], fromMesh["history"]);
}

}  // namespace KForm::Testing
