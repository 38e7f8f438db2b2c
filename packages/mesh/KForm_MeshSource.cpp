#include "mesh/KForm_MeshSource.hpp"

#include <cmath>
#include <filesystem>
#include <functional>

#include "io/KForm_InputFile.hpp"
#include "io/KForm_Scanner.hpp"
#include "mesh/KForm_ExodusFormat.hpp"
#include "mesh/KForm_ForeignFormats.hpp"
#include "mesh/KForm_Generated.hpp"
#include "mesh/KForm_GmshFormat.hpp"
#include "mesh/KForm_Grids.hpp"
#include "mesh/KForm_NetCdfFile.hpp"
#include "mesh/KForm_Refinement.hpp"
#include "mesh/KForm_SurfaceFormats.hpp"

namespace KForm::Details {
namespace {

struct BuiltIn {
  Shape shape;
  double cellsPerBox;
  int least;
  std::function<Mesh(int)> make;
};

const std::map<std::string, BuiltIn>& builtIns() {
  const auto grid = [](Shape shape) { return [shape](int n) { return unitGrid(shape, n); }; };
  static const std::map<std::string, BuiltIn> table = {
      {"tri", {Shape::Triangle, 2, 1, grid(Shape::Triangle)}},
      {"quad", {Shape::Quadrilateral, 1, 1, grid(Shape::Quadrilateral)}},
      {"tet", {Shape::Tetrahedron, 6, 1, grid(Shape::Tetrahedron)}},
      {"hex", {Shape::Hexahedron, 1, 1, grid(Shape::Hexahedron)}},
      {"torus", {Shape::Triangle, 6, 3, torusSurface}},
      {"square", {Shape::Triangle, 2.4, 1, unstructuredSquare}},
      {"conductor", {Shape::Tetrahedron, 4.5, 4, conductorInAir}},
      {"rocket", {Shape::Tetrahedron, 60, 3, rocket}},
      {"holes", {Shape::Tetrahedron, 12, 4, threeHoles}},
      {"magnet", {Shape::Tetrahedron, 8, 4, ringMagnet}},
      {"plate", {Shape::Tetrahedron, 3, 6, plateUnderCoil}},
      {"waveguide", {Shape::Tetrahedron, 11, 4, loadedWaveguide}},
      {"antenna", {Shape::Tetrahedron, 20, 3, monopoleOverGround}},
      {"board", {Shape::Tetrahedron, 0.3, 6, stripsOnBoard}}};
  return table;
}

Mesh builtInMesh(const std::string& source, int refinements, const MeshUse& use) {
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
  checkRoom(source,
            {{mesh.shape,
              mesh.cellsPerBox * std::pow(static_cast<double>(*n), referenceCell(mesh.shape).dimension)}},
            refinements, use);
  return mesh.make(static_cast<int>(*n));
}

}  // namespace

std::vector<std::string> builtInMeshes() {
  std::vector<std::string> names;
  for (const auto& entry : builtIns()) names.push_back(entry.first + ":N");
  return names;
}

std::optional<Mesh> tryToLoadMesh(const std::string& source, int refinements, std::string& contents,
                                  const MeshUse& use) {
  constexpr std::size_t firstLines = 1000;  // In bytes.
  std::error_code unknown;
  const bool isFile = source.find(':') == std::string::npos || std::filesystem::exists(source, unknown);
  if (isFile) contents = readFile(source);
  auto mesh = isFile ? parseSurface(source, contents) : builtInMesh(source, refinements, use);
  if (!mesh && isNetCdf(contents)) mesh = parseExodus(source, contents);
  if (!mesh && contents.find("$MeshFormat") > firstLines) refuseForeignFormat(source, contents);
  if (!mesh && contents[contents.find_first_not_of(" \t\r\n")] == '$') mesh = parseGmsh(source, contents);
  if (!mesh) return mesh;
  contents = {};
  std::map<Shape, double> counts;
  for (const Shape shape : mesh->cells.shapes) ++counts[shape];
  checkRoom(source, counts, refinements, use);
  for (int r = 0; r < refinements; ++r) mesh = refined(*mesh);
  return mesh;
}

Mesh loadMesh(const std::string& source, int refinements, const MeshUse& use) {
  std::string contents;
  auto mesh = tryToLoadMesh(source, refinements, contents, use);
  if (!mesh) {
    fail(source, " starts with ", shown(Scanner("", contents).restOfLine()),
         ", so it is not a Gmsh mesh, nor Exodus II, OBJ, OFF, STL or PLY. "
         "Save it in one of these formats; KForm runs no scripts.");
  }
  return std::move(*mesh);
}

}  // namespace KForm::Details
