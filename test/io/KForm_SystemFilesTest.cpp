// What the writers that Debian has cannot make, and what only a file's contents show.

#include <cstring>

#include "io/KForm_MatrixFiles.hpp"
#include "io/KForm_Plausibility.hpp"
#include "mesh/KForm_Gallery.hpp"
#include "support/KForm_Expectations.hpp"

namespace KForm::Testing {

TEST(SystemFiles, AnIJVectorHasSeveralComponents) {
  const ScratchFolder folder;
  folder.write("v.00001", "2 2\n2 0 1 1\n2 3.0 13.0\n");
  EXPECT_TRUE(areClose(readTable(folder.write("v.00000", "0 1\n2 0 2 1\n0 1.0 11.0\n1 2.0 12.0\n"), 3),
                       tableOf({{1, 11}, {2, 12}, {3, 13}}), 0));
}

TEST(SystemFiles, PetscWritesSinglePrecision) {
  const ScratchFolder folder;
  const Table values = randomTable(100, 2, 1);
  for (const int parts : {1, 2}) {
    std::vector<std::uint32_t> words = {1211214, 100};
    for (int v = 0; v < 100 * parts; ++v) {
      const auto value = static_cast<float>(values(v / parts, v % parts));
      std::memcpy(&words.emplace_back(), &value, sizeof(value));
    }
    std::string bytes;
    for (const std::uint32_t word : words) {
      for (const int shift : {24, 16, 8, 0}) bytes += static_cast<char>(word >> shift);
    }
    const auto read = readComplexTable(folder.write("v", bytes), 100);
    EXPECT_EQ(read.imaginary.columns, parts - 1);
    for (int i = 0; i < 100; ++i) {
      EXPECT_NEAR(read.real(i, 0), values(i, 0), 1e-7);
      if (read.imaginary.columns > 0) {
        EXPECT_NEAR(read.imaginary(i, 0), values(i, 1), 1e-7);
      }
    }
  }
}

TEST(SystemFiles, CoordinatesInTheOrderOfRanksDoNotFit) {
  for (const char* mesh : {"tet:8", "hex:9", "conductor:6", "square:20", "torus:12"}) {
    const HostProblem problem = meshProblem({mesh});
    const Table& points = problem.coordinates;
    EXPECT_TRUE(coordinatesFit(problem.derivatives[0], points)) << mesh;
    // Two ranks own the even and the odd nodes.
    Table byRank = points;
    for (int i = 0; i < points.rows; ++i) {
      for (int axis = 0; axis < points.columns; ++axis)
        byRank(i / 2 + i % 2 * ((points.rows + 1) / 2), axis) = points(i, axis);
    }
    EXPECT_FALSE(coordinatesFit(problem.derivatives[0], byRank)) << mesh;
  }
}

}  // namespace KForm::Testing
