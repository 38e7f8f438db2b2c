#pragma once

// The project's own files, as the tests of the manual read them.

#include <filesystem>
#include <regex>
#include <set>

#include "io/KForm_InputFile.hpp"

namespace KForm::Testing {

inline std::string projectFile(const std::string& path) { return Details::readFile(KFORM_SOURCE "/" + path); }

/// The files in the folders and below, relative to the project's root.
inline std::set<std::string> projectFiles(const std::vector<std::string>& folders,
                                          const std::string& pattern) {
  std::set<std::string> paths;
  const std::regex wanted(pattern);
  for (const auto& folder : folders) {
    for (const auto& file : std::filesystem::recursive_directory_iterator(KFORM_SOURCE "/" + folder)) {
      const std::string path = file.path().lexically_relative(KFORM_SOURCE);
      if (file.is_regular_file() && std::regex_search(path, wanted)) paths.insert(path);
    }
  }
  return paths;
}

inline std::set<std::string> manualPages() {
  auto pages = projectFiles({"doc"}, "\\.md$");
  pages.insert({"README.md", "CONTRIBUTING.md"});
  return pages;
}

/// The first group of each match.
inline std::vector<std::string> matchesIn(const std::string& contents, const std::string& pattern) {
  const std::regex expression(pattern);
  return {std::sregex_token_iterator(contents.begin(), contents.end(), expression, 1),
          std::sregex_token_iterator()};
}

inline std::vector<std::string> linesOf(const std::string& contents) {
  std::vector<std::string> lines;
  std::istringstream stream(contents);
  for (std::string line; std::getline(stream, line);) lines.push_back(line);
  return lines;
}

/// The lines of each fenced block of one language.
inline std::vector<std::vector<std::string>> blocksIn(const std::string& page, const std::string& language) {
  std::vector<std::vector<std::string>> blocks;
  bool isInBlock = false;
  for (const auto& line : linesOf(projectFile(page))) {
    if (line.rfind("```", 0) == 0) {
      isInBlock = line == "```" + language;
      if (isInBlock) blocks.emplace_back();
    } else if (isInBlock) {
      blocks.back().push_back(line);
    }
  }
  return blocks;
}

}  // namespace KForm::Testing
