// The files that the releases' programs have written, in test/release-1 and test/release-2.

#include <map>

#include "base/KForm_Text.hpp"
#include "cli/KForm_Program.hpp"
#include "io/KForm_HostProblem.hpp"
#include "io/KForm_MatrixFiles.hpp"

namespace KForm::Testing {

class Releases : public Program {
 protected:
  /// Solves with each XML file that a release wrote with --save-xml. `counts` has the iterations that the
  /// release took with them.
  void expectIterations(const std::string& release, const std::map<std::string, int>& counts) const {
    std::size_t files = 0;
    for (const auto& file : std::filesystem::directory_iterator(KFORM_SOURCE "/test/" + release)) {
      if (file.path().extension() != ".xml") continue;
      ++files;
      const std::string name = file.path().stem();
      ASSERT_EQ(counts.count(name), 1) << name;
      const std::string system = name == "auto-order-4" ? "tri:8 --order 4"
                                 : name == "auto-faces" ? "tet:10 --system grad-div"
                                                        : "tet:10";
      const auto report = json(text("solve --mesh ", system, " --xml '", file.path().string(), "'"),
                               name == "auto-3-ranks" ? 3 : 1);
      EXPECT_EQ(name.rfind(report["method"].get<std::string>(), 0), 0) << name;
      EXPECT_LE(report["iterations"].get<int>(), counts.at(name) * 6 / 5) << name;
    }
    EXPECT_EQ(files, counts.size());
  }

  /// Fills the scratch folder with what the second release wrote with --output.
  void copyOutput(const std::string& name) const {
    using Options = std::filesystem::copy_options;
    std::filesystem::copy(KFORM_SOURCE "/test/release-2/output/" + name, folder.path(""),
                          Options::recursive | Options::overwrite_existing);
  }
};

TEST_F(Releases, TheXmlOfTheFirstSolvesInItsIterations) {
  expectIterations("release-1", {{"adaptive-ksa", 22},
                                 {"auto", 9},
                                 {"auto-3-ranks", 11},
                                 {"auto-faces", 13},
                                 {"auto-order-4", 7},
                                 {"csa", 17},
                                 {"determinant", 16},
                                 {"flow", 22},
                                 {"ksa", 13},
                                 {"reitzinger-schoeberl", 20}});
}

TEST_F(Releases, TheXmlOfTheSecondSolvesInItsIterations) {
  expectIterations("release-2", {{"adaptive-ksa", 22},
                                 {"auto", 9},
                                 {"auto-3-ranks", 11},
                                 {"auto-device", 11},
                                 {"auto-faces", 11},
                                 {"auto-order-4", 6},
                                 {"csa", 17},
                                 {"csa-fast", 20},
                                 {"determinant", 16},
                                 {"flow", 22},
                                 {"ksa", 13},
                                 {"ksa-fast", 16},
                                 {"reitzinger-schoeberl", 20}});
}

// Each folder has the release's solution in x.mtx. The rest is from `assemble --dirichlet none` with:
//   edges       --mesh tet:1
//   high-order  --mesh tri:1 --order 1
//   wave        --mesh quad:2 --mass=-10 --imaginary-mass 1
TEST_F(Releases, StoredSystemsHaveTheirStoredSolutions) {
  const std::map<std::string, std::string> systems = {
      {"edges", ""}, {"high-order", "--orders orders.mtx"}, {"wave", "--preconditioner-matrix P.mtx"}};
  for (const auto& [name, options] : systems) {
    copyOutput(name);
    const std::string solve =
        "solve --matrix A.mtx --gradient D0.mtx --coordinates coords.mtx --rhs b.mtx " + options;
    const int rows = json(solve + " --output new.mtx")["rows"];
    EXPECT_TRUE(areClose(interleaved(readComplexTable(folder.path("new.mtx"), rows)),
                         interleaved(readComplexTable(folder.path("x.mtx"), rows)), 1e-6))
        << name;
    EXPECT_EQ(json(solve + " --guess x.mtx --relative-to rhs")["iterations"], 0) << name;
  }
}

// The folder's hidden list tells the release's files from the user's: P.mtx goes, and nothing is put aside.
TEST_F(Releases, ANewSystemReplacesAStoredOne) {
  copyOutput("wave");
  ASSERT_EQ(run("assemble --mesh quad:2 --output .").status, 0);
  EXPECT_FALSE(std::filesystem::exists(folder.path("P.mtx")));
  EXPECT_FALSE(std::filesystem::exists(folder.path("A.mtx.kept")));
  EXPECT_TRUE(std::filesystem::exists(folder.path("x.mtx")));
}

// From `hodge --mesh tri:2 --form 1`. A form's file depends on how the mesh numbers and orients its edges.
TEST_F(Releases, AStoredFormHasItsStoredExactPart) {
  copyOutput("parts");
  ASSERT_EQ(run("hodge --mesh tri:2 --form 1 --input input.mtx --output new").status, 0);
  const int edges = 16;
  EXPECT_TRUE(areClose(readTable(folder.path("new/exact.mtx"), edges),
                       readTable(folder.path("exact.mtx"), edges), 1e-6));
}

// From `coverage --generate 12`.
TEST_F(Releases, AStoredNetworkHasAllItsSensors) {
  copyOutput("net");
  EXPECT_EQ(json("coverage --points points.csv --radius 0.7")["simplices"][0], 12);
}

}  // namespace KForm::Testing
