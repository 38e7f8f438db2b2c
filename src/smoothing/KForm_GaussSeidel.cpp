#include "smoothing/KForm_GaussSeidel.hpp"

#include "kernels/KForm_Forms.hpp"

namespace KForm::Details {

namespace {

Kernels::Blocks blocksOf(const System& system, Threads threads) {
  const int rows = system.matrix().local.rows;
  return threads == Threads::One ? Kernels::Blocks{rows, 1} : Kernels::blocksFor(rows);
}

void loadBatch(const MultiVector& vectors, int first, int columns, const Array<double>& values) {
  if (columns == 1) return Kokkos::deep_copy(values, readColumn(vectors, first));
  Kernels::packColumns(vectors.getLocalViewDevice(Tpetra::Access::ReadOnly), first, columns, values);
}

/// Several columns are copied, and a single one is not.
Array<const double> readBatch(const MultiVector& vectors, int first, int columns, const Array<double>& room) {
  if (columns == 1) return readColumn(vectors, first);
  loadBatch(vectors, first, columns, room);
  return room;
}

void storeBatch(const Array<const double>& values, int first, int columns, MultiVector& vectors) {
  if (columns > 1)
    Kernels::unpackColumns(values, first, columns, vectors.getLocalViewDevice(Tpetra::Access::ReadWrite));
}

}  // namespace

GaussSeidel::GaussSeidel(const System& system, int sweeps, bool symmetric, Threads threads)
    : Smoother(system),
      halo_(system.matrix().columns),
      parts_(Kernels::split(system.matrix().local, system.diagonal(), blocksOf(system, threads))),
      sweeps_(sweeps),
      symmetric_(symmetric) {}

void GaussSeidel::smooth(const MultiVector& B, MultiVector& X, Pass pass, bool fromZero) const {
  endedBackward_ = symmetric_ || pass == Pass::After;
  const bool goesForward = symmetric_ || pass == Pass::Before;
  for (const Batch& batch : batchesFor(B)) {
    const auto x = batch.columns == 1 ? writeColumn(X, batch.first) : batch.partOf(packedX_);
    if (!fromZero) readBatch(X, batch.first, batch.columns, x);
    for (int sweep = 0; sweep < sweeps_; ++sweep) {
      const bool isZero = fromZero && sweep == 0;
      loadBatch(B, batch.first, batch.columns, batch.partial);
      isZero ? Kokkos::deep_copy(batch.outerSums, 0.0) : subtractOuter(batch, x, batch.partial, false);
      if (goesForward) {
        Kernels::sweepForward(parts_, isZero, x, batch.partial);
      } else {
        isZero ? Kokkos::deep_copy(x, 0.0) : Kernels::subtractLower(parts_, x, batch.partial);
      }
      if (symmetric_) subtractOuter(batch, x, batch.partial, true);
      if (endedBackward_) Kernels::sweepBackward(parts_, x, batch.partial);
    }
    storeBatch(x, batch.first, batch.columns, X);
  }
}

void GaussSeidel::residual(const MultiVector& B, const MultiVector& X, MultiVector& R) const {
  for (const Batch& batch : batchesFor(B)) {
    const auto x = readBatch(X, batch.first, batch.columns, batch.partOf(packedX_));
    const auto r = batch.columns == 1 ? writeColumn(R, batch.first) : batch.partOf(packedR_);
    loadBatch(B, batch.first, batch.columns, r);
    subtractOuter(batch, x, r, false);
    Kernels::subtractInner(parts_, x, r);
    storeBatch(r, batch.first, batch.columns, R);
  }
}

void GaussSeidel::residualAfterSmoothing(const MultiVector& B, const MultiVector& X, MultiVector& R) const {
  if (!endedBackward_) return residual(B, X, R);
  for (const Batch& batch : batches_) {
    const auto r = batch.columns == 1 ? writeColumn(R, batch.first) : batch.partOf(packedR_);
    Kokkos::deep_copy(r, 0.0);
    if (parts_.outer.rows > 0 || halo_->shared().size() > 0 || halo_->ghosts() > 0)
      subtractOuter(batch, readBatch(X, batch.first, batch.columns, batch.partOf(packedX_)), r, true);
    Kernels::subtractLower(parts_, batch.partial, r);
    storeBatch(r, batch.first, batch.columns, R);
  }
}

const std::vector<GaussSeidel::Batch>& GaussSeidel::batchesFor(const MultiVector& B) const {
  if (B.getNumVectors() == columns_) return batches_;
  const int count = static_cast<int>(B.getNumVectors());
  const std::size_t lanes = parts_.upper.lanes;
  const std::size_t size = parts_.inverse.size();
  const auto widthFor = [&](int left) { return lanes > 1 ? 1 : (left > 2 ? sideBySide : left); };
  batches_.clear();
  for (int first = 0; first < count; first += batches_.back().columns) {
    const int columns = widthFor(count - first);
    batches_.push_back({first, columns, allocate<double>("partial sums", size * columns),
                        allocate<double>("outer sums", parts_.outerRows.size() * lanes * columns)});
  }
  const std::size_t widest = widthFor(count);
  ghosts_ = allocate<double>("ghosts", halo_->ghosts() * lanes * widest);
  packedX_ = allocate<double>("packed solutions", widest > 1 ? size * widest : 0);
  packedR_ = allocate<double>("packed residuals", packedX_.size());
  columns_ = count;
  return batches_;
}

void GaussSeidel::subtractOuter(const Batch& batch, const Array<const double>& x, const Array<double>& y,
                                bool again) const {
  const int width = parts_.outer.lanes * batch.columns;
  halo_->fetch(x, width, slice(ghosts_, 0, static_cast<std::size_t>(halo_->ghosts()) * width));
  if (parts_.outer.rows == 0) return;
  if (!again) Kokkos::deep_copy(batch.outerSums, 0.0);
  Kernels::subtractOuter(parts_, x, ghosts_, batch.outerSums, y);
}

}  // namespace KForm::Details
