#pragma once

// Standard aggregation, with one set of aggregates for all lanes.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details {

/// For each of a rank's nodes, its aggregate on that rank, or -1 for none.
struct Aggregates {
  int count = 0;
  Array<int> ofNode;
};

namespace Kernels {

/// For each entry, |a_ij| / sqrt(a_ii a_jj) on the sum of the first `vectorLanes` lanes; zero on the
/// diagonal. In a row with a large positive entry, only the largest negative ones count in full. `diagonal`
/// covers the ghosts too.
Array<float> connectionStrengths(const Sparse& A, const Array<const double>& diagonal, int vectorLanes);

/// Aggregates each block of rows by itself. A node whose strong neighbours are all free becomes an
/// aggregate with them, and the rest join the aggregate to which they are tied most strongly. A connection
/// is strong if it reaches the threshold or half of its row's strongest. Nodes without connections stay out.
Aggregates aggregate(const Sparse& A, const Array<const float>& strengths, double threshold, Blocks blocks);

/// The same rule for all rows at once. The roots are a maximal independent set of distance two, chosen in
/// rounds by random priorities, so the result does not depend on the threads. KokkosKernels' would need the
/// strong connections made symmetric, and ignores their strengths.
Aggregates aggregateByMis2(const Sparse& A, const Array<const float>& strengths, double threshold);

/// For each node, the given rank if it is in an aggregate, and -1 if not.
Array<int> owners(const Aggregates& aggregates, int rank);

/// Zeroes the strengths in the flagged rows and columns. The flags cover the ghosts.
void cutConnections(const Sparse& A, const Array<const double>& flags, const Array<float>& strengths);

/// Adds an aggregate for each flagged node, which must be in none.
Aggregates withSingletons(const Aggregates& aggregates, const Array<const double>& flags);

/// Row i has one entry, in the column of its aggregate: its candidate (1 if there are none), or zero in the
/// lanes whose diagonal is.
Sparse tentativeProlongator(const Aggregates& aggregates, const Array<const double>& diagonal, int lanes,
                            const Array<const double>& candidates);

}  // namespace Kernels
}  // namespace KForm::Details
