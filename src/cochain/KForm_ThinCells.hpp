#pragma once

#include "cochain/KForm_Cochains.hpp"

namespace KForm::Details {

/// 1 for each node of a tetrahedron, or of a triangle in the plane, whose longest edge is over `aspect` times
/// its least height. Cells of half that aspect count too if all of them together have at most `spareShare` of
/// the nodes. Empty if no rank has one, or if the complex has no coordinates. The smooth errors of such cells
/// are combinations of edges, which no point smoother damps. Thin boxes and prisms have none.
std::optional<Array<double>> nodesOfThinCells(const Cochains& cochains, double aspect, double spareShare);

/// Flags the ends of short edges too. At a high order thin boxes and prisms do have such errors: those that
/// are smooth across the cell, and rough along it.
std::optional<Array<double>> withNodesOfShortEdges(const Cochains& cochains,
                                                   const std::optional<Array<double>>& flags);

/// 1 for each edge that is less than a tenth as long as those at its nodes are on average.
Array<double> shortEdges(const Matrix& gradient, const Field& coordinates);

}  // namespace KForm::Details
