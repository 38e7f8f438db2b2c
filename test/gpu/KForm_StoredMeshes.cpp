// Stands in for Gmsh's library: reads the meshes that kform_store_meshes has left in the current folder.

#include "base/KForm_Text.hpp"
#include "mesh/KForm_Generated.hpp"
#include "mesh/KForm_MeshSource.hpp"

namespace KForm::Details {
namespace {

Mesh storedMesh(const char* name, int n) { return loadMesh(text(name, '-', n, ".msh")); }

}  // namespace

Mesh conductorInAir(int n) { return storedMesh("conductor", n); }
Mesh unstructuredSquare(int n) { return storedMesh("square", n); }
Mesh rocket(int n) { return storedMesh("rocket", n); }
Mesh threeHoles(int n) { return storedMesh("holes", n); }
Mesh ringMagnet(int n) { return storedMesh("magnet", n); }
Mesh plateUnderCoil(int n) { return storedMesh("plate", n); }
Mesh loadedWaveguide(int n) { return storedMesh("waveguide", n); }
Mesh monopoleOverGround(int n) { return storedMesh("antenna", n); }
Mesh stripsOnBoard(int n) { return storedMesh("board", n); }

}  // namespace KForm::Details
