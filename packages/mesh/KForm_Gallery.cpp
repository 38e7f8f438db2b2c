#include "mesh/KForm_Gallery.hpp"

#include <algorithm>

#include "base/KForm_Text.hpp"
#include "mesh/KForm_Assembly.hpp"
#include "mesh/KForm_Devices.hpp"
#include "mesh/KForm_HighOrderAssembly.hpp"
#include "mesh/KForm_MeshSource.hpp"
#include "mesh/KForm_Tags.hpp"

namespace KForm::Details {
namespace {

int degreeOfSystem(const std::string& system, int dimension) {
  if (system == "div-grad") return 0;
  return system == "curl-curl" ? 1 : dimension - 1;
}

/// The materials of the real part, of the imaginary part, and of the real part with the magnitude of its
/// mass. The last two are empty where they would say nothing new.
std::array<std::vector<Material>, 3> materialsOf(const Mesh& mesh, const MeshSystem& description) {
  const auto stiffness = valuesByRegion(mesh, description.stiffness, 1, "--stiffness");
  const auto mass = valuesByRegion(mesh, description.mass, 1, "--mass", true);
  const auto loss = valuesByRegion(mesh, description.imaginaryMass, 0, "--imaginary-mass", true);
  const auto isVoid = [&](int group) {
    return stiffness[group] == 0 && mass[group] == 0 && loss[group] == 0;
  };
  if (std::all_of(mesh.cells.groups.begin(), mesh.cells.groups.end(), isVoid)) {
    fail(
        "--stiffness and --mass are zero everywhere, and so is the matrix. Give one of them a positive "
        "value.");
  }
  const bool isWave = *std::min_element(mass.begin(), mass.end()) < 0;
  std::array<std::vector<Material>, 3> materials;
  for (std::size_t group = 0; group < mass.size(); ++group) {
    materials[0].push_back({stiffness[group], mass[group]});
    if (!description.imaginaryMass.empty()) materials[1].push_back({0, loss[group]});
    if (isWave) materials[2].push_back({stiffness[group], std::abs(mass[group])});
  }
  return materials;
}

std::vector<bool> essentialFacets(const Topology& topology, const MeshSystem& description) {
  return selectedFacets(
      topology, description.dirichlet.empty() ? std::vector<std::string>{"all"} : description.dirichlet,
      "--dirichlet");
}

/// In a perfectly matched layer, K + W is not definite. So the problem gets W itself, which is complex.
void assembleInLayer(const Topology& topology, const Stretch& stretch, std::vector<Material> materials,
                     const std::vector<Material>& losses, const std::vector<bool>& isFixed,
                     HostProblem& problem) {
  const auto assembled = [&](const std::vector<Material>& coefficients) {
    auto matrix = assembleStretched(topology, coefficients, stretch);
    constrain(matrix.real, isFixed);
    constrain(matrix.imaginary, isFixed);
    return matrix;
  };
  auto A = assembled(materials);
  if (!losses.empty()) {
    const auto B = assembled(losses);
    A = {sum(A.real, scaled(B.imaginary, -1)), sum(A.imaginary, B.real)};
  }
  problem.A = std::move(A.real);
  problem.imaginary = std::move(A.imaginary);
  for (Material& material : materials) material = {0, std::max(0.0, -material.mass)};
  if (std::any_of(materials.begin(), materials.end(), [](const Material& own) { return own.mass > 0; }))
    problem.waveMass = assembled(materials);
}

void assembleFiniteElements(const Topology& topology, int k, const MeshSystem& description,
                            HostProblem& problem, const Stretch& stretch = {}) {
  if (description.form.value_or(k) != k) {
    fail("--form is ", description.form.value(), ", but ", description.system, " acts on ", k,
         "-forms here. Leave --form out.");
  }
  const auto materials = materialsOf(topology.mesh(), description);
  const auto facets = essentialFacets(topology, description);
  // A high order is refused below, as on every mesh in three dimensions.
  if (stretch && description.order == 0) {
    assembleInLayer(topology, stretch, materials[0], materials[1], topology.closure(k, facets), problem);
    return;
  }
  const std::array<HostMatrix*, 3> targets = {&problem.A, &problem.imaginary, &problem.definite};
  for (std::size_t m = 0; m < targets.size(); ++m) {
    if (materials[m].empty()) continue;
    if (description.order > 0) {
      HighOrderMatrix matrix = assembleHighOrder(topology, description.order, materials[m], facets);
      *targets[m] = std::move(matrix.A);
      problem.orders = std::move(matrix.orders);
    } else {
      *targets[m] = assembleForms(topology, k, materials[m]);
      constrain(*targets[m], topology.closure(k, facets));
    }
  }
}

void assembleDevice(const Topology& topology, const Device& device, MeshSystem description,
                    HostProblem& problem) {
  description.stiffness = withDefaults(description.stiffness, device.stiffness);
  description.mass = withDefaults(description.mass, device.mass);
  description.imaginaryMass = withDefaults(description.imaginaryMass, device.imaginaryMass);
  assembleFiniteElements(topology, 1, description, problem, device.stretch);
  problem.source = device.source(topology);
  const auto isFixed = topology.closure(1, essentialFacets(topology, description));
  for (int i = 0; i < problem.source.rows; ++i) {
    if (isFixed[i]) problem.source(i, 0) = 0;
  }
}

int checkedForm(const MeshSystem& description, int dimension) {
  const std::string& system = description.system;
  const bool hasBoundary =
      !description.dirichlet.empty() && description.dirichlet != std::vector<std::string>{"none"};
  if (hasBoundary || !description.mass.empty() || !description.stiffness.empty() ||
      !description.imaginaryMass.empty()) {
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
  const Device* device = description.system == "curl-curl" ? deviceOf(description.mesh) : nullptr;
  if (device != nullptr) {
    assembleDevice(topology, *device, description, problem);
  } else if (isFiniteElement) {
    assembleFiniteElements(topology, k, description, problem);
  } else {
    problem.A = formMatrix(topology, problem.derivatives, k, description.system);
  }
  return problem;
}

HostProblem meshProblem(const MeshSystem& description) {
  return meshProblem(loadMesh(description.mesh, description.refine, {description.system}), description);
}

}  // namespace KForm::Details
