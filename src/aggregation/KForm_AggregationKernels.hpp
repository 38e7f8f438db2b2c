#pragma once

// Standard aggregation (after Bell's thesis, Algorithm 6.1). A node is a row of the matrix. The lanes, which
// are scalar problems on one sparsity pattern, share one set of aggregates.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details {

/// For each of a rank's nodes, its aggregate on that rank, or -1 for none.
struct Aggregates {
  int count = 0;
  Array<int> ofNode;
};

namespace Kernels {

/// The strength |s_ij| of each entry, where s_ij = a_ij / sqrt(a_ii a_jj) on the sum of the first
/// `vectorLanes` lanes, and s_ii = 0. A row with a large positive s_ij and sizeable negative ones belongs to
/// stretched cells. There only the most negative entries keep their strength, and the others are scaled by
/// 1e-3. A node that has none of those lanes takes the others. `diagonal` includes the ghosts.
Array<float> connectionStrengths(const Sparse& A, const Array<const double>& diagonal, int vectorLanes);

/// Aggregates each block of rows by itself, in two greedy passes:
/// 1. A node that is free, and whose strong neighbours are all free, becomes the root of an aggregate with
///    them.
/// 2. Each remaining node joins the aggregate of pass 1 to which it has its strongest connection.
///
/// A connection is strong if strength >= min(threshold, strongest / 2), where `strongest` is the row's
/// largest strength within the block. A node without connections is in no aggregate.
Aggregates aggregate(const Sparse& A, const Array<const float>& strengths, double threshold, Blocks blocks);

/// The rule of `aggregate`, in parallel over all rows. The roots are a maximal independent set of distance
/// two (MIS-2), chosen in rounds by pseudo-random priorities, so the result does not depend on the threads.
/// KokkosKernels' MIS-2 is not used because it needs a symmetric graph of strong connections, and ignores
/// their strengths.
Aggregates aggregateByMis2(const Sparse& A, const Array<const float>& strengths, double threshold);

/// For each node, the given rank if it is in an aggregate, and -1 if not.
Array<int> owners(const Aggregates& aggregates, int rank);

/// Zeroes the strengths in the flagged rows and columns. `flags` includes the ghosts.
void cutConnections(const Sparse& A, const Array<const double>& flags, const Array<float>& strengths);

/// Makes each flagged node, which must be in no aggregate yet, an aggregate of its own. The result shares
/// `aggregates.ofNode`, which is changed in place.
Aggregates addSingletons(const Aggregates& aggregates, const Array<const double>& flags);

/// T(i, aggregate of i) = candidates(i) in each lane, or 1 if `candidates` is empty. The entry is zero in a
/// lane where diagonal(i) is zero. A node in no aggregate has an empty row. The columns are not normalised.
Sparse tentativeProlongator(const Aggregates& aggregates, const Array<const double>& diagonal, int lanes,
                            const Array<const double>& candidates);

}  // namespace Kernels
}  // namespace KForm::Details
