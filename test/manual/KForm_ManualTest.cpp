#include "base/KForm_Text.hpp"
#include "cli/KForm_Program.hpp"
#include "manual/KForm_ProjectFiles.hpp"

namespace KForm::Testing {
namespace {

std::string withoutSpace(const std::string& code) { return std::regex_replace(code, std::regex("\\s+"), ""); }

/// Whether the lines turn up in the code in their order, whatever the indentation.
bool isExcerpt(const std::vector<std::string>& lines, const std::string& code) {
  std::size_t at = 0;
  for (const auto& line : lines) at = at == std::string::npos ? at : code.find(withoutSpace(line), at);
  return at != std::string::npos;
}

std::string anchorOf(const std::string& heading) {
  const std::string plain = std::regex_replace(lowerCase(heading), std::regex("[^a-z0-9 -]"), "");
  return std::regex_replace(plain, std::regex(" "), "-");
}

}  // namespace

using Manual = Program;

// In a "console" block, a line that starts with "$ " is a command. The lines below it must turn up in its
// output in their order, each whole or up to a closing "...".
TEST_F(Manual, CommandsPrintWhatItShows) {
  int commands = 0;
  for (const auto& page : manualPages()) {
    for (const auto& block : blocksIn(page, "console")) {
      std::string output;
      for (const auto& line : block) {
        if (line.rfind("$ ", 0) == 0) {
          const Result result = shell("kform() { '" KFORM_PROGRAM "' \"$@\"; }; " + line.substr(2));
          output = "\n" + result.out + result.err;
          const bool showsError = &line != &block.back() && (&line + 1)->rfind("kform: ", 0) == 0;
          EXPECT_EQ(result.status, showsError ? 2 : 0) << page << ": " << line << output;
          ++commands;
          continue;
        }
        const auto dots = line.rfind("...");
        const auto at = output.find("\n" + (dots == std::string::npos ? line + "\n" : line.substr(0, dots)));
        ASSERT_NE(at, std::string::npos) << page << " shows \"" << line << "\" but the output is" << output;
        output.erase(0, at + 1);
      }
    }
  }
  EXPECT_GE(commands, 10);
}

TEST_F(Manual, ItsCodeIsTakenFromWhatTheTestsRun) {
  std::vector<std::string> sources;
  for (const auto& path : projectFiles({"example", "test"}, "\\.(c|cpp|py|xml|txt)$"))
    sources.push_back(withoutSpace(projectFile(path)));
  int blocks = 0;
  for (const auto& page : manualPages()) {
    for (const char* language : {"c", "cpp", "cmake", "python", "xml"}) {
      for (const auto& block : blocksIn(page, language)) {
        const auto holds = [&](const std::string& code) { return isExcerpt(block, code); };
        EXPECT_TRUE(std::any_of(sources.begin(), sources.end(), holds)) << page << ": " << block.front();
        ++blocks;
      }
    }
  }
  EXPECT_GE(blocks, 8);
}

TEST_F(Manual, ItsLinksLeadSomewhere) {
  for (const auto& page : manualPages()) {
    for (const auto& link : matchesIn(projectFile(page), R"(\]\(([^):]+)\))")) {
      const auto hash = link.find('#');
      const std::string target =
          hash == 0 ? page : (std::filesystem::path(page).parent_path() / link.substr(0, hash)).string();
      ASSERT_TRUE(std::filesystem::exists(KFORM_SOURCE "/" + target)) << page << ": " << link;
      if (hash == std::string::npos) continue;
      auto anchors = matchesIn(projectFile(target), "\n#+ (.*)");
      std::transform(anchors.begin(), anchors.end(), anchors.begin(), anchorOf);
      EXPECT_EQ(std::count(anchors.begin(), anchors.end(), link.substr(hash + 1)), 1) << page << ": " << link;
    }
  }
}

TEST_F(Manual, TheManPageHasTheProgramsOptions) {
  const auto optionsIn = [](const std::string& contents) {
    const auto found = matchesIn(contents, "(--[a-z][a-z-]+)");
    return std::set(found.begin(), found.end());
  };
  std::string help = run("--help").out;
  for (const std::string command : {"solve", "check", "modes", "assemble", "hodge", "homology", "coverage"})
    help += run(command + " --help").out;
  EXPECT_EQ(optionsIn(std::regex_replace(projectFile("doc/kform.1"), std::regex(R"(\\-)"), "-")),
            optionsIn(help));
}

}  // namespace KForm::Testing
