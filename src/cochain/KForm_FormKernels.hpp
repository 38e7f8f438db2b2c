#pragma once

// Constant k-forms on a mesh that is known only by its derivatives and its nodes' coordinates.

#include "linalg/KForm_FieldKernels.hpp"
#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details {

/// The period of each axis, or 0. Differences of coordinates are taken modulo these.
struct Periods {
  double along[3] = {};

  KOKKOS_FUNCTION double difference(int axis, double to, double from) const {
    const double step = to - from;
    return along[axis] > 0 && 2 * fabs(step) > along[axis] ? step - copysign(along[axis], step) : step;
  }
};

/// How far the edges reach along one axis, in three classes by their share of the mesh's extent.
struct Reaches {
  double shortOnes = 0;  ///< Not counting those that stay level.
  double shortSum = 0;
  double middling = 0;
  double longOnes = 0;
};

namespace Kernels {

/// For each row of D, the mean of the points of its columns.
Field centres(const Sparse& D, const Field& points, const Periods& periods = {});

/// The least and the largest coordinate on an axis.
std::pair<double, double> boundsOf(const Field& points, int axis);

Reaches reachesOf(const Sparse& gradient, const Field& points, int axis, double extent);

/// The integrals of the constant (k+1)-forms over the rows of D = D_k, from those of the constant k-forms
/// over its columns and the centres of those. By Stokes, dx_i ^ w integrates as x_i w does over the boundary.
/// Components are in lexicographic order.
Field nextBasis(const Sparse& D, int k, const Field& basis, const Field& points, const Periods& periods);

}  // namespace Kernels
}  // namespace KForm::Details
