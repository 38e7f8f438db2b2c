#include <gtest/gtest.h>

#include <numeric>

#include "linalg/KForm_Graphs.hpp"
#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {

TEST(Graphs, ComponentsHaveTheLabelOfTheirLowestColumn) {
  std::mt19937 generator(2);
  for (int trial = 0; trial < 20; ++trial) {
    const int columns = randomBetween(1, 80, generator);
    const HostMatrix links =
        withoutZeros(randomMatrix(randomBetween(1, columns, generator), columns, 2, generator));
    Table expected(columns, 1);
    std::iota(expected.values.begin(), expected.values.end(), 0);
    for (int sweep = 0; sweep < columns; ++sweep) {
      for (int i = 0; i < links.rows; ++i) {
        double lowest = columns;
        for (auto e = links.offsets[i]; e < links.offsets[i + 1]; ++e)
          lowest = std::min(lowest, expected(links.indices[e], 0));
        for (auto e = links.offsets[i]; e < links.offsets[i + 1]; ++e) expected(links.indices[e], 0) = lowest;
      }
    }
    const MapPtr rows = randomRanges(links.rows, generator);
    const MapPtr nodes = randomRanges(columns, generator);
    EXPECT_EQ(everywhere(Field{1, componentLabels(matrixOn(links, rows, nodes))}, nodes).values,
              expected.values);
  }
}

}  // namespace KForm::Testing
