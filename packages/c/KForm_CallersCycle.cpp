#include "c/KForm_CallersCycle.hpp"

#include "c/KForm_CallersArrays.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "solvers/KForm_SystemSolver.hpp"

namespace KForm::Details {

void CallersCycle::apply(const SystemSolver& solver, const CycleVectors& vectors) {
  const auto run = [&](const MultiVector& b, MultiVector& x) {
    if (vectors.isTransposed) return solver.preconditionTransposed(b, x);
    vectors.startsFromX ? improve(solver, b, x) : solver.precondition(b, x);
  };
  const MapPtr& map = solver.unknowns();
  const bool hasGaps =
      vectors.columns > 1 && (vectors.bStride != localSize(*map) || vectors.xStride != localSize(*map));
  if (runsOnHost && !hasGaps) {
    MultiVector x = callersColumns(map, vectors.x, vectors.columns);
    return run(callersColumns(map, vectors.b, vectors.columns), x);
  }
  reserve(b_, map, vectors.columns);
  reserve(x_, map, vectors.columns);
  copyIn(vectors.b, b_, vectors.bStride);
  if (vectors.startsFromX) copyIn(vectors.x, x_, vectors.xStride);
  run(b_, x_);
  copyOut(x_, vectors.x, vectors.xStride);
}

/// x += M (b - A x). The ranks need not agree on the branch, since both send the same messages.
void CallersCycle::improve(const SystemSolver& solver, const MultiVector& b, MultiVector& x) {
  if (!formResidual(solver.context(), b, x)) return solver.precondition(b, x);
  reserve(correction_, x.getMap(), x.getNumVectors());
  solver.precondition(residual_, correction_);
  for (std::size_t j = 0; j < x.getNumVectors(); ++j)
    Vectors::update(1, readColumn(correction_, j), 1, writeColumn(x, j));
}

/// Leaves b - A x in residual_. It returns false instead, without a product, if x is zero wherever this
/// rank's rows reach, as it is in a Krylov method. To learn that all of x is zero would take a reduction.
bool CallersCycle::formResidual(const Context& context, const MultiVector& b, const MultiVector& x) {
  if (!view_) {
    const Space space(A_->getRowMap(), A_->getRowMap());
    view_ = viewOf(context, *A_, space, space);
  }
  const Halo& halo = *view_->columns;
  const auto ghosts = slice(halo.reserved(extended_, 1), halo.owned(), halo.size());
  bool isFormed = false;
  for (std::size_t j = 0; j < x.getNumVectors(); ++j) {
    const auto own = readColumn(x, j);
    halo.fetch(own, 1, ghosts);
    if (Kernels::largestMagnitude(own) == 0 && Kernels::largestMagnitude(ghosts) == 0) continue;
    if (!std::exchange(isFormed, true)) {
      reserve(residual_, b.getMap(), b.getNumVectors());
      for (std::size_t k = 0; k < b.getNumVectors(); ++k)
        Kokkos::deep_copy(writeColumn(residual_, k), readColumn(b, k));
    }
    Kokkos::deep_copy(slice(extended_, 0, halo.owned()), own);
    Vectors::apply(context, view_->local, extended_, writeColumn(residual_, j), -1, 1);
  }
  return isFormed;
}

}  // namespace KForm::Details
