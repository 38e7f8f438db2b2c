#pragma once

// Curl-curl matrices in the hierarchical basis, on triangles. The unknowns are the Whitney edges, then p for
// each edge, then those inside each cell.

#include "mesh/KForm_Assembly.hpp"

namespace KForm::Details {

struct HighOrderMatrix {
  HostMatrix A;
  Table orders;
};

/// Stiffness plus mass of order p. The unknowns of the marked edges are constrained.
HighOrderMatrix assembleHighOrder(const Topology& topology, int p, const std::vector<Material>& materials,
                                  const std::vector<bool>& constrainedEdges);

}  // namespace KForm::Details
