#include "transfer/KForm_Transfer.hpp"

namespace KForm::Details {

Transfer::Transfer(const System& fine, Matrix P, LaneRoles roles)
    : matrix_(std::move(P)),
      roles_(roles),
      fineLanes_(fine.lanes()),
      fine_(fine.unknowns()),
      coarse_(laneMap(matrix_.columns->map(), matrix_.lanes())) {
  if (matrix_.lanes() > 1) Kernels::roundToSingle(matrix_.local.values);
  cycle_ = Kernels::forCycle(matrix_.local);
}

Transfer::Transfer(const System& fine, CrsMatrixPtr P)
    : source_(std::move(P)),
      matrix_(viewOf(*source_, fine.lanes() == 1 ? fine.space() : Space(fine.unknowns()),
                     Space(source_->getDomainMap()))),
      cycle_(Kernels::forCycle(matrix_.local)),
      fineLanes_(1),
      fine_(fine.unknowns()),
      coarse_(source_->getDomainMap()) {}

Teuchos::RCP<CrsMatrix> Transfer::assembled() const { return assemble(matrix_, fine_, fineLanes_, coarse_); }

void Transfer::prolong(const MultiVector& coarse, MultiVector& fine, double alpha, double beta) const {
  for (std::size_t j = 0; j < coarse.getNumVectors(); ++j) {
    const auto values = matrix_.columns->extended(readColumn(coarse, j), cycle_.lanes, work_);
    Kernels::prolong(cycle_, fineLanes_, values, writeColumn(fine, j), alpha, beta);
  }
}

void Transfer::restrictTo(const MultiVector& fine, MultiVector& coarse, double alpha) const {
  const Halo& halo = *matrix_.columns;
  for (std::size_t j = 0; j < fine.getNumVectors(); ++j) {
    const auto result = writeColumn(coarse, j);
    const auto sums = halo.ghosts() == 0 ? result : halo.reserved(work_, cycle_.lanes);
    Kernels::restrictTo(cycle_, fineLanes_, readColumn(fine, j), sums, alpha);
    const auto owned = halo.summed(sums, cycle_.lanes);
    if (halo.ghosts() > 0) Kokkos::deep_copy(result, owned);
  }
}

SystemPtr coarseSystem(const System& fine, const Transfer& transfer, double kernelTolerance) {
  return std::make_shared<System>(fine, transfer.matrix(), transfer.roles(), transfer.coarseUnknowns(),
                                  kernelTolerance);
}

}  // namespace KForm::Details
