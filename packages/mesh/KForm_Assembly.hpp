#pragma once

// Finite element matrices of Whitney forms.

#include <complex>
#include <functional>

#include "io/KForm_FileMatrix.hpp"
#include "mesh/KForm_Topology.hpp"

namespace KForm::Details {

struct Material {
  double stiffness = 1;
  double mass = 1;
};

/// Factors of the materials' coefficients.
struct Tensors {
  DiagonalTensor stiffness;
  DiagonalTensor mass;
};

/// D_k^T M_{k+1}(stiffness) D_k + M_k(mass), with a material for each of the mesh's groups.
HostMatrix assembleForms(const Topology& topology, int k, const std::vector<Material>& materials,
                         const Tensors& tensors = {});

/// The complex factors s by which a perfectly matched layer stretches the axes, at each point.
using Stretch = std::function<std::array<std::complex<double>, 3>(const Point& at)>;

/// The curl-curl matrix in stretched coordinates. Along the axis j, the mass has the factor
/// s_x s_y s_z / s_j^2, and the stiffness its inverse.
Parts<HostMatrix> assembleStretched(const Topology& topology, const std::vector<Material>& materials,
                                    const Stretch& stretch);

/// M_k.
HostMatrix massMatrix(const Topology& topology, int k);

/// Removes all but the diagonal from the marked rows and columns. The diagonal keeps its value, and so the
/// scale of the matrix.
void constrain(HostMatrix& A, const std::vector<bool>& marked);

/// The integrals of a field, which may depend on the cell, against the forms of one degree.
Table loadOf(const Topology& topology, int k, const std::function<Point(int cell, const Point& at)>& field);

}  // namespace KForm::Details
