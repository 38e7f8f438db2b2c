#pragma once

// kSA: smoothed aggregation on a basis of k-forms, with energy-minimising prolongators (Bell's thesis,
// "Algebraic multigrid for discrete differential forms", chapter 5). The basis gives the candidates, the
// near-null vectors that each prolongator reproduces. A "node" is a group of unknowns that are aggregated
// together; below the finest level, it holds the coarse unknowns of one aggregate.

#include "aggregation/KForm_AggregationKernels.hpp"
#include "cochain/KForm_Bases.hpp"
#include "linalg/KForm_Transfer.hpp"

namespace KForm::Details {

/// The candidates of the finest level, where each unknown is a node of its own.
Candidates finestCandidates(const System& A, Field values);

struct KsaLevel {
  TransferPtr transfer;
  Candidates coarse;
};

/// Builds one level from aggregates of the nodes and the candidates B:
/// 1. A QR factorisation on each aggregate gives the tentative prolongator T, with T coarseB = B.
/// 2. From P = T, `iterations` steps of CG lower trace(P^T A P) subject to P coarseB = B, on the pattern of
///    A^degree T. If `strength`, a graph of strong connections, is given, the pattern is that of
///    strength^degree T.
KsaLevel ksaLevel(const System& A, const Candidates& candidates, const Aggregates& aggregates, int degree,
                  int iterations, const Matrix* strength = nullptr);

/// The user's Nullspace or, without one, the constant forms of A's degree. Throws if the Nullspace has too
/// many columns, or if the constant forms need coordinates that are missing.
Field basisOf(const System& A, const Cochains& cochains);

}  // namespace KForm::Details
