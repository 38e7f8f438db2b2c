#include <gtest/gtest.h>

#include "manual/KForm_ProjectFiles.hpp"

namespace KForm::Testing {
namespace {

/// The folders of the architecture page, from the top down.
std::vector<std::string> documentedLayers() {
  return matchesIn(projectFile("doc/architecture.md"), "\n\\| `((?:src|packages)[a-z/]*)` \\|");
}

std::string folderOf(const std::string& path) { return std::filesystem::path(path).parent_path(); }

}  // namespace

TEST(Layers, TheTreeHasTheFoldersOfTheArchitecturePage) {
  std::set<std::string> folders;
  for (const auto& path : projectFiles({"src", "packages"}, "pp$")) folders.insert(folderOf(path));
  const auto layers = documentedLayers();
  EXPECT_EQ(folders, std::set(layers.begin(), layers.end()));
}

TEST(Layers, IncludesPointDown) {
  const auto layers = documentedLayers();
  const auto depthOf = [&](const std::string& path) {
    return std::find(layers.begin(), layers.end(), folderOf(path)) - layers.begin();
  };
  const auto files = projectFiles({"src", "packages"}, "pp$");
  for (const auto& path : files) {
    for (const auto& name : matchesIn(projectFile(path), "#include [<\"]([a-z/]*KForm[^>\"]*)")) {
      const std::string header = files.count("src/" + name) > 0 ? "src/" + name : "packages/" + name;
      EXPECT_EQ(files.count(header), 1U) << path << " includes " << name;
      EXPECT_GE(depthOf(header), depthOf(path)) << path << " includes " << name;
    }
  }
}

TEST(Layers, KernelsNeedKokkosAlone) {
  for (const auto& path : projectFiles({"src/kernels"}, "pp$")) {
    for (const auto& name : matchesIn(projectFile(path), "#include <([A-Z][^>]*|mpi.h)>"))
      EXPECT_EQ(name, "Kokkos_Core.hpp") << path;
  }
}

}  // namespace KForm::Testing
