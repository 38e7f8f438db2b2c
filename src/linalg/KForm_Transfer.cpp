#include "linalg/KForm_Transfer.hpp"

#include "linalg/KForm_Vectors.hpp"
#include "linalg/host/KForm_ShortRowKernels.hpp"

namespace KForm::Details {

Transfer::Transfer(const System& fine, const Matrix& P, LaneRoles roles)
    : rows_(P.rows),
      columns_(P.columns),
      entries_(Kernels::forCycle(P.local)),
      roles_(roles),
      fineLanes_(fine.lanes()),
      fine_(fine.unknowns()),
      coarse_(laneMap(columns_->map(), P.lanes())) {
  const bool isOnHost = runsOnHost && !context().onDevicePath();
  if (isOnHost && lanes() == 1) rowsOfEntries_ = Kernels::Host::rowsOfEntries(P.local);
  if (!isOnHost || !runsSerially)
    transposed_ = Kernels::forCycle(Kernels::transpose(context(), P.local, columns_->size()));
}

Transfer::Transfer(const System& fine, const CrsMatrixPtr& P)
    : Transfer(fine,
               viewOf(fine.context(), *P, fine.lanes() == 1 ? fine.space() : Space(fine.unknowns()),
                      Space(P->getDomainMap())),
               {}) {
  tpetra_ = P;
  fineLanes_ = 1;
  coarse_ = P->getDomainMap();
}

Transfer Transfer::sharedWithTpetra(bool sorts) const {
  Transfer result = *this;
  if (lanes() > 1 || !tpetra_.is_null()) return result;
  const auto [owner, view] = shareWithTpetra(matrix(), fine_, coarse_, sorts);
  result.tpetra_ = owner;
  result.entries_ = Kernels::forCycle(view.local);
  return result;
}

Transfer Transfer::forComplexVectors(const MapPtr& fineUnknowns) const {
  Transfer result = *this;
  result.parts_ = 2;
  result.fine_ = fineUnknowns;
  result.coarse_ = laneMap(columns_->map(), 2 * lanes());
  return result;
}

Matrix Transfer::matrix() const { return {rows_, columns_, Kernels::forSetUp(entries_)}; }

CrsMatrixPtr Transfer::assembled() const {
  return tpetra_.is_null() ? assemble(matrix(), fine_, fineLanes_, coarse_).getConst() : tpetra_;
}

void Transfer::prolongLocally(const Array<const double>& coarse, const Array<double>& fine, double alpha,
                              double beta) const {
  if (parts_ == 2) return Kernels::prolongComplex(context(), entries_, fineLanes_, coarse, fine, alpha, beta);
  if (lanes() > 1) return Kernels::prolong(context(), entries_, fineLanes_, coarse, fine, alpha, beta);
  const Sparse P = Kernels::forSetUp(entries_);
  if (rowsOfEntries_.size() == 0 || (beta != 0 && beta != 1))
    return Vectors::apply(context(), P, coarse, fine, alpha, beta);
  if (beta == 0) Kernels::setZero(fine);
  Kernels::Host::addByEntries(P, rowsOfEntries_, coarse, fine, alpha);
}

void Transfer::prolong(const MultiVector& coarse, MultiVector& fine, double alpha, double beta) const {
  for (std::size_t j = 0; j < coarse.getNumVectors(); ++j)
    prolongLocally(columns_->withGhosts(readColumn(coarse, j), parts_ * lanes()), writeColumn(fine, j), alpha,
                   beta);
}

void Transfer::restrictLocally(const Array<const double>& fine, const Array<double>& sums,
                               double alpha) const {
  if (parts_ == 2) {
    return transposed_
               ? Kernels::restrictComplexByRows(context(), *transposed_, fineLanes_, fine, sums, alpha)
               : Kernels::restrictComplex(entries_, fineLanes_, fine, sums, alpha);
  }
  if (transposed_) {
    return lanes() > 1 ? Kernels::restrictByRows(context(), *transposed_, fineLanes_, fine, sums, alpha)
                       : Vectors::apply(context(), Kernels::forSetUp(*transposed_), fine, sums, alpha, 0);
  }
  if (lanes() > 1) return Kernels::restrictTo(entries_, fineLanes_, fine, sums, alpha);
  Kernels::setZero(sums);
  const Sparse P = Kernels::forSetUp(entries_);
  if (rowsOfEntries_.size() == 0) return Vectors::addTransposed(context(), P, fine, sums, alpha);
  Kernels::Host::addTransposedByEntries(P, rowsOfEntries_, fine, sums, alpha);
}

void Transfer::restrictTo(const MultiVector& fine, MultiVector& coarse, double alpha) const {
  const Halo& halo = *columns_;
  for (std::size_t j = 0; j < fine.getNumVectors(); ++j) {
    const auto result = writeColumn(coarse, j);
    const auto sums = halo.ghosts() == 0 ? result : halo.workArray(parts_ * lanes());
    restrictLocally(readColumn(fine, j), sums, alpha);
    const auto owned = halo.summed(sums, parts_ * lanes());
    if (halo.ghosts() > 0) Kernels::copy(owned, result);
  }
}

}  // namespace KForm::Details
