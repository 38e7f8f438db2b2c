#pragma once

// What the methods with commuting prolongators make of a level.

#include "cochain/KForm_Cochains.hpp"
#include "linalg/KForm_Transfer.hpp"

namespace KForm::Details {

struct CoarseCochains {
  std::vector<Matrix> prolongators;
  std::vector<Matrix> derivatives;
};

struct CoarseLevel {
  TransferPtr transfer;
  Cochains coarse;
};

/// The coarse system as D^T M D + M, from the coarse derivative and mass matrices (Boonen et al., section 3).
SystemPtr factorisedSystem(const System& fine, const Transfer& transfer, const Cochains& coarse,
                           KernelTolerance kernelTolerance);

}  // namespace KForm::Details
