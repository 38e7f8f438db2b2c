#include "mesh/KForm_Generated.hpp"

#include "base/KForm_Text.hpp"

#ifdef KFORM_HAS_GMSH

#include <gmsh.h>

#include "mesh/KForm_MeshBuilder.hpp"

namespace KForm::Details {
namespace {

/// A silent Gmsh that has read none of the user's configuration files.
class GmshSession {
 public:
  explicit GmshSession(double cellSize) {
    gmsh::initialize(0, nullptr, false);
    gmsh::option::setNumber("General.Terminal", 0);
    gmsh::option::setNumber("General.NumThreads", 1);
    gmsh::option::setNumber("Mesh.MeshSizeMin", cellSize);
    gmsh::option::setNumber("Mesh.MeshSizeMax", cellSize);
  }
  GmshSession(const GmshSession&) = delete;
  GmshSession& operator=(const GmshSession&) = delete;
  ~GmshSession() { gmsh::finalize(); }
};

void addGroup(int dimension, const gmsh::vectorpair& entities, int tag, const std::string& name,
              MeshBuilder& builder) {
  builder.nameTag(dimension, tag, name);
  const int group = builder.group({tag}, tag);
  const std::ptrdiff_t corners = dimension + 1;
  for (const auto& entity : entities) {
    std::vector<std::size_t> elements;
    std::vector<std::size_t> nodes;
    gmsh::model::mesh::getElementsByType(dimension == 3 ? 4 : dimension, elements, nodes,
                                         std::abs(entity.second));
    for (auto first = nodes.begin(); first != nodes.end(); first += corners) {
      builder.addElement(std::array{Shape::Line, Shape::Triangle, Shape::Tetrahedron}[dimension - 1],
                         {first, first + corners}, group);
    }
  }
}

/// Meshes the geometry, and returns a builder that has the nodes.
MeshBuilder meshed(int dimension) {
  gmsh::model::occ::synchronize();
  gmsh::model::mesh::generate(dimension);
  std::vector<std::size_t> ids;
  std::vector<double> xyz;
  std::vector<double> parameters;
  gmsh::model::mesh::getNodes(ids, xyz, parameters, -1, -1, false, false);
  MeshBuilder builder("The generated mesh");
  for (std::size_t i = 0; i < ids.size(); ++i) {
    builder.addNode(static_cast<long long>(ids[i]), {{xyz[3 * i], xyz[3 * i + 1], xyz[3 * i + 2]}});
  }
  return builder;
}

Mesh finished(MeshBuilder& builder, const gmsh::vectorpair& volumes) {
  gmsh::vectorpair sides;
  gmsh::model::getBoundary(volumes, sides, true, false);
  addGroup(volumes.front().first - 1, sides, 1, "walls", builder);
  Mesh mesh = builder.finish();
  sortAlongCurve(mesh);
  return mesh;
}

Mesh solid(const gmsh::vectorpair& volumes) {
  MeshBuilder builder = meshed(volumes.front().first);
  addGroup(volumes.front().first, volumes, 1, "solid", builder);
  return finished(builder, volumes);
}

}  // namespace

Mesh conductorInAir(int n) {
  const GmshSession session(1.0 / n);
  const int box = gmsh::model::occ::addBox(0, 0, 0, 1, 1, 1);
  const int ring = gmsh::model::occ::addTorus(0.5, 0.5, 0.5, 0.27, 0.12);
  gmsh::vectorpair volumes;
  std::vector<gmsh::vectorpair> pieces;
  gmsh::model::occ::fragment({{3, box}}, {{3, ring}}, volumes, pieces);
  MeshBuilder builder = meshed(3);
  for (const auto& volume : volumes) {
    const bool isRing = volume == pieces[1].front();
    addGroup(3, {volume}, isRing ? 2 : 1, isRing ? "conductor" : "air", builder);
  }
  return finished(builder, volumes);
}

Mesh unstructuredSquare(int n) {
  const GmshSession session(1.0 / n);
  return solid({{2, gmsh::model::occ::addRectangle(0, 0, 0, 1, 1)}});
}

Mesh rocket(int n) {
  const GmshSession session(1.0 / n);
  gmsh::vectorpair parts;
  for (const auto& [x, radius, height] : {std::array{0.0, 0.5, 8.0}, {-0.8, 0.4, 5.5}, {0.8, 0.4, 5.5}}) {
    parts.emplace_back(3, gmsh::model::occ::addCylinder(x, 0, 0, 0, 0, height, radius));
    parts.emplace_back(3, gmsh::model::occ::addCone(x, 0, height, 0, 0, 3 * radius, radius, radius / 5));
  }
  gmsh::vectorpair volumes;
  std::vector<gmsh::vectorpair> pieces;
  gmsh::model::occ::fuse({parts.front()}, {parts.begin() + 1, parts.end()}, volumes, pieces);
  return solid(volumes);
}

Mesh threeHoles(int n) {
  const GmshSession session(1.0 / n);
  const int block = gmsh::model::occ::addBox(0, 0, 0, 3, 1, 1);
  gmsh::vectorpair holes;
  for (const double x : {0.5, 1.5, 2.5})
    holes.emplace_back(3, gmsh::model::occ::addCylinder(x, 0.5, -1, 0, 0, 3, 0.25));
  gmsh::vectorpair volumes;
  std::vector<gmsh::vectorpair> pieces;
  gmsh::model::occ::cut({{3, block}}, holes, volumes, pieces);
  return solid(volumes);
}

}  // namespace KForm::Details

#else

KForm::Details::Mesh KForm::Details::conductorInAir(int /*n*/) {
  fail(
      "This KForm was built without Gmsh's library, which makes that mesh. Install it and build again, or "
      "give a mesh file.");
}

KForm::Details::Mesh KForm::Details::unstructuredSquare(int n) { return conductorInAir(n); }

KForm::Details::Mesh KForm::Details::rocket(int n) { return conductorInAir(n); }
KForm::Details::Mesh KForm::Details::threeHoles(int n) { return conductorInAir(n); }

#endif
