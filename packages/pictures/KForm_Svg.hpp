#pragma once

// Planar meshes and networks as pictures for a browser.

#include "io/KForm_HostMatrices.hpp"
#include "io/KForm_OutputFiles.hpp"

namespace KForm::Details {

struct Panel {
  std::string title;  ///< One of KForm's own, which needs no escaping.

  /// An edge is drawn the darker and wider, the larger the magnitude of its value. May be empty.
  std::vector<double> edgeValues = {};
};

/// Draws the panels side by side: the cells in grey, the edges on them, and each hole's loop in red, with its
/// number.
void writeSvg(OutputFile& file, const Table& points, const std::vector<HostMatrix>& derivatives,
              const std::vector<std::vector<int>>& holes, const std::vector<Panel>& panels);

}  // namespace KForm::Details
