#pragma once

// kSA: smoothed aggregation on a basis of k-forms, with energy-minimising prolongators (Bell's thesis,
// chapter 5).

#include <functional>

#include "kernels/KForm_Candidates.hpp"
#include "transfer/KForm_Transfer.hpp"

namespace KForm::Details {

/// A level's candidates. Below the finest level, the unknowns of one aggregate above form a node.
struct Candidates {
  Field values;
  MapPtr nodes;
  Array<int> nodeOfUnknown;
};

/// Each unknown is a node of its own.
Candidates finestCandidates(const System& A, Field values);

/// The matrix whose entry for two nodes adds up the magnitudes of A's entries between their unknowns.
Matrix blockGraph(const System& A, const Candidates& candidates);

/// Lowers the energy of P's columns within its pattern, by conjugate gradients. `project` removes from a
/// change what would break the constraints, row by row. P must be alignedWithGhostRows of A.
void minimiseEnergy(const System& A, const Matrix& P,
                    const std::function<void(const Array<double>&)>& project, int iterations);

struct KsaLevel {
  TransferPtr transfer;
  Candidates coarse;
};

/// Fits the candidates on each aggregate of nodes. Conjugate gradients then lower the energy of the
/// prolongator's columns, within the pattern of A^degree T and while it keeps reproducing the candidates.
KsaLevel ksaLevel(const System& A, const Candidates& candidates, const Aggregates& aggregates, int degree,
                  int iterations);

}  // namespace KForm::Details
