#include "mesh/KForm_Gallery.hpp"

#include <algorithm>

#include "base/KForm_Text.hpp"
#include "mesh/KForm_Assembly.hpp"
#include "mesh/KForm_MeshSource.hpp"
#include "mesh/KForm_Tags.hpp"

namespace KForm::Details {
namespace {

int degreeOfSystem(const std::string& system, int dimension) {
  if (system == "div-grad") return 0;
  return system == "curl-curl" ? 1 : dimension - 1;
}

std::vector<Material> materialsOf(const Mesh& mesh, const MeshSystem& description) {
  const auto stiffness = valuesByRegion(mesh, description.stiffness, 1, "--stiffness");
  const auto mass = valuesByRegion(mesh, description.mass, 1, "--mass");
  std::vector<Material> materials;
  for (std::size_t group = 0; group < mass.size(); ++group)
    materials.push_back({stiffness[group], mass[group]});
  const auto isVoid = [&](int group) { return stiffness[group] == 0 && mass[group] == 0; };
  if (std::all_of(mesh.cells.groups.begin(), mesh.cells.groups.end(), isVoid)) {
    fail(
        "--stiffness and --mass are zero everywhere, and so is the matrix. Give one of them a positive "
        "value.");
  }
  return materials;
}

}  // namespace

const std::vector<std::string>& systemNames() {
  static const std::vector<std::string> names = {"curl-curl", "grad-div", "div-grad"};
  return names;
}

HostProblem meshProblem(const Mesh& mesh, const MeshSystem& description) {
  const auto materials = materialsOf(mesh, description);
  const Topology topology(mesh);
  const int k = degreeOfSystem(description.system, mesh.dimension);
  const auto facets = selectedFacets(
      topology, description.dirichlet.empty() ? std::vector<std::string>{"all"} : description.dirichlet,
      "--dirichlet");
  HostProblem problem{assembleForms(topology, k, materials), {}, coordinatesOf(mesh), k};
  constrain(problem.A, topology.closure(k, facets));
  for (int j = 0; j < mesh.dimension; ++j) problem.derivatives.push_back(topology.derivative(j));
  return problem;
}

HostProblem meshProblem(const MeshSystem& description) {
  return meshProblem(loadMesh(description.mesh, description.refine), description);
}

}  // namespace KForm::Details
