#pragma once

// kSA: smoothed aggregation on a basis of k-forms, with energy-minimising prolongators (Bell's thesis,
// chapter 5).

#include "aggregation/KForm_AggregationKernels.hpp"
#include "cochain/KForm_Bases.hpp"
#include "linalg/KForm_Transfer.hpp"

namespace KForm::Details {

/// Each unknown is a node of its own.
Candidates finestCandidates(const System& A, Field values);

struct KsaLevel {
  TransferPtr transfer;
  Candidates coarse;
};

/// Fits the candidates on each aggregate of nodes. Conjugate gradients then lower the energy of the
/// prolongator's columns, within the pattern of A^degree T and while it keeps reproducing the candidates. If
/// there is a graph of strong connections, it stands for A in that pattern.
KsaLevel ksaLevel(const System& A, const Candidates& candidates, const Aggregates& aggregates, int degree,
                  int iterations, const Matrix* strength = nullptr);

/// The user's basis or, if there is none, the constant forms of A's degree. An error if neither can be had.
Field basisOf(const System& A, const Cochains& cochains);

}  // namespace KForm::Details
