#include <iomanip>

#include "base/KForm_Text.hpp"
#include "io/KForm_IndexLists.hpp"
#include "io/KForm_PointTables.hpp"
#include "support/KForm_Expectations.hpp"

namespace KForm::Testing {

TEST(TextTables, PointsComeAsPeopleSaveThem) {
  const Table expected = tableOf({{0.5, -1.25}, {2, 3}, {1e-3, 7.5}});
  for (const char* contents :
       {"0.5,-1.25\n2,3\n1e-3,7.5\n", "0.5 -1.25\r\n\r\n  2\t3\r\n0.001 7.5",
        "x;y\n0,5;-1,25\n2;3\n0,001;7,5\n",
        "Site 4, survey of 2020\n\nid\tX (m)\tY (m)\nA\t0.5\t-1.25\nB\t2\t3\nC\t0.001\t7.5\n",
        "x,note,y\n0.5,\"two\nlines, and a \"\"quote\"\"\",-1.25\n2,5\" wide,3\n0.001,,7.5\n",
        "id,x,y\n\"#4\",0.5,-1.25\n# remark\nb,2,3\nc,0.001,7.5\n",
        "y,battery,x\n-1.25,80,0.5\n3,75,2\n7.5,9,0.001\n",
        "\"0,5\",\"-1,25\"\n\"2\",\"3\"\n\"0,001\",\"7,5\"\n",
        "# x y z\n0.5 -1.25 4\n2 3 4\n0.001 7.5 4\n"}) {
    EXPECT_TRUE(areClose(parsePoints("p", contents).points, expected, 0)) << contents;
  }
  EXPECT_EQ(parsePoints("p", "name,x,y,z\nroof,0,0,1\ncellar,0,1,0\n").names,
            (std::vector<std::string>{"roof", "cellar"}));
}

TEST(TextTables, AnUnreadableRowIsNamedByItsLine) {
  EXPECT_TRUE(refuses([] { parsePoints("p", "x,y\n1,2\n\n3,oops\n5,6\n"); }, {"p, line 4", "oops"}));
  EXPECT_TRUE(refuses([] { parsePoints("p", "1.5,2\n3\n5,6\n"); }, {"p, line 2", "nothing"}));
  EXPECT_TRUE(refuses([] { parsePoints("p", "1.5,2\n3,nan\n5,6\n"); }, {"p, line 2", "nan"}));
  EXPECT_TRUE(refuses([] { parseIndexLists("l", "from,to\n1,2\n2,x\n", 2); }, {"l, line 3"}));
}

TEST(TextTables, HeadingsTellIdsFromCoordinates) {
  EXPECT_EQ(parsePoints("p", "y,x,id\n0.5,0.25,7\n1.5,2,9\n").names, (std::vector<std::string>{"7", "9"}));
  EXPECT_TRUE(refuses([] { parsePoints("p", "id,x\n1,0.5\n2,0.7\n"); }, {"one column of numbers"}));
  EXPECT_TRUE(
      refuses([] { parsePoints("p", "id,x,y\n1,0.5,1\n2,0.7,1\nTotal,1.2,2\n"); }, {"line 4", "no point"}));
}

TEST(TextTables, PointsAndListsReadBackWhatWasWritten) {
  for (int seed = 0; seed < 30; ++seed) {
    std::mt19937 generator(seed);
    const Table points = randomTable(randomBetween(3, 20, generator), 2 + seed % 2, seed);
    const char separator = ",;\t "[seed % 4];
    std::vector<std::vector<long long>> lists(points.rows);
    std::string table;
    std::string listed;
    for (int i = 0; i < points.rows; ++i) {
      for (int axis = 0; axis < points.columns; ++axis) {
        const char end = axis + 1 < points.columns ? separator : '\n';
        lists[i].push_back(randomBetween(0, 999, generator));
        table += text(std::setprecision(17), points(i, axis), end);
        listed += text(lists[i].back(), end);
      }
    }
    EXPECT_TRUE(areClose(parsePoints("p", table).points, points, 0)) << table;
    EXPECT_EQ(parseIndexLists("l", listed, 3).lists, lists);
  }
}

TEST(TextTables, WhatCouldMeanTwoThingsNeedsItsColumnsNamed) {
  const Table expected = tableOf({{50, 10}, {20, 30}, {10, 70}});
  for (const auto& [contents, columns] : std::vector<std::pair<std::string, std::vector<std::string>>>{
           {"1,50,10\n2,20,30\n7,10,70\n", {"2", "3"}},
           {"easting,northing,battery\n50,10,80\n20,30,75\n10,70,9\n", {"Easting", "northing"}},
           {"1.5 10 50 0.5\n2.5 30 20 0.1\n0.5 70 10 0.2\n", {"3", "2"}}}) {
    const std::string& table = contents;
    EXPECT_TRUE(refuses([&] { parsePoints("p", table); }, {"more than one way", "--columns"})) << table;
    EXPECT_TRUE(areClose(parsePoints("p", table, columns).points, expected, 0)) << table;
  }
  EXPECT_EQ(parsePoints("p", "easting,northing,height\n50,10,80\n20,30,75\n").points.columns, 3);
  EXPECT_TRUE(refuses([] { parsePoints("p", "x,y\n1,2\n", {"x", "w"}); }, {"--columns", "\"w\""}));
}

TEST(TextTables, NoRowIsDroppedByAGuess) {
  EXPECT_TRUE(refuses([] { parsePoints("p", "id,x,y\na,1,2\n#4,3,4\nb,5,6\n"); }, {"line 3", "#4"}));
  EXPECT_TRUE(refuses([] { parsePoints("p", "1.5,2O\n3,4\n5,6\n"); }, {"line 1"}));
  EXPECT_TRUE(refuses([] { parsePoints("p", "x,y,note\n1,2,\"open\n3,4,\n"); }, {"line 2", "quote"}));
  EXPECT_TRUE(refuses([] { parseIndexLists("l", "l,2\n2,3\n", 2); }, {"line 1"}));
  EXPECT_TRUE(refuses([] { parseIndexLists("l", "1,2\n,3\n", 2); }, {"line 2", "empty"}));
  EXPECT_TRUE(refuses([] { parseIndexLists("l", "1,2\n#N/A,3\n", 2); }, {"line 2", "#N/A"}));
  const IndexLists links = parseIndexLists("l", "Sensor 1,Sensor 2\n1001.0,1002\n# remark\n3,4\n", 2);
  EXPECT_EQ(links.lists, (std::vector<std::vector<long long>>{{1001, 1002}, {3, 4}}));
  EXPECT_EQ(links.skippedLines, (std::vector<long long>{1, 3}));
  const PointTable table = parsePoints("p", "Survey\nname,y,x\na,1,2\n\n% remark\nb,3,4\n");
  EXPECT_EQ(table.columns, (std::vector{3, 2}));
  EXPECT_EQ(table.skippedLines, (std::vector<long long>{1, 2, 5}));
}

}  // namespace KForm::Testing
