#include "smoothing/point/KForm_GaussSeidel.hpp"

#include <utility>

#include "linalg/KForm_Lanes.hpp"
#include "smoothing/point/KForm_SweepOrderKernels.hpp"

namespace KForm::Details {

namespace {

SplitMatrix partsOf(const System& system, Threads threads, SweepOrder order) {
  // Colouring pays only on short rows. Tetrahedra average up to 17 entries in a row. Hexahedra have 27 or
  // more, which hides the latency between dependent rows.
  constexpr int longestShortRow = 20;
  const Sparse& A = system.matrix().local;
  const auto blocks = threads == Threads::One && !system.context().onDevicePath()
                          ? Kernels::Blocks{A.rows, 1}
                          : Kernels::blocksFor(system.context(), A.rows);
  const bool isColoured =
      order == SweepOrder::Coloured && A.lanes == 1 && A.entries() / longestShortRow < A.rows;
  return Kernels::split(A, system.diagonal(), blocks,
                        isColoured ? Kernels::colouredOrder(A, blocks) : Array<int>());
}

void loadBatch(const MultiVector& vectors, int first, int columns, const Array<double>& values) {
  if (columns == 1) return Kokkos::deep_copy(values, readColumn(vectors, first));
  Kernels::packColumns(vectors.getLocalViewDevice(Tpetra::Access::ReadOnly), first, columns, values);
}

/// Several columns are packed into `room`. A single column is returned without a copy.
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

GaussSeidel::GaussSeidel(const SystemPtr& system, int sweeps, bool symmetric, Threads threads,
                         SweepOrder order)
    : Smoother(*system),
      halo_(system->matrix().columns),
      parts_(partsOf(*system, threads, order)),
      sweeps_(sweeps),
      symmetric_(symmetric) {}

void GaussSeidel::smooth(const MultiVector& B, MultiVector& X, Pass pass, bool fromZero) const {
  sweep(B, X, pass, fromZero, nullptr);
}

void GaussSeidel::smoothWithResidual(const MultiVector& B, MultiVector& X, Pass pass, bool fromZero,
                                     MultiVector& R) const {
  const bool endsBackward = symmetric_ || pass == Pass::After;
  sweep(B, X, pass, fromZero, endsBackward ? &R : nullptr);
  if (!endsBackward) residual(B, X, R);
}

void GaussSeidel::sweep(const MultiVector& B, MultiVector& X, Pass pass, bool fromZero,
                        MultiVector* R) const {
  for (const Batch& batch : batchesFor(B)) {
    const auto x = batch.columns == 1 ? writeColumn(X, batch.first) : batch.x;
    const auto partial = batch.columns == 1 && R != nullptr ? writeColumn(*R, batch.first) : partialOf(batch);
    if (!fromZero) readBatch(X, batch.first, batch.columns, x);
    for (int sweep = 0; sweep < sweeps_; ++sweep) {
      const bool isZero = fromZero && sweep == 0;
      loadBatch(B, batch.first, batch.columns, partial);
      isZero ? Kokkos::deep_copy(batch.outerSums, 0.0) : subtractOuter(batch, x, partial, false);
      if (symmetric_ || pass == Pass::Before) {
        Kernels::sweepForward(parts_, isZero, x, partial);
      } else {
        isZero ? Kokkos::deep_copy(x, 0.0) : Kernels::subtractLower(parts_, x, partial);
      }
      if (symmetric_) subtractOuter(batch, x, partial, true);
      if (symmetric_ || pass == Pass::After)
        Kernels::sweepBackward(parts_, R != nullptr && sweep + 1 == sweeps_, x, partial);
    }
    storeBatch(x, batch.first, batch.columns, X);
    if (R == nullptr) continue;
    subtractOuter(batch, x, partial, true);
    storeBatch(partial, batch.first, batch.columns, *R);
  }
}

void GaussSeidel::residual(const MultiVector& B, const MultiVector& X, MultiVector& R) const {
  for (const Batch& batch : batchesFor(B)) {
    const auto x = readBatch(X, batch.first, batch.columns, batch.x);
    const auto r = batch.columns == 1 ? writeColumn(R, batch.first) : partialOf(batch);
    loadBatch(B, batch.first, batch.columns, r);
    subtractOuter(batch, x, r, false);
    Kernels::subtractInner(parts_, x, r);
    storeBatch(r, batch.first, batch.columns, R);
  }
}

std::vector<GaussSeidel::Batch> GaussSeidel::batchesFor(const MultiVector& B) const {
  const int count = static_cast<int>(B.getNumVectors());
  const std::size_t lanes = parts_.upper.lanes;
  const auto widthFor = [&](int left) {
    return !isScalar(static_cast<int>(lanes)) ? 1 : (left > 2 ? sideBySide : left);
  };
  const auto batchOf = [&](int first, int columns, const auto& arrayOf) {
    const std::size_t size = parts_.inverse.size() * columns;
    return Batch{first, columns, arrayOf(room_.x, columns > 1 ? size : 0),
                 arrayOf(room_.outerSums, parts_.outerRows.size() * lanes * columns),
                 arrayOf(room_.ghosts, halo_->ghosts() * lanes * columns)};
  };
  if (widthFor(count) > room_.columns)
    room_ = batchOf(0, widthFor(count),
                    [](const auto&, std::size_t size) { return allocate<double>("sweeps", size); });
  std::vector<Batch> batches;
  for (int first = 0; first < count; first += batches.back().columns) {
    batches.push_back(
        batchOf(first, widthFor(count - first),
                [](const Array<double>& room, std::size_t size) { return slice(room, 0, size); }));
  }
  return batches;
}

Array<double> GaussSeidel::partialOf(const Batch& batch) const {
  const std::size_t size = parts_.inverse.size() * batch.columns;
  if (partial_.size() < size) partial_ = allocate<double>("sweeps", size);
  return slice(partial_, 0, size);
}

void GaussSeidel::subtractOuter(const Batch& batch, const Array<const double>& x, const Array<double>& y,
                                bool again) const {
  halo_->fetch(x, parts_.outer.lanes * batch.columns, batch.ghosts);
  if (parts_.outer.rows == 0) return;
  if (!again) Kokkos::deep_copy(batch.outerSums, 0.0);
  Kernels::subtractOuter(parts_, x, batch.ghosts, batch.outerSums, y);
}

}  // namespace KForm::Details
