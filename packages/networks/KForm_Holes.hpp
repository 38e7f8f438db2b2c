#pragma once

// From harmonic forms to the nodes around each hole.

#include "networks/KForm_Simplices.hpp"

namespace KForm::Details {

/// For a basis of the harmonic 1-forms, as many short loops of nodes, none a combination of the others.
/// Lengths are Euclidean, or count the edges if the points have no columns.
std::vector<std::vector<int>> loopsAroundHoles(const HostMatrix& gradient, Table harmonics,
                                               const Table& points);

/// For each localised harmonic 2-form, the nodes of the triangles where it is strongest. They line its void,
/// but need not enclose it.
std::vector<std::vector<int>> nodesAroundVoids(const Simplices& complex, const Table& harmonics);

}  // namespace KForm::Details
