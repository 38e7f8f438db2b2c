#include "smoothing/direct/KForm_SegmentSolver.hpp"

#include "linalg/KForm_ComplexKernels.hpp"
#include "linalg/KForm_ComplexMatrix.hpp"

namespace KForm::Details {
namespace {

class SegmentSolver : public SystemSmoother {
 public:
  SegmentSolver(const SystemPtr& Z, double sign, SmootherPtr ofSum, int steps)
      : SystemSmoother(Z),
        sign_(sign),
        steps_(steps),
        ofSum_(std::move(ofSum)),
        work_(std::make_unique<CorrectionVectors>()) {
    reserve(work_->residual, unknowns(), 1);
    reserve(work_->rightSide, ofSum_->unknowns(), 2);
    reserve(work_->solution, ofSum_->unknowns(), 2);
  }

  void smooth(const MultiVector& B, MultiVector& X, Pass pass, bool fromZero) const override {
    if (B.getNumVectors() > 1) return smoothEachColumn(B, X, pass, fromZero);
    const int width = system().lanes();
    if (fromZero) Kernels::setZero(writeColumn(X, 0));
    for (int k = 0; k < steps_; ++k) {
      const double share = (1 - std::cos(M_PI * k / (steps_ - 1))) / 2;
      const bool isZero = fromZero && k == 0;
      if (!isZero) system().residual(B, X, work_->residual);
      for (const int part : {0, 1})
        Kernels::copyPart(readColumn(isZero ? B : work_->residual, 0), width, part,
                          writeColumn(work_->rightSide, part));
      ofSum_->smooth(work_->rightSide, work_->solution, Pass::After, true);
      Kernels::addParts(1.0 / std::complex(1 - share, sign_ * share), readColumn(work_->solution, 0),
                        readColumn(work_->solution, 1), width, writeColumn(X, 0));
    }
  }

 private:
  double sign_;
  int steps_;
  SmootherPtr ofSum_;
  std::unique_ptr<CorrectionVectors> work_;
};

}  // namespace

Matrix lossySum(const Matrix& sum, const Matrix& losses, double sign) {
  return complexSum({{1, sum}, {{-1, sign}, losses}});
}

SmootherPtr segmentSolver(const SystemPtr& Z, double sign, SmootherPtr ofSum, int steps) {
  return std::make_shared<SegmentSolver>(Z, sign, std::move(ofSum), steps);
}

}  // namespace KForm::Details
