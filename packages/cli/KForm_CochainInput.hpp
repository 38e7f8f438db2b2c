#pragma once

// What hodge, homology and coverage share: a complex on rank 0, and its copy on all ranks.

#include "cli/KForm_Console.hpp"
#include "cli/KForm_Options.hpp"
#include "mesh/KForm_Topology.hpp"
#include "topology/KForm_Hodge.hpp"

namespace KForm::Details {

struct HostCochains {
  std::vector<HostMatrix> derivatives;
  Table coordinates;
  std::vector<HostMatrix> massMatrices;
  std::unique_ptr<Mesh> mesh;  ///< Both are null for a list of simplices.
  std::unique_ptr<Topology> topology;
  std::vector<long long> skippedLines;  ///< Of such a list.

  std::vector<int> cellCounts() const;
  bool isPlanar() const { return derivatives.size() == 2 && coordinates.columns == 2; }
};

/// The complex of --mesh, with the Whitney mass matrices if --metric asks for them and forms are needed.
/// Empty but on rank 0.
HostCochains loadCochains(const Options& options, bool needsForms, Console& console);

CochainComplex distribute(const HostCochains& host, const CommPtr& comm);

/// The map of the cells of one degree.
MapPtr cellsOf(const CochainComplex& cochains, int degree);

}  // namespace KForm::Details
