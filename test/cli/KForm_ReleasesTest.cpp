// The files that the releases' programs have written, in test/release-1 and test/release-2.

#include <map>

#include "base/KForm_Text.hpp"
#include "cli/KForm_Program.hpp"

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

}  // namespace KForm::Testing
