#include "mesh/KForm_Gallery.hpp"

#include <algorithm>

#include "base/KForm_Text.hpp"
#include "mesh/KForm_Assembly.hpp"
#include "mesh/KForm_HighOrderAssembly.hpp"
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

HighOrderMatrix finiteElementMatrix(const Topology& topology, int k, const MeshSystem& description) {
  if (description.form.value_or(k) != k) {
    fail("--form is ", description.form.value(), ", but ", description.system, " acts on ", k,
         "-forms here. Leave --form out.");
  }
  const auto materials = materialsOf(topology.mesh(), description);
  const auto facets = selectedFacets(
      topology, description.dirichlet.empty() ? std::vector<std::string>{"all"} : description.dirichlet,
      "--dirichlet");
  if (description.order > 0) return assembleHighOrder(topology, description.order, materials, facets);
  HighOrderMatrix result{assembleForms(topology, k, materials), {}};
  constrain(result.A, topology.closure(k, facets));
  return result;
}

int checkedForm(const MeshSystem& description, int dimension) {
  const std::string& system = description.system;
  const bool hasBoundary =
      !description.dirichlet.empty() && description.dirichlet != std::vector<std::string>{"none"};
  if (hasBoundary || !description.mass.empty() || !description.stiffness.empty()) {
    fail("--system ", system,
         " has no coefficients and no boundary conditions. Leave out --stiffness, --mass and --dirichlet.");
  }
  const int least = system == "DDt" ? 1 : 0;
  const int most = system == "DtD" || system == "DtMD" ? dimension - 1 : dimension;
  const int k = description.form.value_or(-1);
  if (k < least || k > most)
    fail("--system ", system, " needs --form from ", least, " to ", most,
         " on this mesh. Give one of those.");
  return k;
}

HostMatrix formMatrix(const Topology& topology, const std::vector<HostMatrix>& D, int k,
                      const std::string& system) {
  const auto up = [&] { return product(transposed(D[k]), D[k]); };
  const auto down = [&] { return product(D[k - 1], transposed(D[k - 1])); };
  if (system == "DtMD")
    return assembleForms(topology, k, std::vector<Material>(topology.mesh().groups.size(), {1, 0}));
  if (system == "DtD" || k == 0) return up();
  if (system == "DDt" || k == topology.mesh().dimension) return down();
  return withoutZeros(sum(up(), down()));
}

}  // namespace

const std::vector<std::string>& systemNames() {
  static const std::vector<std::string> names = {"curl-curl", "grad-div", "div-grad", "DtD",
                                                 "DDt",       "DtMD",     "laplacian"};
  return names;
}

bool isFiniteElementSystem(const std::string& system) {
  return system == "curl-curl" || system == "grad-div" || system == "div-grad";
}

HostProblem meshProblem(const Mesh& mesh, const MeshSystem& description) {
  const bool isFiniteElement = isFiniteElementSystem(description.system);
  const int k = isFiniteElement ? degreeOfSystem(description.system, mesh.dimension)
                                : checkedForm(description, mesh.dimension);
  const Topology topology(mesh);
  HostProblem problem{{}, {}, coordinatesOf(mesh), k};
  for (int j = 0; j < mesh.dimension; ++j) problem.derivatives.push_back(topology.derivative(j));
  if (description.order > 0 && (!isFiniteElement || k == 0))
    fail("--order is for curl-curl and grad-div, not for ", description.system, ". Leave it out.");
  auto matrix = isFiniteElement
                    ? finiteElementMatrix(topology, k, description)
                    : HighOrderMatrix{formMatrix(topology, problem.derivatives, k, description.system), {}};
  problem.A = std::move(matrix.A);
  problem.orders = std::move(matrix.orders);
  return problem;
}

HostProblem meshProblem(const MeshSystem& description) {
  return meshProblem(loadMesh(description.mesh, description.refine), description);
}

}  // namespace KForm::Details
