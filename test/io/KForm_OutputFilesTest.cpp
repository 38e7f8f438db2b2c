#include "io/KForm_OutputFiles.hpp"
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

}  // namespace KForm::Testing
