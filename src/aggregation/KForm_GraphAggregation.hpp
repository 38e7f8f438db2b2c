#pragma once

// Aggregates of a system's rows, along connections of at least a given strength. None spans ranks.

#include "aggregation/KForm_AggregationKernels.hpp"
#include "linalg/KForm_System.hpp"

namespace KForm::Details {

/// One for each entry.
Array<float> strengthsOf(const System& A);

Aggregates standardAggregates(const System& A, double threshold);

/// `size` is the average number of rows in an aggregate.
Aggregates lloydAggregates(const System& A, double threshold, double size, int iterations);

/// The piecewise constant prolongator.
Matrix aggregateMatrix(const Aggregates& aggregates, const MapPtr& rows);

/// The matrix whose entry for two nodes adds up the magnitudes of A's entries between their unknowns.
Matrix blockGraph(const System& A, const MapPtr& nodes, const Array<int>& nodeOfUnknown);

/// The strong connections of a scalar system by the evolution measure of Olson, Schroder and Tuminaro. Two
/// Jacobi steps spread a point source, and a neighbour is strong if a constant interpolates the result from
/// it at most `spread` times worse than from the best.
Matrix evolutionGraph(const System& A, double spread);

}  // namespace KForm::Details
