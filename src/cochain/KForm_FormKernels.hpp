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

/// An edge's *reach* is its length along one axis. These are the counts of the edges with a short, middling
/// and long reach, compared with the mesh's extent on that axis.
struct Reaches {
  double shortOnes = 0;  ///< Not counting edges perpendicular to the axis.
  double shortSum = 0;   ///< The sum of the short reaches.
  double middling = 0;
  double longOnes = 0;
};

namespace Kernels {

/// For each row of D, the mean of the points of its columns.
Field centres(const Sparse& D, const Field& points, const Periods& periods = {});

/// The least and the largest coordinate on an axis.
std::pair<double, double> boundsOf(const Field& points, int axis);

Reaches reachesOf(const Sparse& gradient, const Field& points, int axis, double extent);

/// The integrals of the constant (k+1)-forms over the rows of D = D_k. `basis` has the integrals of the
/// constant k-forms over D's columns, and `points` has the centres x(j) of those columns. By Stokes's
/// theorem, the integral of dx_a ^ w over a cell equals that of x_a w over the cell's boundary:
///
///   result(i, dx_a ^ w) = sum_j D(i, j) x_a(j) basis(j, w).
///
/// The forms are in lexicographic order.
Field nextBasis(const Sparse& D, int k, const Field& basis, const Field& points, const Periods& periods);

}  // namespace Kernels
}  // namespace KForm::Details
