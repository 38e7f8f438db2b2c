#include "KForm_Cases.hpp"

#include <cmath>
#include <fstream>

#include "KForm_Processes.hpp"
#include "base/KForm_Text.hpp"
#include "io/KForm_MatrixFiles.hpp"
#include "mesh/KForm_Assembly.hpp"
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
  matrices.insert(matrices.end(), {&problem.embedding, &problem.highOrderGradient, &problem.interpolation});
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

/// The load of a smooth field that has no divergence, and varies by about a radian across the mesh.
Table smoothLoad(const Mesh& mesh, const HostProblem& problem) {
  const Table& nodes = problem.coordinates;
  double extent = 0;
  for (int i = 0; i < nodes.rows; ++i) {
    for (int axis = 0; axis < 3; ++axis) extent = std::max(extent, std::abs(nodes(i, axis) - nodes(0, axis)));
  }
  const auto field = [&](int /*cell*/, const Point& at) {
    const auto wave = [&](int a, int b) { return std::cos((2 * at[a] + at[b]) / extent); };
    return Point{{wave(1, 2), wave(2, 0), wave(0, 1)}};
  };
  const Topology topology(mesh);
  // Edges get its curl, whose load is in the range of a matrix without mass on any mesh.
  Table load = loadOf(topology, 2, field);
  if (problem.degree == 1) load = product(transposed(topology.derivative(1)), load);
  for (int i = 0; i < load.rows; ++i) {
    if (problem.A.offsets[i + 1] - problem.A.offsets[i] == 1) load(i, 0) = 0;
  }
  return load;
}

CaseData casePutIn(const std::string& folder) {
  const auto ifThere = [&](const char* name) {
    return std::filesystem::exists(folder + name) ? folder + name : "";
  };
  CaseData data{readProblem({{folder + "A"},
                             {folder + "D0"},
                             {folder + "coordinates"},
                             "",
                             ifThere("embedding"),
                             {},
                             ifThere("gradient"),
                             {},
                             ifThere("interpolation")}),
                {}};
  data.problem.degree = 1;
  data.problem.source = readTable(folder + "b", data.problem.A.rows);
  if (!ifThere("mass").empty()) data.mass = readMatrix(folder + "mass");
  return data;
}

CaseData caseOnMesh(const std::string& name, const MeshSystem& system) {
  const Mesh mesh = loadMesh(system.mesh, system.refine);
  CaseData data{meshProblem(mesh, system), {}};
  data.problem.derivatives.resize(data.problem.degree.value_or(0));
  const Device* device = deviceOf(system.mesh);
  data.hasMass = device == nullptr ? system.mass != std::vector<std::string>{"0"} : name != "magnet";
  if (device == nullptr) data.problem.source = smoothLoad(mesh, data.problem);
  if (data.problem.degree == 1 && data.hasMass && device == nullptr)
    data.mass = meshProblem(mesh, {"", "curl-curl", {"0"}, system.mass, {"none"}}).A;
  return data;
}

}  // namespace

std::vector<Case> benchmarkCases(const std::string& dataFolder) {
  std::vector<Case> cases = {{"tetrahedra", {"conductor:37"}},
                             {"hexahedra", {"hex:48"}},
                             {"jumps", {"conductor:37", "curl-curl", {"conductor=1e-3"}, {"air=1e-6"}}},
                             {"no-mass", {"conductor:37", "curl-curl", {}, {"0"}}},
                             {"holes", {}, "export_holes.py mesh 0.016"},
                             {"tunnel", {}, "export_holes.py system 0.0115"},
                             {"faces-tetrahedra", {"conductor:31", "grad-div"}},
                             {"faces-hexahedra", {"hex:48", "grad-div"}},
                             {"magnet", {"magnet:33"}},
                             {"plate", {"plate:46"}},
                             {"waveguide", {"waveguide:27"}},
                             {"board", {"board:135"}},
                             {"tiny", {"conductor:8"}},
                             {"large-tetrahedra", {"conductor:83"}},
                             {"large-hexahedra", {"hex:100"}},
                             {"huge-tetrahedra", {"conductor:31", "curl-curl", {}, {}, {}, 2}},
                             {"tetrahedra-2", {}, "export_high_order.py tetrahedron 2 16"},
                             {"tetrahedra-3", {}, "export_high_order.py tetrahedron 3 9"},
                             {"tetrahedra-4", {}, "export_high_order.py tetrahedron 4 6"},
                             {"hexahedra-2", {}, "export_high_order.py hexahedron 2 13"},
                             {"hexahedra-3", {}, "export_high_order.py hexahedron 3 7"},
                             {"hexahedra-4", {}, "export_high_order.py hexahedron 4 5"}};
  for (const char* name : {"cpw_lumped_0", "spheres"})
    cases.push_back(
        {name, {text(dataFolder, "/meshes/", name, ".msh"), "curl-curl", {}, {}, {}, 2}, "", true});
  return cases;
}

CaseData assembleCase(const Case& description) {
  if (description.exporter.empty()) return caseOnMesh(description.name, description.system);
  const std::string folder = scratchFile() + "-export/";
  outputOf(text(shellWord(KFORM_SCRIPTS), "/", description.exporter, " ", shellWord(folder)), 1);
  if (!std::filesystem::exists(folder))
    fail(description.exporter, " has written nothing. Install DOLFINx and Gmsh with make examples.");
  MeshSystem system = description.system;
  system.mesh = folder + "mesh.msh";
  CaseData data =
      std::filesystem::exists(system.mesh) ? caseOnMesh(description.name, system) : casePutIn(folder);
  std::filesystem::remove_all(folder);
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
