#pragma once

// Prolongators that reproduce several near-null vectors, the candidates.

#include "aggregation/KForm_AggregationKernels.hpp"
#include "linalg/KForm_FieldKernels.hpp"

namespace KForm::Details {

inline constexpr int maxCandidates = 16;

/// The tentative prolongator T and the coarse candidates: T * coarse = fine candidates on every row that is
/// in an aggregate.
struct Fit {
  Sparse T;  ///< Orthonormal columns. An aggregate has as many as the rank of the candidates on it.
  Field coarse;
  Array<int> aggregateOfColumn;
  Array<int> firsts;  ///< The first column of each aggregate, and then the number of columns.
};

namespace Kernels {

/// The aggregates of unknowns, from those of the nodes that they belong to.
Aggregates aggregatesOfUnknowns(const Aggregates& ofNodes, const Array<const int>& nodeOfUnknown);

/// Factorises the candidates on each aggregate as Q R, by Gram-Schmidt. Q is the aggregate's block of T, and
/// R its coarse candidates. A candidate adds no column if orthogonalisation leaves at most importedRounding
/// of the largest candidate's norm on that aggregate.
Fit fitCandidates(const Context& context, const Aggregates& aggregates, const Field& candidates);

/// T on a wider pattern, filled with zeros: row i has all the columns of each aggregate in row i of `reach`.
/// Aggregate a has counts(a) global columns, starting at firsts(a).
GlobalRows onWiderPattern(const Sparse& T, const Sparse& reach, const Array<const int>& aggregateOfRow,
                          const Array<const double>& firsts, const Array<const double>& counts);

/// For each row of the pattern, the factorised Gram matrix B^T B, where B holds the rows of `coarse` at that
/// row's columns. `coarse` includes the pattern's ghosts.
Array<double> gramFactors(const Sparse& pattern, const Field& coarse);

/// Projects a change of the prolongator so that change * coarse = 0. `values` holds the change on the
/// pattern, and each of its rows v becomes v - v B (B^T B)^+ B^T, with B and `factors` from gramFactors.
void projectOffCandidates(const Sparse& pattern, const Field& coarse, const Array<double>& factors,
                          const Array<double>& values);

/// The field with one more component.
Field appended(const Field& field, const Array<const double>& component);

}  // namespace Kernels
}  // namespace KForm::Details
