#pragma once

// The benchmark's systems, and the files through which they reach its workers.

#include "mesh/KForm_Gallery.hpp"

namespace KForm::Details {

struct Case {
  std::string name;
  MeshSystem system;
  bool isDefault = true;
  std::string exported = {};  ///< The arguments of export_high_order.py, in place of the system.
};

/// Each of the lowest order has at least 250,000 unknowns. Those on other projects' meshes are left out
/// without `dataFolder`.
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
