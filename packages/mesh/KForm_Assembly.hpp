#pragma once

// Finite element matrices of Whitney forms.

#include <functional>

#include "mesh/KForm_Topology.hpp"

namespace KForm::Details {

struct Material {
  double stiffness = 1;
  double mass = 1;
};

/// D_k^T M_{k+1}(stiffness) D_k + M_k(mass), with a material for each of the mesh's groups.
HostMatrix assembleForms(const Topology& topology, int k, const std::vector<Material>& materials);

/// M_k.
HostMatrix massMatrix(const Topology& topology, int k);

/// Removes all but the diagonal from the marked rows and columns. The diagonal keeps its value, and so the
/// scale of the matrix.
void constrain(HostMatrix& A, const std::vector<bool>& marked);

/// The integrals of a field, which may depend on the cell, against the forms of one degree.
Table loadOf(const Topology& topology, int k, const std::function<Point(int cell, const Point& at)>& field);

}  // namespace KForm::Details
