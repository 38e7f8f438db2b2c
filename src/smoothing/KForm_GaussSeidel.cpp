#include "smoothing/KForm_GaussSeidel.hpp"

namespace KForm::Details {

GaussSeidel::GaussSeidel(SystemPtr system, int sweeps, bool symmetric)
    : Smoother(std::move(system)), halfSweeps_(symmetric ? 2 * sweeps : sweeps), symmetric_(symmetric) {
  const Matrix& A = this->system().matrix();
  parts_ = Kernels::split(A.local, this->system().diagonal(), Kernels::blocksFor(A.local.rows));
  ghosts_ = allocate<double>("ghosts", static_cast<std::size_t>(A.columns->ghosts()) * A.lanes());
}

void GaussSeidel::smooth(const MultiVector& B, MultiVector& X, Pass pass, bool fromZero) const {
  reserve(partial_, system().unknowns(), B.getNumVectors());
  for (std::size_t j = 0; j < B.getNumVectors(); ++j) {
    const auto b = readColumn(B, j);
    const auto x = writeColumn(X, j);
    const auto partial = writeColumn(partial_, j);
    last_ = symmetric_ || pass == Pass::Before ? Direction::Forward : Direction::Backward;
    if (fromZero) Kernels::sweepFromZero(parts_, last_, b, x, partial);
    for (int half = fromZero ? 1 : 0; half < halfSweeps_; ++half) {
      // A sweep that turns back finds the triangle ahead of it in `partial` already.
      if (symmetric_ && half > 0) {
        last_ = opposite(last_);
      } else {
        Kernels::subtractAhead(parts_, last_, false, b, x, partial);
      }
      subtractOuter(x, partial);
      Kernels::sweep(parts_, last_, b, x, partial);
    }
  }
}

void GaussSeidel::residualAfterSmoothing(const MultiVector& /*B*/, const MultiVector& X,
                                         MultiVector& R) const {
  for (std::size_t j = 0; j < X.getNumVectors(); ++j) {
    const auto x = readColumn(X, j);
    const auto r = writeColumn(R, j);
    Kernels::subtractAhead(parts_, last_, true, readColumn(partial_, j), x, r);
    subtractOuter(x, r);
  }
}

void GaussSeidel::subtractOuter(const Array<const double>& x, const Array<double>& y) const {
  system().matrix().columns->fetch(x, system().lanes(), ghosts_);
  if (parts_.outer.rows > 0) Kernels::subtractOuter(parts_, x, ghosts_, y);
}

}  // namespace KForm::Details
