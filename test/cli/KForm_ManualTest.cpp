// Runs the manual's "console" blocks. A line that starts with "$ " is a command. The lines below it must turn
// up in its output in their order, each whole or up to a closing "...".

#include <fstream>

#include "cli/KForm_Program.hpp"

namespace KForm::Testing {

using Manual = Program;

TEST_F(Manual, CommandsPrintWhatItShows) {
  int commands = 0;
  for (const auto& page : std::filesystem::directory_iterator(KFORM_SOURCE "/doc")) {
    if (page.path().extension() != ".md") continue;
    std::ifstream file(page.path());
    bool isInBlock = false;
    std::string output;
    for (std::string line; std::getline(file, line);) {
      if (line.rfind("```", 0) == 0) {
        isInBlock = line == "```console";
      } else if (isInBlock && line.rfind("$ ", 0) == 0) {
        const Result result = shell("kform() { '" KFORM_PROGRAM "' \"$@\"; }; " + line.substr(2));
        output = "\n" + result.out + result.err;
        ++commands;
      } else if (isInBlock) {
        const auto dots = line.rfind("...");
        const auto at = output.find("\n" + (dots == std::string::npos ? line + "\n" : line.substr(0, dots)));
        ASSERT_NE(at, std::string::npos)
            << page.path() << " shows \"" << line << "\" but the output is" << output;
        output.erase(0, at + 1);
      }
    }
  }
  EXPECT_GE(commands, 3);
}

}  // namespace KForm::Testing
