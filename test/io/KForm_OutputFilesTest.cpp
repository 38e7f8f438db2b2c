#include "io/KForm_OutputFiles.hpp"
#include "io/KForm_OutputFolder.hpp"
#include "support/KForm_Expectations.hpp"

namespace KForm::Testing {

TEST(OutputFiles, LeaveNoTraceUnlessPublished) {
  const ScratchFolder folder;
  folder.write("old", "kept");
  {
    OutputFiles files;
    files.add(folder.path("old")).write(std::string(3 << 20, 'x'));
    files.add(folder.path("new")).write("lost");
  }
  EXPECT_EQ(folder.names(), std::vector<std::string>{"old"});
  EXPECT_EQ(folder.read("old"), "kept");
}

TEST(OutputFiles, NoneAppearsIfOneCannotBeWritten) {
  const ScratchFolder folder;
  const auto writeBoth = [&] {
    OutputFiles files;
    files.add(folder.path("first")).write(1);
    files.add("/dev/full").write(2);
    files.publish();
  };
  EXPECT_TRUE(refuses(writeBoth, {"Cannot write /dev/full", "No space"}));
  EXPECT_TRUE(folder.names().empty());
}

TEST(OutputFiles, WriteThroughALink) {
  const ScratchFolder folder;
  std::filesystem::create_symlink(folder.write("target", "old"), folder.path("link"));
  OutputFiles files;
  files.add(folder.path("link")).write(0.1, " ", 12);
  files.publish();
  EXPECT_EQ(folder.read("target"), "0.1 12");
  EXPECT_TRUE(std::filesystem::is_symlink(folder.path("link")));
}

TEST(OutputFiles, AFolderKeepsTheUsersFilesAndNoneOfAnEarlierRun) {
  const ScratchFolder folder;
  const auto run = [&](const std::vector<std::string>& names, const std::string& contents) {
    OutputFolder files(folder.path(""), "homology");
    for (const auto& name : names) files.add(name).write(contents);
    files.publish();
  };
  run({"H0", "H1", "H2", "H3"}, "first");
  folder.write("H2", "edited");
  folder.write("H3", "edited");
  folder.write("H4", "the user's");
  folder.write("notes", "the user's");
  run({"H0", "H3", "H4"}, "second");
  std::map<std::string, std::string> found;
  for (const auto& name : folder.names()) {
    if (name != ".kform-homology") found[name] = folder.read(name);
  }
  EXPECT_EQ(found, (std::map<std::string, std::string>{{"H0", "second"},
                                                       {"H2", "edited"},
                                                       {"H3", "second"},
                                                       {"H3.kept", "edited"},
                                                       {"H4", "second"},
                                                       {"H4.kept", "the user's"},
                                                       {"notes", "the user's"}}));
}

}  // namespace KForm::Testing
