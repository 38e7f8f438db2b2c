// Writes built-in meshes of simplices as Gmsh files into the current folder, such as holes:8 as holes-8.msh.
// Usage: kform_store_meshes MESH...

#include <algorithm>
#include <fstream>
#include <iomanip>
#include <iostream>

#include "base/KForm_Text.hpp"
#include "mesh/KForm_MeshSource.hpp"

namespace {

using namespace KForm::Details;

void writeElements(std::ostream& file, const Mesh& mesh, const Cells& cells, int dimension, int firstNumber) {
  const int type = dimension == 3 ? 4 : dimension;
  for (int c = 0; c < cells.size(); ++c) {
    const int tag = mesh.groups[cells.groups[c]].at(0);
    file << firstNumber + c << ' ' << type << " 2 " << tag << ' ' << tag;
    for (int corner = 0; corner <= dimension; ++corner) file << ' ' << cells.corners(c)[corner] + 1;
    file << '\n';
  }
}

void store(std::string name) {
  const Mesh mesh = loadMesh(name);
  std::replace(name.begin(), name.end(), ':', '-');
  name += ".msh";
  std::ofstream file(name);
  file << std::setprecision(17) << "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n";
  file << "$PhysicalNames\n" << mesh.boundaryNames.size() + mesh.regionNames.size() << '\n';
  for (const auto& [label, tag] : mesh.boundaryNames)
    file << mesh.dimension - 1 << ' ' << tag << ' ' << std::quoted(label) << '\n';
  for (const auto& [label, tag] : mesh.regionNames)
    file << mesh.dimension << ' ' << tag << ' ' << std::quoted(label) << '\n';
  file << "$EndPhysicalNames\n$Nodes\n" << mesh.points.size() << '\n';
  int number = 0;
  for (const Point& point : mesh.points)
    file << ++number << ' ' << point[0] << ' ' << point[1] << ' ' << point[2] << '\n';
  file << "$EndNodes\n$Elements\n" << mesh.facets.size() + mesh.cells.size() << '\n';
  writeElements(file, mesh, mesh.facets, mesh.dimension - 1, 1);
  writeElements(file, mesh, mesh.cells, mesh.dimension, 1 + mesh.facets.size());
  if (!(file << "$EndElements\n").flush()) fail("Cannot write ", name, ". Free some space.");
}

}  // namespace

int main(int argc, char** argv) try {
  for (int i = 1; i < argc; ++i) store(argv[i]);
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
