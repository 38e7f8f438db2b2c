#include "mesh/KForm_Generated.hpp"

#include "base/KForm_Text.hpp"

#ifdef KFORM_HAS_GMSH

#include <gmsh.h>

#include <cfloat>
#include <functional>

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
  /// For a graded mesh. Gmsh keeps the function until the session ends.
  explicit GmshSession(const std::function<double(const Point&)>& sizeAt) : GmshSession(0.0) {
    gmsh::option::setNumber("Mesh.MeshSizeMax", DBL_MAX);
    gmsh::option::setNumber("Mesh.MeshSizeExtendFromBoundary", 0);
    gmsh::model::mesh::setSizeCallback([sizeAt](int, int, double x, double y, double z, auto...) {
      return sizeAt({{x, y, z}});
    });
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

using Solids = gmsh::vectorpair;

Solids boxBetween(const Point& low, const Point& high) {
  return {{3, gmsh::model::occ::addBox(low[0], low[1], low[2], high[0] - low[0], high[1] - low[1],
                                       high[2] - low[2])}};
}

Solids cylinderAround(const Point& centre, int axis, double radius, double length) {
  Point along;
  along[axis] = length;
  const Point base = centre - 0.5 * along;
  return {
      {3, gmsh::model::occ::addCylinder(base[0], base[1], base[2], along[0], along[1], along[2], radius)}};
}

Solids without(const Solids& whole, const Solids& removed) {
  Solids rest;
  std::vector<Solids> pieces;
  gmsh::model::occ::cut(whole, removed, rest, pieces);
  return rest;
}

double distanceToBox(const Point& at, const Point& low, const Point& high) {
  double distance = 0;
  for (int axis = 0; axis < 3; ++axis)
    distance = std::hypot(distance, std::max({0.0, low[axis] - at[axis], at[axis] - high[axis]}));
  return distance;
}

/// Meshes solids that may overlap. Each region takes what the later ones leave of it, and the tags count the
/// names from 1.
Mesh meshedRegions(const std::vector<std::pair<std::string, Solids>>& regions) {
  Solids all;
  std::vector<std::string> names;
  std::vector<std::string> nameOfSolid;
  for (const auto& [name, solids] : regions) {
    if (std::count(names.begin(), names.end(), name) == 0) names.push_back(name);
    all.insert(all.end(), solids.begin(), solids.end());
    nameOfSolid.resize(all.size(), name);
  }
  Solids volumes;
  std::vector<Solids> pieces;
  gmsh::model::occ::fragment({all.front()}, {all.begin() + 1, all.end()}, volumes, pieces);
  std::map<std::pair<int, int>, std::string> nameOfVolume;
  for (std::size_t s = 0; s < all.size(); ++s) {
    for (const auto& piece : pieces[s]) nameOfVolume[piece] = nameOfSolid[s];
  }
  MeshBuilder builder = meshed(3);
  for (const auto& [volume, name] : nameOfVolume)
    addGroup(3, {volume}, static_cast<int>(std::find(names.begin(), names.end(), name) - names.begin()) + 1,
             name, builder);
  return finished(builder, volumes);
}

Solids insideOf(const Coil& coil, double radius) {
  return cylinderAround(coil.centre, coil.axis, radius, coil.length);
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

Mesh ringMagnet(int n) {
  constexpr double radius = 0.06;
  constexpr double height = 0.025;
  constexpr double gap = 5e-4;
  const GmshSession session([n](const Point& at) {
    return (2 * radius + 6 * distanceToBox(at, {{-0.085, -radius, -0.035}}, {{radius, radius, 0.035}})) / n;
  });
  const Solids ring =
      without(cylinderAround({}, 2, radius, height), cylinderAround({}, 2, 0.035, 2 * height));
  return meshedRegions(
      {{"air", boxBetween({{-0.3, -0.3, -0.3}}, {{0.3, 0.3, 0.3}})},
       {"coil", insideOf(magnetCoil, magnetCoil.outerRadius)},
       {"air", insideOf(magnetCoil, magnetCoil.innerRadius)},
       {"iron", without(ring, boxBetween({{0, -gap / 2, -height}}, {{2 * radius, gap / 2, height}}))}});
}

Mesh plateUnderCoil(int n) {
  const Point low = {{-0.12, -0.1, -0.012}};
  const Point high = {{0.12, 0.1, 0}};
  const GmshSession session([=](const Point& at) {
    return (high[0] - low[0] + 8 * distanceToBox(at, low, {{high[0], high[1], 0.04}})) / n;
  });
  return meshedRegions(
      {{"air", boxBetween({{-0.8, -0.8, -0.8}}, {{0.8, 0.8, 0.8}})},
       {"coil", insideOf(plateCoil, plateCoil.outerRadius)},
       {"air", insideOf(plateCoil, plateCoil.innerRadius)},
       {"plate", without(boxBetween(low, high), boxBetween({{-0.08, -0.05, -0.1}}, {{-0.04, 0.05, 0.1}}))}});
}

Mesh loadedWaveguide(int n) {
  constexpr double height = waveguideWidth / 2;
  const GmshSession session(waveguideWidth / n);
  const auto section = [](double from, double to) {
    return boxBetween({{0, 0, from}}, {{waveguideWidth, height, to}});
  };
  return meshedRegions({{"air", section(0, 0.09)},
                        {"load", section(0, 0.015)},
                        {"load", section(0.075, 0.09)},
                        {"feed", section(0.02, 0.023)},
                        {"post", cylinderAround({{0.007, height / 2, 0.05}}, 1, 0.0025, height)}});
}

Mesh monopoleOverGround(int n) {
  constexpr double half = monopole.width / 2;
  const GmshSession session([n](const Point& at) {
    const double distance = distanceToBox(at, {{-half, 0, -half}}, {{half, monopole.height, half}});
    return std::min(monopole.wavelength, monopole.wavelength / 6 + 4 * distance) / n;
  });
  const auto onGround = [](double reach, double height) {
    return boxBetween({{-reach, 0, -reach}}, {{reach, height, reach}});
  };
  const auto aroundRod = [&](double reach) {
    return without(onGround(reach, reach), onGround(half, monopole.height));
  };
  return meshedRegions({{"pml", aroundRod(monopole.airReach + monopole.layerThickness)},
                        {"air", aroundRod(monopole.airReach)},
                        {"feed", onGround(half, half)}});
}

Mesh stripsOnBoard(int n) {
  constexpr double length = 0.02;
  constexpr double copper = 18e-6;
  constexpr double apart = 2e-4;
  constexpr double width = 1.2e-3;
  const GmshSession session([=](const Point& at) {
    return (length + 12 * distanceToBox(at, {{0, -apart - width, 0}}, {{length, apart + width, 0}})) / n;
  });
  Solids strips = boxBetween({{0, apart, 0}}, {{length, apart + width, copper}});
  strips.push_back(boxBetween({{0, -apart - width, 0}}, {{length, -apart, copper}}).front());
  return meshedRegions(
      {{"air", without(boxBetween({{-0.004, -0.006, 0}}, {{length + 0.004, 0.006, 0.005}}), strips)},
       {"substrate", boxBetween({{-0.004, -0.006, -8e-4}}, {{length + 0.004, 0.006, 0}})},
       {"feed", boxBetween({{0.001, -apart, 0}}, {{0.002, apart, copper}})}});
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
KForm::Details::Mesh KForm::Details::ringMagnet(int n) { return conductorInAir(n); }
KForm::Details::Mesh KForm::Details::plateUnderCoil(int n) { return conductorInAir(n); }
KForm::Details::Mesh KForm::Details::loadedWaveguide(int n) { return conductorInAir(n); }
KForm::Details::Mesh KForm::Details::monopoleOverGround(int n) { return conductorInAir(n); }
KForm::Details::Mesh KForm::Details::stripsOnBoard(int n) { return conductorInAir(n); }

#endif
