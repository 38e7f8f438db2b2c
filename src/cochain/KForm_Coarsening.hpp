#pragma once

// The result of coarsening one level with commuting prolongators: D[k] P[k] = P[k+1] coarseD[k].

#include "cochain/KForm_Cochains.hpp"
#include "linalg/KForm_Transfer.hpp"
#include "precision/KForm_CoarseSystem.hpp"

namespace KForm::Details {

struct CoarseCochains {
  std::vector<Matrix> prolongators;
  std::vector<Matrix> derivatives;
};

struct CoarseLevel {
  TransferPtr transfer;
  Cochains coarse;
};

/// Replaces P^T A P by D_k^T M_{k+1} D_k + M_k, formed from the coarse derivative and mass matrices (Boonen
/// et al., section 3). M_k may be absent.
SystemPtr factorisedSystem(const System& fine, const Transfer& transfer, const Cochains& coarse,
                           NullSpaceTolerance nullSpaceTolerance);

}  // namespace KForm::Details
