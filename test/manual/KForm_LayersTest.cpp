#include <gtest/gtest.h>

#include "manual/KForm_ProjectFiles.hpp"

namespace KForm::Testing {
namespace {

/// The folders of the architecture page, from the top down.
std::vector<std::string> documentedLayers() {
  return matchesIn(projectFile("doc/architecture.md"), "\n\\| `((?:src|packages)[a-z/]*)` \\|");
}

std::string folderOf(const std::string& path) { return std::filesystem::path(path).parent_path(); }

/// A folder of src or packages makes one layer with the folders in it.
std::string layerOf(const std::string& path) {
  const std::string folder = folderOf(path);
  return std::count(folder.begin(), folder.end(), '/') > 1 ? folderOf(folder) : folder;
}

std::vector<std::string> headersOf(const std::string& path) {
  std::vector<std::string> headers;
  for (const auto& name : matchesIn(projectFile(path), "#include [<\"]([a-z_/]*KForm[^>\"]*pp)")) {
    const bool isInSrc = std::filesystem::exists(KFORM_SOURCE "/src/" + name);
    headers.emplace_back(isInSrc ? "src/" : "packages/").append(name);
  }
  return headers;
}

/// The headers of other packages that a file includes, directly or through the project's.
void collectForeignHeaders(const std::string& path, std::set<std::string>& seen,
                           std::set<std::string>& foreign) {
  if (!seen.insert(path).second) return;
  for (const auto& name : matchesIn(projectFile(path), "#include <([A-Z][^>]*|mpi.h)>")) foreign.insert(name);
  for (const auto& header : headersOf(path)) collectForeignHeaders(header, seen, foreign);
}

std::set<std::string> foreignHeadersOf(const std::string& path) {
  std::set<std::string> seen;
  std::set<std::string> foreign;
  collectForeignHeaders(path, seen, foreign);
  return foreign;
}

}  // namespace

TEST(Layers, TheTreeHasTheFoldersOfTheArchitecturePage) {
  std::set<std::string> folders;
  for (const auto& path : projectFiles({"src", "packages"}, "pp$")) folders.insert(layerOf(path));
  const auto layers = documentedLayers();
  EXPECT_EQ(folders, std::set(layers.begin(), layers.end()));
}

TEST(Layers, IncludesPointDown) {
  const auto layers = documentedLayers();
  const auto depthOf = [&](const std::string& path) {
    return std::find(layers.begin(), layers.end(), layerOf(path)) - layers.begin();
  };
  const auto files = projectFiles({"src", "packages"}, "pp$");
  for (const auto& path : files) {
    for (const auto& header : headersOf(path)) {
      EXPECT_EQ(files.count(header), 1U) << path << " includes " << header;
      EXPECT_GE(depthOf(header), depthOf(path)) << path << " includes " << header;
      const bool crossesMethods = layerOf(path) == "src/methods" && layerOf(header) == "src/methods" &&
                                  folderOf(path) != folderOf(header);
      EXPECT_FALSE(crossesMethods) << path << " includes " << header;
      EXPECT_FALSE(folderOf(header) == "src/linalg/host" && layerOf(path) != "src/linalg") << path;
    }
  }
}

TEST(Layers, KernelsNeedKokkosAlone) {
  // The second only names the node, whose memory the kernels use.
  const std::set<std::string> allowed = {"Kokkos_Core.hpp", "Tpetra_Details_DefaultTypes.hpp"};
  for (const auto& path : projectFiles({"src"}, "Kernels\\.cpp$"))
    EXPECT_EQ(foreignHeadersOf(path), allowed) << path;
}

TEST(Layers, LoopsStandInKernelsAlone) {
  for (const auto& path : projectFiles({"src"}, "\\.cpp$")) {
    const bool hasLoops = !matchesIn(projectFile(path), "(KOKKOS_LAMBDA|forEachWithTeam)").empty();
    EXPECT_EQ(hasLoops, path.find("Kernels.cpp") != std::string::npos) << path;
  }
}

// On a CPU these would be no copies, and the audit of the launches could not see them.
TEST(Layers, NothingMirrorsDeviceMemory) {
  for (const auto& path : projectFiles({"src"}, "pp$"))
    EXPECT_EQ(matchesIn(projectFile(path), "(create_mirror|ViewHost|MatrixHost|getData)").size(), 0U) << path;
}

TEST(Layers, OnlyTheCatalogueIncludesAMethodAndOnlyItsFactoriesNeedMueLu) {
  for (const auto& path : projectFiles({"src"}, "pp$")) {
    if (layerOf(path) == "src/methods") {
      if (path.find("Factories.cpp") != std::string::npos || path.find("Plan.hpp") != std::string::npos)
        continue;
      for (const auto& name : foreignHeadersOf(path)) EXPECT_NE(name.rfind("MueLu", 0), 0U) << path;
    } else if (path != "src/preconditioners/KForm_Catalogue.cpp") {
      for (const auto& header : headersOf(path)) EXPECT_NE(layerOf(header), "src/methods") << path;
    }
  }
}

// The first argument of fail is a Fault: in braces, or that of another message.
TEST(Layers, EveryErrorThatACallerSeesStatesItsCode) {
  for (const auto& path :
       projectFiles({"src", "packages/c", "packages/topology", "packages/stratimikos"}, "pp$")) {
    const auto uncoded = matchesIn(projectFile(path), R"(\b(fail\((?!\s*\{|const |[^,]*\.fault,).*))");
    EXPECT_EQ(uncoded, std::vector<std::string>()) << path;
  }
}

// What a function learns, it returns. A mutable member is work space, or remembers which maps were checked.
TEST(Layers, NoStateIsHidden) {
  std::size_t mutables = 0;
  for (const auto& path : projectFiles({"src"}, "pp$")) {
    EXPECT_EQ(matchesIn(projectFile(path), "(thread_local)").size(), 0U) << path;
    mutables += matchesIn(projectFile(path), "\\b(mutable)\\b").size();
  }
  EXPECT_LE(mutables, 15U);
}

}  // namespace KForm::Testing
