#pragma once

// Prolongators that reproduce several near-null vectors, the candidates.

#include "aggregation/KForm_AggregationKernels.hpp"
#include "linalg/KForm_FieldKernels.hpp"

namespace KForm::Details {

inline constexpr int maxCandidates = 16;

/// T coarse = the fine candidates, on every row that is in an aggregate.
struct Fit {
  Sparse T;  ///< With orthonormal columns, as many in an aggregate as the candidates' rank there.
  Field coarse;
  Array<int> aggregateOfColumn;
  Array<int> firsts;  ///< The first column of each aggregate, and then the number of columns.
};

namespace Kernels {

/// The aggregates of unknowns, from those of the nodes that they belong to.
Aggregates aggregatesOfUnknowns(const Aggregates& ofNodes, const Array<const int>& nodeOfUnknown);

/// Gram-Schmidt in each aggregate. A candidate of which less than 1e-10 of the largest is left is dropped.
Fit fitCandidates(const Aggregates& aggregates, const Field& candidates);

/// T with zeros in the columns of all the aggregates that `reach` lists for a row. Each has so many global
/// columns from its first on.
GlobalRows onWiderPattern(const Sparse& T, const Sparse& reach, const Array<const int>& aggregateOfRow,
                          const Array<const double>& firsts, const Array<const double>& counts);

/// For each row, the factorised Gram matrix of the coarse candidates on its pattern. These cover the
/// pattern's ghosts too.
Array<double> gramFactors(const Sparse& pattern, const Field& coarse);

/// Removes from each row of the values, which lie on the pattern, what would change their product with the
/// coarse candidates.
void keepCandidates(const Sparse& pattern, const Field& coarse, const Array<double>& factors,
                    const Array<double>& values);

/// The field with one more component.
Field appended(const Field& field, const Array<const double>& component);

}  // namespace Kernels
}  // namespace KForm::Details
