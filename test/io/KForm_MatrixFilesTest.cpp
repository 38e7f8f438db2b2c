#include <rapidcheck.h>

#include "io/KForm_MatrixFiles.hpp"
#include "io/KForm_MatrixMarket.hpp"
#include "support/KForm_Expectations.hpp"

namespace KForm::Testing {
namespace {

Table parsedMatrix(const std::string& contents) {
  const ScratchFolder folder;
  return dense(readMatrix(folder.write("A.any", contents)));
}

std::string market(const std::string& rest) { return "%%MatrixMarket matrix " + rest; }

}  // namespace

TEST(MatrixMarket, ReadsBackExactlyWhatWasWritten) {
  const ScratchFolder folder;
  EXPECT_TRUE(
      rc::check([&](const std::vector<std::tuple<std::uint8_t, std::uint8_t, double, std::int8_t>>& entries) {
        std::vector<Triplet> triplets;
        triplets.reserve(entries.size());
        for (const auto& [i, j, value, exponent] : entries)
          triplets.push_back({i, j, std::ldexp(value, 7 * exponent)});
        const HostMatrix A = fromTriplets(256, 300, triplets);
        OutputFiles files;
        writeMatrixMarket(files.add(folder.path("A")), A);
        files.publish();
        const HostMatrix B = readMatrix(folder.path("A"));
        RC_ASSERT(B.columns == 300 && A.offsets == B.offsets && A.indices == B.indices &&
                  A.values == B.values);
      }));
}

TEST(MatrixMarket, EveryFormGivesTheSameMatrix) {
  const Table expected = tableOf({{2, -1}, {-1, 3}});
  for (const std::string& contents :
       {market("coordinate real general\n2 2 4\n1 1 2\n1 2 -1\n2 1 -1\n2 2 3\n"),
        market("coordinate integer symmetric\n% a comment\n\n2 2 3\n1 1 2\n2 1 -1\n2 2 3"),
        market("coordinate real symmetric\n2 2 4\n1 1 1\n1 1 1\n1 2 -1\n2 2 3\n"),
        market("ARRAY Real General\r\n2 2\r\n2.0D0\r\n-1\r\n-1e0\r\n+3\r\n"),
        "\xEF\xBB\xBF" + market("array real symmetric\n2 2\n2\n-1\n3\n")}) {
    EXPECT_TRUE(areClose(parsedMatrix(contents), expected, 0)) << contents;
  }
  EXPECT_TRUE(
      areClose(parsedMatrix(market("coordinate pattern general\n1 2 1\n1 2\n")), tableOf({{0, 1}}), 0));
  EXPECT_TRUE(
      areClose(parsedMatrix(market("array real skew-symmetric\n2 2\n5\n")), tableOf({{0, -5}, {5, 0}}), 0));
}

TEST(MatrixMarket, NamesTheLineAndTheFault) {
  const std::string head = market("coordinate real general\n");
  const std::vector<std::pair<std::string, std::vector<std::string>>> cases = {
      {head + "2 2 1\n3 1 1.0\n", {"A.any, line 3", "row index is 3, outside 1 to 2"}},
      {head + "2 2 1\n1 1 nan\n", {"line 3", "not finite"}},
      {head + "2 2 1\n1 1 1,5\n", {"line 3", "decimal point"}},
      {head + "2 2 2\n1 1\n2 2 1.00000\n", {"line 3", "ends before the value"}},
      {head + "2 2 1\n1 1 1\n2 2 1\n", {"line 4", "more entries"}},
      {head + "2 2 2\n1 1 1.0000000000\n", {"cut short"}},
      {head + "2 2 99999999999\n1 1 1\n", {"promises 99,999,999,999 entries"}},
      {market("coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1\n"), {"both sides"}},
      {"<html>\n", {"neither Matrix Market nor hypre"}},
      {"", {"empty"}}};
  for (const auto& item : cases) EXPECT_TRUE(refuses([&] { parsedMatrix(item.first); }, item.second));
}

TEST(HypreIJ, JoinsPartsFromAnyBase) {
  const ScratchFolder folder;
  folder.write("A.00000", "1 2 1 1\n1 1 4.0\n2 2 5.0\n");
  folder.write("A.00001", "3 2 2 1\n");
  folder.write("A.00002", "3 3 2 2\n3 1 6.0\n");
  folder.write("b.00000", "0 0\n0 7\n");
  folder.write("b.00001", "1 2\n2 9\n1 8\n");
  for (const char* name : {"A", "A.00000", "A.00002"}) {
    EXPECT_TRUE(areClose(dense(readMatrix(folder.path(name))), tableOf({{4, 0}, {0, 5}, {6, 0}}), 0));
  }
  EXPECT_TRUE(areClose(readTable(folder.path("b"), 3), tableOf({{7}, {8}, {9}}), 0));
}

TEST(HypreIJ, NoticesAMissingPart) {
  const ScratchFolder folder;
  folder.write("A.00000", "0 0 0 0\n0 0 1\n0 1 1\n");
  EXPECT_TRUE(refuses([&] { readMatrix(folder.path("A")); }, {"later part is missing"}));
  folder.write("A.00002", "2 2 2 2\n2 2 1\n");
  EXPECT_TRUE(refuses([&] { readMatrix(folder.path("A")); }, {"A.00001 is missing"}));
}

}  // namespace KForm::Testing
