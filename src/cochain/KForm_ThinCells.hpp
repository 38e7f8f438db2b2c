#pragma once

#include "cochain/KForm_Cochains.hpp"

namespace KForm::Details {

/// 1 for each node of a thin cell: a tetrahedron, or a triangle in the plane, with longest edge / least
/// height > `aspect`. The bound drops to aspect / 2 if that flags at most `spareShare` of all nodes. Empty if
/// no rank has a cell above `aspect`, or if the complex is nodal, is reversed or has no coordinates.
///
/// A thin simplex has errors of low energy that combine several edges, and no point smoother damps them. At
/// the lowest order, thin boxes and prisms have no such errors.
std::optional<Array<double>> nodesOfThinCells(const Cochains& cochains, double aspect, double spareShare);

/// `flags`, plus the nodes of the shortEdges. At high orders, thin boxes and prisms also have errors that no
/// point smoother damps: those that are smooth across the cell and rough along it.
std::optional<Array<double>> withNodesOfShortEdges(const Cochains& cochains,
                                                   const std::optional<Array<double>>& flags);

/// 1 for each edge shorter than 0.1 (m_a + m_b) / 2, where m_a and m_b are the mean lengths of the edges at
/// its two nodes.
Array<double> shortEdges(const Matrix& gradient, const Field& coordinates);

}  // namespace KForm::Details
