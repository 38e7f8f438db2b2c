#pragma once

// The benchmark runs each solver in a process of its own.

#include <unistd.h>

#include <filesystem>
#include <memory>
#include <regex>

namespace KForm::Details {

inline std::string shellWord(const std::string& word) {
  return "'" + std::regex_replace(word, std::regex("'"), "'\\''") + "'";
}

/// What the command prints on standard output.
inline std::string outputOf(const std::string& command, int ranks) {
  const std::string launcher = ranks > 1 ? KFORM_MPIEXEC " -n " + std::to_string(ranks) + " " : "";
  const std::unique_ptr<FILE, int (*)(FILE*)> pipe(popen((launcher + command).c_str(), "r"), pclose);
  std::string output;
  for (int letter = 0; pipe && (letter = std::fgetc(pipe.get())) != EOF;) output += static_cast<char>(letter);
  return output;
}

/// Where a process finds its input.
inline std::string scratchFile() {
  return std::filesystem::temp_directory_path() / ("kform-bench-" + std::to_string(getpid()));
}

}  // namespace KForm::Details
