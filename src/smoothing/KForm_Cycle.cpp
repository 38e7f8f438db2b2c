#include "smoothing/KForm_Cycle.hpp"

namespace KForm::Details {
namespace {

class Cycle : public Smoother {
 public:
  Cycle(CycleLevel level, SmootherPtr coarse, CycleShape shape)
      : Smoother(*level.before), level_(std::move(level)), coarse_(std::move(coarse)), shape_(shape) {}

  void smooth(const MultiVector& B, MultiVector& X, Pass /*pass*/, bool fromZero) const override {
    reserve(work_.residual, unknowns(), B.getNumVectors());
    smoothAndCorrect(B, X, fromZero, work_.residual);
    level_.after->smooth(B, X, Pass::After, false);
  }

  void smoothWithResidual(const MultiVector& B, MultiVector& X, Pass /*pass*/, bool fromZero,
                          MultiVector& R) const override {
    smoothAndCorrect(B, X, fromZero, R);
    level_.after->smoothWithResidual(B, X, Pass::After, false, R);
  }

  void residual(const MultiVector& B, const MultiVector& X, MultiVector& R) const override {
    level_.after->residual(B, X, R);
  }

  bool endsWithResidual() const override { return level_.after->endsWithResidual(); }

  double addedEntries() const override {
    return level_.before->addedEntries() + coarse_->entries() + coarse_->addedEntries();
  }

  NullSpaceFindings findings() const override { return level_.before->findings() + coarse_->findings(); }

 private:
  /// Steps 1 to 3. R is work space.
  void smoothAndCorrect(const MultiVector& B, MultiVector& X, bool fromZero, MultiVector& R) const {
    const Transfer& P = *level_.transfer;
    reserve(work_.rightSide, P.coarseUnknowns(), B.getNumVectors());
    reserve(work_.solution, P.coarseUnknowns(), B.getNumVectors());
    level_.before->smoothWithResidual(B, X, Pass::Before, fromZero, R);
    P.restrictTo(R, work_.rightSide, 1);
    for (int visit = 0; visit < shape_.coarseVisits; ++visit)
      coarse_->smooth(work_.rightSide, work_.solution, Pass::After, visit == 0);
    P.prolong(work_.solution, X, shape_.correctionFactor, 1);
  }

  CycleLevel level_;
  SmootherPtr coarse_;
  CycleShape shape_;
  mutable CorrectionVectors work_;
};

}  // namespace

SmootherPtr cycleAbove(CycleLevel level, SmootherPtr coarse, CycleShape shape) {
  return std::make_shared<Cycle>(std::move(level), std::move(coarse), shape);
}

}  // namespace KForm::Details
