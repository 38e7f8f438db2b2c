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
    for (std::size_t turn = 0; turn < std::max<std::size_t>(level_.turns.size(), 1); ++turn) {
      if (turn > 0) level_.before->residual(B, X, R);
      P.restrictTo(R, level_.turns.empty() ? work_.rightSide : work_.solution, 1);
      if (!level_.turns.empty())
        work_.rightSide.elementWiseMultiply(1, level_.turns[turn], work_.solution, 0);
      for (int visit = 0; visit < shape_.coarseVisits; ++visit)
        coarse_->smooth(work_.rightSide, work_.solution, Pass::After, visit == 0);
      P.prolong(work_.solution, X, shape_.correctionFactor, 1);
    }
  }

  CycleLevel level_;
  SmootherPtr coarse_;
  CycleShape shape_;
  mutable CorrectionVectors work_;
};

class BetweenCorrections : public Smoother {
 public:
  BetweenCorrections(SmootherPtr inner, TransferPtr P, SmootherPtr coarse)
      : Smoother(*inner),
        inner_(std::move(inner)),
        P_(std::move(P)),
        coarse_(std::move(coarse)),
        work_(std::make_unique<CorrectionVectors>()) {}

  void smooth(const MultiVector& B, MultiVector& X, Pass pass, bool fromZero) const override {
    reserve(work_->residual, unknowns(), B.getNumVectors());
    if (!fromZero) residual(B, X, work_->residual);
    correct(fromZero ? B : work_->residual, X, fromZero ? 0 : 1);
    inner_->smoothWithResidual(B, X, pass, false, work_->residual);
    correct(work_->residual, X, 1);
  }

  void residual(const MultiVector& B, const MultiVector& X, MultiVector& R) const override {
    inner_->residual(B, X, R);
  }

 private:
  /// X = beta X + P coarse(P^T R).
  void correct(const MultiVector& R, MultiVector& X, double beta) const {
    reserve(work_->rightSide, P_->coarseUnknowns(), R.getNumVectors());
    reserve(work_->solution, P_->coarseUnknowns(), R.getNumVectors());
    P_->restrictTo(R, work_->rightSide, 1);
    coarse_->smooth(work_->rightSide, work_->solution, Pass::After, true);
    P_->prolong(work_->solution, X, 1, beta);
  }

  SmootherPtr inner_;
  TransferPtr P_;
  SmootherPtr coarse_;
  std::unique_ptr<CorrectionVectors> work_;
};

}  // namespace

SmootherPtr betweenCorrections(SmootherPtr inner, TransferPtr P, SmootherPtr coarse) {
  return std::make_shared<BetweenCorrections>(std::move(inner), std::move(P), std::move(coarse));
}

SmootherPtr cycleAbove(CycleLevel level, SmootherPtr coarse, CycleShape shape) {
  return std::make_shared<Cycle>(std::move(level), std::move(coarse), shape);
}

}  // namespace KForm::Details
