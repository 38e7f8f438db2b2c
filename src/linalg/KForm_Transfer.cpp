#include "linalg/KForm_Transfer.hpp"

#include "linalg/KForm_Vectors.hpp"

namespace KForm::Details {

Transfer::Transfer(const System& fine, const Matrix& P, LaneRoles roles)
    : rows_(P.rows),
      columns_(P.columns),
      cycle_(Kernels::forCycle(P.local)),
      roles_(roles),
      fineLanes_(fine.lanes()),
      fine_(fine.unknowns()),
      coarse_(laneMap(columns_->map(), P.lanes())) {}

Transfer::Transfer(const System& fine, const CrsMatrixPtr& P)
    : Transfer(
          fine,
          viewOf(*P, fine.lanes() == 1 ? fine.space() : Space(fine.unknowns()), Space(P->getDomainMap())),
          {}) {
  source_ = P;
  fineLanes_ = 1;
  coarse_ = P->getDomainMap();
}

CrsMatrixPtr Transfer::assembled(bool sorts) const {
  if (lanes() > 1) return assemble(matrix(), fine_, fineLanes_, coarse_);
  if (source_.is_null()) {
    Matrix shared = matrix();
    source_ = handOver(shared, fine_, coarse_, sorts);
    cycle_ = Kernels::forCycle(shared.local);
  }
  return source_;
}

void Transfer::prolong(const MultiVector& coarse, MultiVector& fine, double alpha, double beta) const {
  for (std::size_t j = 0; j < coarse.getNumVectors(); ++j) {
    const auto values = columns_->extended(readColumn(coarse, j), cycle_.lanes, work_);
    lanes() == 1 ? Vectors::apply(Kernels::forSetUp(cycle_), values, writeColumn(fine, j), alpha, beta)
                 : Kernels::prolong(cycle_, fineLanes_, values, writeColumn(fine, j), alpha, beta);
  }
}

void Transfer::restrictLocally(const Array<const double>& fine, const Array<double>& sums,
                               double alpha) const {
  if (runsSerially && !onDevicePath()) {
    if (lanes() > 1) return Kernels::restrictTo(cycle_, fineLanes_, fine, sums, alpha);
    Kokkos::deep_copy(sums, 0.0);
    return Vectors::addTransposed(Kernels::forSetUp(cycle_), fine, sums, alpha);
  }
  if (!transposed_)
    transposed_ = Kernels::forCycle(Kernels::transpose(Kernels::forSetUp(cycle_), columns_->size()));
  lanes() > 1 ? Kernels::restrictByRows(*transposed_, fineLanes_, fine, sums, alpha)
              : Vectors::apply(Kernels::forSetUp(*transposed_), fine, sums, alpha, 0);
}

void Transfer::restrictTo(const MultiVector& fine, MultiVector& coarse, double alpha) const {
  const Halo& halo = *columns_;
  for (std::size_t j = 0; j < fine.getNumVectors(); ++j) {
    const auto result = writeColumn(coarse, j);
    const auto sums = halo.ghosts() == 0 ? result : halo.reserved(work_, cycle_.lanes);
    restrictLocally(readColumn(fine, j), sums, alpha);
    const auto owned = halo.summed(sums, cycle_.lanes);
    if (halo.ghosts() > 0) Kokkos::deep_copy(result, owned);
  }
}

SystemPtr coarseSystem(const System& fine, const Transfer& transfer, KernelTolerance kernelTolerance) {
  return std::make_shared<System>(fine, transfer.matrix(), transfer.roles(), transfer.coarseUnknowns(),
                                  kernelTolerance);
}

}  // namespace KForm::Details
