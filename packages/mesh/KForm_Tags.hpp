#pragma once

// Regions and boundaries, as users name them: by a tag's number or by its name.

#include "mesh/KForm_Topology.hpp"

namespace KForm::Details {

/// For each of the mesh's groups, its value among entries "V" and "TAG=V". A region's own entry wins over a
/// plain one, and `fallback` holds where there is neither. `option` names the entries in errors.
std::vector<double> valuesByRegion(const Mesh& mesh, const std::vector<std::string>& entries, double fallback,
                                   const std::string& option, bool mayBeNegative = false);

/// For each facet, whether it is among "all" the outer ones, "none", or those of the listed tags.
std::vector<bool> selectedFacets(const Topology& topology, const std::vector<std::string>& tags,
                                 const std::string& option);

}  // namespace KForm::Details
