#pragma once

#include <sys/wait.h>

#include <nlohmann/json.hpp>

#include "support/KForm_Expectations.hpp"

namespace KForm::Testing {

/// Runs kform as a user does, in a scratch folder.
class Program : public testing::Test {
 protected:
  struct Result {
    int status;
    std::string out;
    std::string err;
  };

  Result run(const std::string& arguments, int ranks = 1) const {
    const std::string launcher = ranks > 1 ? KFORM_MPIEXEC " -n " + std::to_string(ranks) : "";
    return shell(launcher + " '" KFORM_PROGRAM "' " + arguments);
  }

  Result shell(const std::string& line) const {
    const std::string command = "cd '" + folder.path("") + "' && { " + line + "; } >'" +
                                streams_.path("out") + "' 2>'" + streams_.path("err") + "'";
    const int status = std::system(command.c_str());
    return {WEXITSTATUS(status), streams_.read("out"), streams_.read("err")};
  }

  nlohmann::json json(const std::string& arguments, int ranks = 1) const {
    const Result result = run(arguments + " --json", ranks);
    EXPECT_EQ(result.status, 0) << arguments << "\n" << result.err;
    return nlohmann::json::parse(result.out);
  }

  /// Status 2, one message with all the phrases, and no new file.
  testing::AssertionResult rejects(const std::string& arguments, const std::vector<std::string>& phrases,
                                   int ranks = 1) const {
    const auto before = folder.names();
    const Result result = run(arguments, ranks);
    bool isRight = result.status == 2 && result.out.empty() && folder.names() == before &&
                   result.err.rfind("kform: ") == 0;
    for (const auto& phrase : phrases) isRight = isRight && result.err.find(phrase) != std::string::npos;
    if (isRight) return testing::AssertionSuccess();
    return testing::AssertionFailure()
           << arguments << " ended with " << result.status << ": " << result.out << result.err;
  }

  ScratchFolder folder;

 private:
  ScratchFolder streams_;
};

}  // namespace KForm::Testing
