#include "transfer/KForm_Transfer.hpp"

namespace KForm::Details {

Transfer::Transfer(const System& fine, const Matrix& P, LaneRoles roles)
    : rows_(P.rows),
      columns_(P.columns),
      cycle_(Kernels::forCycle(P.local)),
      roles_(roles),
      fineLanes_(fine.lanes()),
      fine_(fine.unknowns()),
      coarse_(laneMap(columns_->map(), P.lanes())) {
  if (!runsSerially) transposed_ = Kernels::forCycle(Kernels::transpose(P.local, columns_->size()));
}

Transfer::Transfer(const System& fine, const CrsMatrixPtr& P)
    : Transfer(
          fine,
          viewOf(*P, fine.lanes() == 1 ? fine.space() : Space(fine.unknowns()), Space(P->getDomainMap())),
          {}) {
  source_ = P;
  fineLanes_ = 1;
  coarse_ = P->getDomainMap();
}

Teuchos::RCP<CrsMatrix> Transfer::assembled() const { return assemble(matrix(), fine_, fineLanes_, coarse_); }

void Transfer::prolong(const MultiVector& coarse, MultiVector& fine, double alpha, double beta) const {
  for (std::size_t j = 0; j < coarse.getNumVectors(); ++j) {
    const auto values = columns_->extended(readColumn(coarse, j), cycle_.lanes, work_);
    Kernels::prolong(cycle_, fineLanes_, values, writeColumn(fine, j), alpha, beta);
  }
}

void Transfer::restrictTo(const MultiVector& fine, MultiVector& coarse, double alpha) const {
  const Halo& halo = *columns_;
  for (std::size_t j = 0; j < fine.getNumVectors(); ++j) {
    const auto result = writeColumn(coarse, j);
    const auto sums = halo.ghosts() == 0 ? result : halo.reserved(work_, cycle_.lanes);
    if (runsSerially) {
      Kernels::restrictTo(cycle_, fineLanes_, readColumn(fine, j), sums, alpha);
    } else {
      Kernels::restrictByRows(transposed_, fineLanes_, readColumn(fine, j), sums, alpha);
    }
    const auto owned = halo.summed(sums, cycle_.lanes);
    if (halo.ghosts() > 0) Kokkos::deep_copy(result, owned);
  }
}

SystemPtr coarseSystem(const System& fine, const Transfer& transfer, KernelTolerance kernelTolerance) {
  return std::make_shared<System>(fine, transfer.matrix(), transfer.roles(), transfer.coarseUnknowns(),
                                  kernelTolerance);
}

}  // namespace KForm::Details
