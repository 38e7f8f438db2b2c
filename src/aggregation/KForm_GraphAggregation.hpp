#pragma once

// Aggregates of a system's rows, along the connections whose strength reaches a threshold. No aggregate spans
// ranks.

#include "aggregation/KForm_AggregationKernels.hpp"
#include "linalg/KForm_System.hpp"

namespace KForm::Details {

/// The strength of each of A's local entries; see Kernels::connectionStrengths.
Array<float> strengthsOf(const System& A);

/// Greedy aggregation on the host path, and MIS-2 aggregation on the device path.
Aggregates standardAggregates(const System& A, double threshold);

/// Lloyd aggregation; see Kernels::lloydAggregates. `size` is the average number of rows in an aggregate.
Aggregates lloydAggregates(const System& A, double threshold, double size, int iterations);

/// The piecewise constant prolongator.
Matrix aggregateMatrix(const Context& context, const Aggregates& aggregates, const MapPtr& rows);

/// G(I, J) = sum of |a_ij| over the unknowns i of node I and j of node J.
Matrix blockGraph(const System& A, const MapPtr& nodes, const Array<int>& nodeOfUnknown);

/// The strong connections of a scalar system by the evolution measure of Olson, Schroder and Tuminaro. Two
/// Jacobi steps spread a point source at node i, and e_ij is the error of interpolating z_i from z_j by a
/// constant:
///
///   z = (I - diag(A)^-1 A / rho)^2 delta_i,   e_ij = |1 - z_i / z_j|,
///
/// where rho is the spectral radius of diag(A)^-1 A. Neighbour j is strong if e_ij <= spread * min_k e_ik.
/// The result is the symmetric part of the matrix with ones on the diagonal and at the strong connections.
Matrix evolutionGraph(const System& A, double spread);

}  // namespace KForm::Details
