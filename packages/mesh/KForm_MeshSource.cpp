#include "mesh/KForm_MeshSource.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <cmath>
#include <filesystem>
#include <functional>

#include "io/KForm_InputFile.hpp"
#include "io/KForm_Scanner.hpp"
#include "mesh/KForm_ExodusFormat.hpp"
#include "mesh/KForm_Generated.hpp"
#include "mesh/KForm_GmshFormat.hpp"
#include "mesh/KForm_Grids.hpp"
#include "mesh/KForm_Refinement.hpp"
#include "mesh/KForm_SurfaceFormats.hpp"

namespace KForm::Details {
namespace {

struct BuiltIn {
  int dimension;
  double cellsPerBox;
  int least;
  std::function<Mesh(int)> make;
};

const std::map<std::string, BuiltIn>& builtIns() {
  const auto grid = [](Shape shape) { return [shape](int n) { return unitGrid(shape, n); }; };
  static const std::map<std::string, BuiltIn> table = {{"tri", {2, 2, 1, grid(Shape::Triangle)}},
                                                       {"quad", {2, 1, 1, grid(Shape::Quadrilateral)}},
                                                       {"tet", {3, 6, 1, grid(Shape::Tetrahedron)}},
                                                       {"hex", {3, 1, 1, grid(Shape::Hexahedron)}},
                                                       {"torus", {2, 6, 3, torusSurface}},
                                                       {"square", {2, 2.4, 1, unstructuredSquare}},
                                                       {"conductor", {3, 4.5, 4, conductorInAir}},
                                                       {"rocket", {3, 60, 3, rocket}},
                                                       {"holes", {3, 12, 4, threeHoles}},
                                                       {"magnet", {3, 8, 4, ringMagnet}},
                                                       {"plate", {3, 3, 6, plateUnderCoil}},
                                                       {"waveguide", {3, 11, 4, loadedWaveguide}},
                                                       {"board", {3, 0.3, 6, stripsOnBoard}}};
  return table;
}

/// Refuses at once a mesh that this machine could not even assemble on.
void checkSize(const std::string& source, double cells, int dimension, int refinements) {
  constexpr double bytesPerCell = 500;
  constexpr double mostCells = 3e8;  // Edges and faces are counted in an int.
  const double memory =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  rlimit cap{};
  getrlimit(RLIMIT_AS, &cap);
  const double most = std::min(mostCells, std::min(memory, static_cast<double>(cap.rlim_cur)) / bytesPerCell);
  cells *= std::pow(2.0, 1.0 * dimension * refinements);
  if (cells <= most) return;
  fail("The mesh ", source, refinements > 0 ? text(", refined ", refinements, " times,") : "", " would have ",
       cells, " cells, but this machine has room for ", static_cast<long long>(most),
       ". Ask for a coarser one.");
}

Mesh builtInMesh(const std::string& source, int refinements) {
  const auto colon = source.find(':');
  const auto found = builtIns().find(source.substr(0, colon));
  if (found == builtIns().end()) {
    fail("The mesh ", source, " is neither a file nor built in. Name a file, or ",
         listed(builtInMeshes(), "or"), ".");
  }
  const BuiltIn& mesh = found->second;
  const auto n = toInteger(source.substr(colon + 1));
  if (!n || *n < mesh.least) {
    fail("The mesh ", source, " needs a whole number of cells a side, at least ", mesh.least,
         ". Write it as in ", found->first, ":20.");
  }
  checkSize(source, mesh.cellsPerBox * std::pow(static_cast<double>(*n), mesh.dimension), mesh.dimension,
            refinements);
  return mesh.make(static_cast<int>(*n));
}

}  // namespace

std::vector<std::string> builtInMeshes() {
  std::vector<std::string> names;
  for (const auto& entry : builtIns()) names.push_back(entry.first + ":N");
  return names;
}

std::optional<Mesh> tryToLoadMesh(const std::string& source, int refinements, std::string& contents) {
  std::error_code unknown;
  const bool isFile = source.find(':') == std::string::npos || std::filesystem::exists(source, unknown);
  if (isFile) contents = readFile(source);
  auto mesh = isFile ? parseSurface(source, contents) : builtInMesh(source, refinements);
  if (!mesh && isNetCdf(contents)) mesh = parseExodus(source, contents);
  if (!mesh && contents[contents.find_first_not_of(" \t\r\n")] == '$') mesh = parseGmsh(source, contents);
  if (!mesh) return mesh;
  contents = {};
  checkSize(source, mesh->cells.size(), mesh->dimension, refinements);
  for (int r = 0; r < refinements; ++r) mesh = refined(*mesh);
  return mesh;
}

Mesh loadMesh(const std::string& source, int refinements) {
  std::string contents;
  auto mesh = tryToLoadMesh(source, refinements, contents);
  if (!mesh) {
    fail(source, " starts with ", shown(Scanner("", contents).restOfLine()),
         ", so it is not a Gmsh mesh, nor Exodus II, OBJ, OFF, STL or PLY. "
         "Save it in one of these formats; KForm runs no scripts.");
  }
  return std::move(*mesh);
}

}  // namespace KForm::Details
