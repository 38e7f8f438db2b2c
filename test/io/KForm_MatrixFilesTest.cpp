#include <rapidcheck.h>
#include <zlib.h>

#include <cstring>
#include <iomanip>

#include "base/KForm_Text.hpp"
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

namespace {

using RandomEntries = std::vector<std::tuple<std::uint8_t, std::uint8_t, double, double>>;

FileMatrix complexMatrixOf(const RandomEntries& entries) {
  FileEntries all{256, 256, {{255, 255, 1}}, {{255, 255, 1}}};
  for (const auto& [i, j, real, imaginary] : entries) {
    all.real.push_back({i, j, real});
    all.imaginary.push_back({i, j, imaginary});
  }
  return matrixOf("", all);
}

/// A line for each entry, from line(row, column, real part, imaginary part).
std::string linesOf(const FileMatrix& A,
                    const std::function<std::string(int, int, std::string, std::string)>& line) {
  const auto exact = [](double value) { return text(std::setprecision(17), value); };
  std::string lines;
  for (int i = 0; i < A.real.rows; ++i) {
    for (auto e = A.real.offsets[i]; e < A.real.offsets[i + 1]; ++e)
      lines += line(i, A.real.indices[e], exact(A.real.values[e]), exact(A.imaginary.values[e]));
  }
  return lines;
}

std::string petscBytes(const FileMatrix& A, int indexBytes, bool isComplex) {
  std::string bytes;
  const auto put = [&](std::uint64_t bits, int width) {
    while (width-- > 0) bytes += static_cast<char>(bits >> 8 * width);
  };
  const auto putReal = [&](double value) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &value, 8);
    put(bits, 8);
  };
  for (const std::size_t number : std::vector<std::size_t>{1211216, 256, 256, A.real.values.size()})
    put(number, indexBytes);
  for (int i = 0; i < 256; ++i) put(A.real.offsets[i + 1] - A.real.offsets[i], indexBytes);
  for (const int j : A.real.indices) put(j, indexBytes);
  for (std::size_t e = 0; e < A.real.values.size(); ++e) {
    putReal(A.real.values[e]);
    if (isComplex) putReal(A.imaginary.values[e]);
  }
  for (const int number : {1211214, 2}) put(number, indexBytes);
  for (int v = 0; v < (isComplex ? 4 : 2); ++v) putReal(v);
  return bytes;
}

std::string gzipped(const ScratchFolder& folder, const std::string& contents, int copies = 1) {
  gzFile file = gzopen(folder.path("packed").c_str(), "wb1");
  while (copies-- > 0) gzwrite(file, contents.data(), static_cast<unsigned>(contents.size()));
  gzclose(file);
  return folder.read("packed");
}

}  // namespace

TEST(MatrixFiles, EveryFormatReadsBackWhatWasWritten) {
  const ScratchFolder folder;
  EXPECT_TRUE(rc::check([&](const RandomEntries& entries) {
    const FileMatrix A = complexMatrixOf(entries);
    const auto readsBack = [&](const std::string& contents, bool isComplex) {
      const FileMatrix B = readComplexMatrix(folder.write("file", contents));
      return B.real.indices == A.real.indices && B.real.offsets == A.real.offsets &&
             B.real.values == A.real.values &&
             B.imaginary.values == (isComplex ? withoutZeros(A.imaginary).values : std::vector<double>());
    };
    OutputFiles files;
    writeMatrixMarket(files.add(folder.path("A")), A.real, A.imaginary);
    files.publish();
    RC_ASSERT(readsBack(folder.read("A"), true));
    RC_ASSERT(readsBack(gzipped(folder, folder.read("A")), true));
    RC_ASSERT(readsBack(
        linesOf(A, [](int i, int j, auto x, auto) { return text(i + 1, ",", j + 1, ",", x, "\r\n"); }),
        false));
    RC_ASSERT(
        readsBack("# name: A\n# type: sparse complex matrix\n# rows: 256\n# columns: 256\n" +
                      linesOf(A, [](int i, int j, auto x,
                                    auto y) { return text(i + 1, " ", j + 1, " (", x, ",", y, ")\n"); }),
                  true));
    RC_ASSERT(readsBack("0 255 0 255\n" + linesOf(A, [](int i, int j, auto x,
                                                        auto) { return text(i, " ", j, " ", x, "\n"); }),
                        false));
    for (const int variant : {0, 1, 2, 3})
      RC_ASSERT(readsBack(petscBytes(A, variant < 2 ? 4 : 8, variant % 2 == 1), variant % 2 == 1));
  }));
}

TEST(MatrixFiles, HermitianPlainAndWideFilesGiveTheRightValues) {
  const ScratchFolder folder;
  const FileMatrix hermitian =
      readComplexMatrix(folder.write("H", market("coordinate complex hermitian\n2 2 1\n2 1 3 4\n")));
  EXPECT_TRUE(areClose(dense(hermitian.imaginary), tableOf({{0, -4}, {4, 0}}), 0));
  const Table expected = tableOf({{2, 0}, {-1, 0}});
  std::string wide;
  for (const char letter : std::string("1 1 2\n2 1 -1\n2 2 0\n")) wide += {letter, '\0'};
  for (const std::string& contents :
       std::vector<std::string>{"  1.0000000e+00   1.0000000e+00   2.0e+00\n 2 1 -1\n 2 2 0\n",
                                "i;j;v\n0;0;2\n1;0;-1\n1;1;0", "2 2 2\n1 1 2\n2\u00A01 \u22121\n",
                                "# type: matrix\n# rows: 2\n 2 0\n -1 0\n", wide, "\xFF\xFE" + wide}) {
    EXPECT_TRUE(areClose(parsedMatrix(contents), expected, 0)) << contents;
  }
  EXPECT_TRUE(areClose(readTable(folder.write("x", "x y\n2 0\n-1 0\n"), 2), expected, 0));
  EXPECT_TRUE(areClose(readTable(folder.write("b", petscBytes(complexMatrixOf({}), 4, false)), 2),
                       tableOf({{0}, {1}}), 0));
}

TEST(MatrixFiles, WhatIsAmbiguousOrTooLargeIsRefused) {
  const ScratchFolder folder;
  const std::string petsc = petscBytes(complexMatrixOf({}), 4, false);
  const std::string packed = gzipped(folder, std::string(1000, '1'));
  const std::vector<std::pair<std::string, std::vector<std::string>>> cases = {
      {"1 1 2,5\n", {"line 1", "decimal commas"}},
      {"0,5\n1,25\n", {"two columns", "decimal"}},
      {"1 1 (2)\n", {"brackets"}},
      {"1 1 2\n2 2\n", {"line 2"}},
      {market("coordinate complex general\n1 1 1\n1 1 0 1\n"), {"is complex"}},
      {market("coordinate real general\n2000000000 2000000000 1\n1 1 1\n"), {"promises", "--max-empty-rows"}},
      {"1 2000000000 1\n", {"promises"}},
      {"0 2000000000 0 5\n0 0 1\n", {"promises"}},
      {petsc.substr(0, petsc.size() - 3), {"PETSc", "cut short"}},
      {packed.substr(0, packed.size() - 9), {"gzip", "cut short"}},
      {gzipped(folder, std::string(1000000, ' '), 600), {"expands", "--max-expansion"}}};
  for (const auto& item : cases) EXPECT_TRUE(refuses([&] { parsedMatrix(item.first); }, item.second));
}

}  // namespace KForm::Testing
