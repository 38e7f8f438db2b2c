#include "linalg/KForm_Transfer.hpp"

#include "linalg/KForm_Vectors.hpp"
#include "linalg/host/KForm_ShortRowKernels.hpp"

namespace KForm::Details {

Transfer::Transfer(const System& fine, const Matrix& P, LaneRoles roles)
    : rows_(P.rows),
      columns_(P.columns),
      wide_(Kernels::roundedForCycle(P.local)),
      lanes_(P.lanes()),
      roles_(roles),
      fineLanes_(fine.lanes()),
      fine_(fine.unknowns()),
      coarse_(laneMap(columns_->map(), P.lanes())) {}

Transfer::Transfer(const System& fine, const CrsMatrixPtr& P)
    : Transfer(fine,
               viewOf(fine.context(), *P, fine.lanes() == 1 ? fine.space() : Space(fine.unknowns()),
                      Space(P->getDomainMap())),
               {}) {
  source_ = P;
  fineLanes_ = 1;
  coarse_ = P->getDomainMap();
}

Matrix Transfer::matrix() const { return {rows_, columns_, wide_ ? *wide_ : Kernels::forSetUp(cycle_)}; }

void Transfer::narrow() const {
  if (!wide_) return;
  cycle_ = Kernels::forCycle(*wide_);
  if (lanes_ == 1 && runsOnHost && !columns_->context().onDevicePath())
    rowsOfEntries_ = Kernels::Host::rowsOfEntries(*wide_);
  wide_.reset();
}

CrsMatrixPtr Transfer::assembled(bool sorts) const {
  if (lanes() > 1) return assemble(matrix(), fine_, fineLanes_, coarse_);
  if (source_.is_null()) {
    Matrix shared = matrix();
    source_ = handOver(shared, fine_, coarse_, sorts);
    wide_ = shared.local;
  }
  return source_;
}

void Transfer::prolongLocally(const Array<const double>& coarse, const Array<double>& fine, double alpha,
                              double beta) const {
  if (lanes_ > 1) return Kernels::prolong(columns_->context(), cycle_, fineLanes_, coarse, fine, alpha, beta);
  const Sparse P = Kernels::forSetUp(cycle_);
  if (rowsOfEntries_.size() == 0 || (beta != 0 && beta != 1))
    return Vectors::apply(columns_->context(), P, coarse, fine, alpha, beta);
  if (beta == 0) Kokkos::deep_copy(fine, 0.0);
  Kernels::Host::addByEntries(P, rowsOfEntries_, coarse, fine, alpha);
}

void Transfer::prolong(const MultiVector& coarse, MultiVector& fine, double alpha, double beta) const {
  narrow();
  for (std::size_t j = 0; j < coarse.getNumVectors(); ++j)
    prolongLocally(columns_->extended(readColumn(coarse, j), lanes_, work_), writeColumn(fine, j), alpha,
                   beta);
}

void Transfer::restrictLocally(const Array<const double>& fine, const Array<double>& sums,
                               double alpha) const {
  if (runsSerially && !columns_->context().onDevicePath()) {
    if (lanes() > 1) return Kernels::restrictTo(cycle_, fineLanes_, fine, sums, alpha);
    Kokkos::deep_copy(sums, 0.0);
    const Sparse P = Kernels::forSetUp(cycle_);
    if (rowsOfEntries_.size() == 0) return Vectors::addTransposed(columns_->context(), P, fine, sums, alpha);
    return Kernels::Host::addTransposedByEntries(P, rowsOfEntries_, fine, sums, alpha);
  }
  if (!transposed_)
    transposed_ = Kernels::forCycle(
        Kernels::transpose(columns_->context(), Kernels::forSetUp(cycle_), columns_->size()));
  lanes() > 1 ? Kernels::restrictByRows(columns_->context(), *transposed_, fineLanes_, fine, sums, alpha)
              : Vectors::apply(columns_->context(), Kernels::forSetUp(*transposed_), fine, sums, alpha, 0);
}

void Transfer::restrictTo(const MultiVector& fine, MultiVector& coarse, double alpha) const {
  narrow();
  const Halo& halo = *columns_;
  for (std::size_t j = 0; j < fine.getNumVectors(); ++j) {
    const auto result = writeColumn(coarse, j);
    const auto sums = halo.ghosts() == 0 ? result : halo.reserved(work_, cycle_.lanes);
    restrictLocally(readColumn(fine, j), sums, alpha);
    const auto owned = halo.summed(sums, cycle_.lanes);
    if (halo.ghosts() > 0) Kernels::copy(owned, result);
  }
}

SystemPtr coarseSystem(const System& fine, const Transfer& transfer, KernelTolerance kernelTolerance) {
  auto coarse = std::make_shared<System>(fine, transfer.matrix(), transfer.roles(), transfer.coarseUnknowns(),
                                         kernelTolerance);
  transfer.narrow();
  return coarse;
}

}  // namespace KForm::Details
