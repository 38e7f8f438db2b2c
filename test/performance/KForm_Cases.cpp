#include "KForm_Cases.hpp"

#include <fstream>

#include "base/KForm_Text.hpp"
#include "mesh/KForm_Devices.hpp"
#include "mesh/KForm_MeshSource.hpp"

namespace KForm::Details {
namespace {

/// Reads or writes all of a case, through move(address, bytes).
template <class Move>
void transferCase(CaseData& data, const Move& move) {
  const auto scalar = [&](auto& value) { move(reinterpret_cast<char*>(&value), sizeof(value)); };
  const auto resize = [&](auto& values) {
    std::size_t size = values.size();
    scalar(size);
    values.resize(size);
  };
  const auto array = [&](auto& values) {
    resize(values);
    move(reinterpret_cast<char*>(values.data()), values.size() * sizeof(values[0]));
  };
  HostProblem& problem = data.problem;
  resize(problem.derivatives);
  std::vector<HostMatrix*> matrices = {&problem.A, &problem.imaginary, &problem.definite, &data.mass};
  for (auto& D : problem.derivatives) matrices.push_back(&D);
  for (HostMatrix* matrix : matrices) {
    scalar(matrix->rows);
    scalar(matrix->columns);
    array(matrix->offsets);
    array(matrix->indices);
    array(matrix->values);
  }
  for (Table* table : {&problem.coordinates, &problem.source}) {
    scalar(table->rows);
    scalar(table->columns);
    array(table->values);
  }
  scalar(data.hasMass);
}

}  // namespace

std::vector<Case> benchmarkCases(const std::string& dataFolder) {
  std::vector<Case> cases = {{"tetrahedra", {"conductor:37"}},
                             {"hexahedra", {"hex:48"}},
                             {"jumps", {"conductor:37", "curl-curl", {"conductor=1e-3"}, {"air=1e-6"}}},
                             {"no-mass", {"conductor:37", "curl-curl", {}, {"0"}}},
                             {"faces-tetrahedra", {"conductor:31", "grad-div"}},
                             {"faces-hexahedra", {"hex:48", "grad-div"}},
                             {"magnet", {"magnet:33"}},
                             {"plate", {"plate:46"}},
                             {"waveguide", {"waveguide:27"}},
                             {"board", {"board:135"}},
                             {"large-tetrahedra", {"conductor:83"}, false},
                             {"large-hexahedra", {"hex:100"}, false}};
  if (dataFolder.empty()) return cases;
  cases.push_back({"cpw_lumped_0", {dataFolder + "/meshes/cpw_lumped_0.msh", "curl-curl", {}, {}, {}, 2}});
  cases.push_back({"spheres", {dataFolder + "/meshes/spheres.msh", "curl-curl", {}, {}, {}, 2}});
  return cases;
}

CaseData assembleCase(const Case& description) {
  const Mesh mesh = loadMesh(description.system.mesh, description.system.refine);
  CaseData data{meshProblem(mesh, description.system), {}};
  data.problem.derivatives.resize(data.problem.degree.value_or(0));
  const Device* device = deviceOf(description.system.mesh);
  data.hasMass = device == nullptr ? description.system.mass != std::vector<std::string>{"0"}
                                   : description.name != "magnet";
  if (data.problem.degree == 1 && data.hasMass && device == nullptr) {
    data.mass = meshProblem(mesh, {"", "curl-curl", {"0"}, description.system.mass, {"none"}}).A;
  }
  return data;
}

void saveCase(const CaseData& data, const std::string& path) {
  std::ofstream file(path, std::ios::binary);
  CaseData copy = data;
  transferCase(copy, [&](const char* bytes, std::size_t size) {
    file.write(bytes, static_cast<std::streamsize>(size));
  });
  if (!file.flush()) fail("Cannot write ", path, ". Free some space, or set TMPDIR.");
}

CaseData loadCase(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  CaseData data;
  transferCase(data, [&](char* bytes, std::size_t size) {
    if (!file.read(bytes, static_cast<std::streamsize>(size)))
      fail("Cannot read ", path, ". Run the benchmark again.");
  });
  return data;
}

}  // namespace KForm::Details
