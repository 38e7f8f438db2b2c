#include "smoothing/point/KForm_SkewSweeps.hpp"

#include "linalg/KForm_Vectors.hpp"
#include "smoothing/point/KForm_SkewSweepKernels.hpp"

namespace KForm::Details {
namespace {

class SkewSweeps : public SystemSmoother {
 public:
  SkewSweeps(SystemPtr A, const Matrix& skew)
      : SystemSmoother(std::move(A)),
        blocks_(Kernels::blocksFor(system().context(), system().matrix().local.rows)) {
    const auto sumsOf = [&](const Matrix& part, const Kernels::Blocks* blocks) {
      return Kernels::couplingSums(part.local, part.columns->extended(system().diagonal(), part.lanes()),
                                   blocks);
    };
    // The mean of row and column is the same for A and A^T, so their sweeps are each other's transposes.
    const auto outer = sumsOf(system().matrix(), &blocks_);
    Vectors::update(0.5, sumsOf(add(system().matrix(), scaled(skew, -2)), &blocks_), 0.5, outer);
    inverses_ = Kernels::raisedInverses(system().diagonal(), sumsOf(skew, nullptr), outer);
    system().matrix().columns->reserved(before_, system().lanes());
  }

  void smooth(const MultiVector& B, MultiVector& X, Pass /*pass*/, bool fromZero) const override {
    const Matrix& A = system().matrix();
    for (std::size_t j = 0; j < B.getNumVectors(); ++j) {
      const auto x = writeColumn(X, j);
      if (fromZero) Kernels::setZero(x);
      for (const bool isForward : {true, false}) {
        Kernels::copy(x, slice(before_, 0, x.size()));
        A.columns->fetch(x, A.lanes(), slice(before_, x.size(), before_.size()));
        Kernels::sweepRows(A.local, blocks_, isForward, inverses_, readColumn(B, j), before_, x);
      }
    }
  }

 private:
  Kernels::Blocks blocks_;
  Array<double> inverses_;
  Array<double> before_;
};

}  // namespace

SmootherPtr skewSweeps(SystemPtr A, const Matrix& skew) {
  return std::make_shared<SkewSweeps>(std::move(A), skew);
}

}  // namespace KForm::Details
