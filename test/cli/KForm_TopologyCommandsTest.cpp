#include "base/KForm_Text.hpp"
#include "cli/KForm_Program.hpp"
#include "io/KForm_MatrixFiles.hpp"
#include "io/KForm_PointTables.hpp"
#include "support/KForm_Surfaces.hpp"

namespace KForm::Testing {
namespace {

/// How often a loop of the points winds around a place.
long windingOf(const nlohmann::json& loop, const Table& points, double x, double y) {
  double turns = 0;
  const auto angle = [&](std::size_t s) {
    const int i = std::stoi(loop[s % loop.size()].get<std::string>());
    return std::atan2(points(i, 1) - y, points(i, 0) - x) / (2 * M_PI);
  };
  for (std::size_t s = 0; s < loop.size(); ++s) turns += std::remainder(angle(s + 1) - angle(s), 1);
  return std::lround(turns);
}

}  // namespace

using TopologyCommands = Program;

TEST_F(TopologyCommands, HodgeReturnsAnExactFormAsItIs) {
  run("assemble --mesh torus:6 --output .");
  const HostMatrix gradient = readMatrix(folder.path("D0.mtx"));
  const Table form = product(gradient, randomTable(gradient.columns, 1, 1));
  std::string file = text("%%MatrixMarket matrix array real general\n", form.rows, " 1\n");
  for (const double value : form.values) file += text(std::setprecision(17), value, "\n");
  folder.write("form.mtx", file);
  for (const int ranks : {1, 3}) {
    const auto report = json("hodge --mesh torus:6 --form 1 --metric --input form.mtx --output parts", ranks);
    EXPECT_LT(report["norms"]["coexact"], 1e-8);
    EXPECT_LT(report["norms"]["harmonic"], 1e-8);
    EXPECT_TRUE(areClose(readTable(folder.path("parts/exact.mtx"), form.rows), form, 1e-8));
  }
}

TEST_F(TopologyCommands, HomologyTakesMeshesSurfacesAndLists) {
  folder.write("pretzel.off", surfaceOfGenus(2, 2).asOff());
  folder.write("list.txt", "10 11 12\n10 11 13\n10 12 13\n11 12 13\n20 21\n");
  for (const int ranks : {1, 3}) {
    EXPECT_EQ(json("homology --mesh pretzel.off --metric", ranks)["betti"], nlohmann::json({1, 4, 1}));
    EXPECT_EQ(json("homology --mesh list.txt", ranks)["betti"], nlohmann::json({2, 0, 1}));
    EXPECT_EQ(json("homology --mesh holes:5", ranks)["betti"], nlohmann::json({1, 3, 0, 0}));
  }
}

TEST_F(TopologyCommands, HomologyWritesHarmonicFormsUpToTheLimit) {
  folder.write("pretzel.off", surfaceOfGenus(2, 2).asOff());
  run("assemble --mesh pretzel.off --output .");
  const HostMatrix gradient = readMatrix(folder.path("D0.mtx"));
  for (const auto& [options, count, ranks] :
       {std::tuple("", 4, 3), {"--max-harmonics 2", 2, 1}, {"--method csa", 4, 1}}) {
    EXPECT_EQ(json(text("homology --mesh pretzel.off --output forms ", options), ranks)["betti"],
              nlohmann::json({1, 4, 1}));
    const Table forms = readTable(folder.path("forms/H1.mtx"), gradient.rows);
    Table identity(count, count);
    for (int j = 0; j < count; ++j) identity(j, j) = 1;
    EXPECT_TRUE(areClose(times(flipped(forms), forms), identity, 1e-12)) << options;
    EXPECT_LT(largestEntry(product(transposed(gradient), forms).values), 1e-10) << options;
    EXPECT_LT(largestEntry(product(readMatrix(folder.path("D1.mtx")), forms).values), 1e-10) << options;
  }
  EXPECT_EQ(run("homology --mesh pretzel.off --method csa --max-harmonics 2").status, 1);
}

TEST_F(TopologyCommands, CoverageNeedsAFullSimplexAndHeedsAFence) {
  folder.write("path.txt", "1 2\n2 3\n");
  EXPECT_EQ(json("coverage --links path.txt")["covered"], false);
  folder.write("flat.txt", "1 2\n2 3\n3 1\n");
  EXPECT_EQ(json("coverage --links flat.txt --dimension 3")["covered"], false);
  // A wheel around sensor 5, and an empty square beside it.
  folder.write("links.txt", "1 2\n2 3\n3 4\n4 1\n1 5\n2 5\n3 5\n4 5\n3 6\n6 7\n7 4\n");
  folder.write("fence.txt", "1\n2\n3 6 7\n4\n1\n");
  EXPECT_EQ(json("coverage --links links.txt --fence 1,2,3,4", 3)["covered"], true);
  EXPECT_EQ(json("coverage --links links.txt --fence fence.txt")["covered"], false);
  EXPECT_TRUE(rejects("coverage --links links.txt --fence 1,2,3,6", {"6 and 1 are not linked"}, 3));
  EXPECT_TRUE(rejects("coverage --links links.txt --fence 1,2,9", {"no sensor"}));
}

TEST_F(TopologyCommands, CoverageWithAMethodSolvesTheHodgeLaplacian) {
  for (const int ranks : {1, 3}) {
    const auto report = json("coverage --generate 600 --holes 2 --method adaptive-ksa", ranks);
    EXPECT_EQ(report["holes"], 4);
    EXPECT_GT(report["iterations"], 1);
  }
}

TEST_F(TopologyCommands, EachLoopOfCoverageCirclesOneHole) {
  for (const int ranks : {1, 3}) {
    const auto report = json("coverage --generate 2000 --holes 2 --output net", ranks);
    EXPECT_EQ(report["covered"], false);
    ASSERT_EQ(report["holes"], 4);
    const Table points = parsePoints("points", folder.read("net/points.csv")).points;
    std::vector<std::vector<long>> windings;
    for (const auto& loop : report["sensors_around_holes"]) {
      auto& around = windings.emplace_back();
      for (const auto& [x, y] : {std::pair(0.3, 0.3), {0.3, 0.7}, {0.7, 0.3}, {0.7, 0.7}})
        around.push_back(std::abs(windingOf(loop, points, x, y)));
    }
    std::sort(windings.begin(), windings.end());
    EXPECT_EQ(windings,
              (std::vector<std::vector<long>>{{0, 0, 0, 1}, {0, 0, 1, 0}, {0, 1, 0, 0}, {1, 0, 0, 0}}));
  }
}

TEST_F(TopologyCommands, CoverageWorksInSpaceAndWithoutCoordinates) {
  EXPECT_EQ(json("coverage --generate 300")["covered"], true);
  folder.write("octahedron.csv", "1,0,0\n-1,0,0\n0,1,0\n0,-1,0\n0,0,1\n0,0,-1\n");
  const auto hollow = json("coverage --points octahedron.csv --radius 1.5", 3);
  EXPECT_EQ(hollow["simplices"], nlohmann::json({6, 12, 8, 0}));
  EXPECT_EQ(hollow["holes"], 1);
  EXPECT_EQ(json("coverage --points octahedron.csv --radius 0.1")["components"], 6);
  folder.write("links.txt", "1 2\n2 3\n3 4\n4 1\n4 5\n5 1\n");
  auto loop =
      json("coverage --links links.txt")["sensors_around_holes"].at(0).get<std::vector<std::string>>();
  std::sort(loop.begin(), loop.end());
  EXPECT_EQ(loop, (std::vector<std::string>{"1", "2", "3", "4"}));
}

TEST_F(TopologyCommands, RefuseBadInput) {
  folder.write("p.csv", "x,y\n0,0\n1,one\n2,2\n");
  EXPECT_TRUE(rejects("coverage --points p.csv --radius 1 --output out", {"p.csv, line 3"}, 3));
  EXPECT_TRUE(rejects("coverage --generate 5000 --radius 1", {"simplices", "A radius of"}));
  EXPECT_TRUE(rejects("coverage --points p.csv", {"--radius"}));
  EXPECT_TRUE(rejects("hodge --mesh tri:3 --form 3", {"--form is 3"}, 3));
}

class ExternalTopology : public Program {
 protected:
  void SetUp() override { skipWithoutExternalData(); }
};

TEST_F(ExternalTopology, AgreesWithTheKnownAnswers) {
  const std::string coverage = "coverage --points '" + external("sensors/pydec-300.csv") + "' --radius ";
  for (const auto& [radius, known] :
       std::map<std::string, std::array<int, 4>>{{"0.10", {1315, 2319, 2, 20}},
                                                 {"0.12", {1866, 4762, 1, 10}},
                                                 {"0.15", {2831, 10955, 1, 1}},
                                                 {"0.20", {4850, 33287, 1, 0}}}) {
    const auto report = json(coverage + radius, radius == "0.12" ? 3 : 1);
    EXPECT_EQ((std::array<int, 4>{report["simplices"][1], report["simplices"][2], report["components"],
                                  report["holes"]}),
              known);
  }
  for (const auto& [mesh, betti] : std::map<std::string, nlohmann::json>{{"spheres", {1, 0, 2, 0}},
                                                                         {"cpw_lumped_0", {1, 0, 0, 0}},
                                                                         {"cylinder_tet", {1, 0, 0, 0}},
                                                                         {"nested_cubes", {1, 0, 0, 0}},
                                                                         {"cavity2d", {1, 0, 0}}}) {
    EXPECT_EQ(json("homology --mesh '" + external("meshes/" + mesh + ".msh") + "'")["betti"], betti) << mesh;
  }
}

}  // namespace KForm::Testing
