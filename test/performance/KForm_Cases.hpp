#pragma once

// The benchmark's systems, and the files through which they reach its workers.

#include "mesh/KForm_Gallery.hpp"

namespace KForm::Details {

struct Case {
  std::string name;
  MeshSystem system;
  /// A script of this folder with its arguments. It writes the system, or only its mesh.
  std::string exporter = {};
  bool needsData = false;  ///< Whether the mesh is another project's, and lies in the data's folder.
};

std::vector<Case> benchmarkCases(const std::string& dataFolder);

struct CaseData {
  HostProblem problem;
  HostMatrix mass;  ///< Only RefMaxwell needs it.
  bool hasMass = true;
};

CaseData assembleCase(const Case& description);

void saveCase(const CaseData& data, const std::string& path);
CaseData loadCase(const std::string& path);

}  // namespace KForm::Details
