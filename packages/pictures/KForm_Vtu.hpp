#pragma once

// Forms as fields for ParaView, in VTK's XML format.

#include "homology/KForm_Simplices.hpp"
#include "io/KForm_OutputFiles.hpp"
#include "mesh/KForm_Topology.hpp"

namespace KForm::Details {

struct NamedForm {
  std::string name;  ///< One of KForm's own, which needs no escaping.
  int degree;
  std::vector<double> values;
};

/// One form for each column, named by the stem and its number from 1.
std::vector<NamedForm> namedColumns(const std::string& stem, int degree, const Table& forms);

/// 0-forms become values at the points, top forms densities, and the others a vector for each cell.
void writeVtu(OutputFile& file, const Topology& topology, const std::vector<NamedForm>& forms);

/// A network's links or triangles, whichever the degree says, each with its direction times the forms'
/// values.
void writeVtu(OutputFile& file, const Simplices& complex, const Table& points, int degree,
              const std::vector<NamedForm>& forms);

}  // namespace KForm::Details
