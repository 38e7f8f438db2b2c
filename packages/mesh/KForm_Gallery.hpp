#pragma once

// The systems that the program, the tests and the benchmark make from meshes.

#include "io/KForm_HostProblem.hpp"
#include "mesh/KForm_Mesh.hpp"

namespace KForm::Details {

/// The members mean what the options of the same names mean to the program.
struct MeshSystem {
  std::string mesh;
  std::string system = "curl-curl";
  std::vector<std::string> stiffness = {};
  std::vector<std::string> mass = {};
  std::vector<std::string> dirichlet = {};  ///< Empty for the system's default.
  int refine = 0;
  std::optional<int> form = {};
  int order = 0;
  std::vector<std::string> imaginaryMass = {};
};

const std::vector<std::string>& systemNames();

/// Stiffness plus mass, as opposed to the papers' operators on k-forms.
bool isFiniteElementSystem(const std::string& system);

/// The problem has all the mesh's derivatives. A device's curl-curl system has its own materials and source.
HostProblem meshProblem(const Mesh& mesh, const MeshSystem& description);
HostProblem meshProblem(const MeshSystem& description);

}  // namespace KForm::Details
