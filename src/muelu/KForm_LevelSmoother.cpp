#include "muelu/KForm_LevelSmoother.hpp"

#include <MueLu_Level.hpp>

namespace KForm::Details {
namespace {

class LevelSmoother : public MueLuSmootherPtr::element_type {
 public:
  LevelSmoother(SystemPtr A, PendingSmootherPtr smoother, Pass pass)
      : A_(std::move(A)), smoother_(std::move(smoother)), pass_(pass) {}

  void Apply(XpetraVectors& X, const XpetraVectors& B, bool fromZero) const override {
    const Smoother& smoother = *smoother_->made();
    auto& x = Xpetra::toTpetra(X);
    if (fromZero || A_->lanes() == 1) return smoother.smooth(Xpetra::toTpetra(B), x, pass_, fromZero);
    // The smoother may hold lanes in single precision, while MueLu restricts a residual of A itself. The
    // cycle is only symmetric if this pass starts from such a residual too.
    reserve(work_.residual, A_->unknowns(), x.getNumVectors());
    reserve(work_.solution, A_->unknowns(), x.getNumVectors());
    A_->residual(Xpetra::toTpetra(B), x, work_.residual);
    smoother.smooth(work_.residual, work_.solution, pass_, true);
    x.update(1, work_.solution, 1);
  }

  const PendingSmootherPtr& smoother() const { return smoother_; }
  Pass pass() const { return pass_; }

  std::size_t getNodeSmootherComplexity() const override { return A_->matrix().local.entries(); }

 private:
  SystemPtr A_;
  PendingSmootherPtr smoother_;
  Pass pass_;
  mutable CorrectionVectors work_;
};

}  // namespace

const SmootherPtr& PendingSmoother::made() {
  complex_ = {};
  if (make_) smoother_ = make_();
  make_ = nullptr;
  return smoother_;
}

MueLuSmootherPtr levelSmoother(const SystemPtr& A, const PendingSmootherPtr& smoother, Pass pass) {
  return Teuchos::rcp(new LevelSmoother(A, smoother, pass));
}

PendingSmootherPtr smootherOn(MueLu::Level& level, const std::string& role, std::optional<Pass> pass) {
  if (!level.IsAvailable(role)) return nullptr;
  const auto* held = dynamic_cast<const LevelSmoother*>(level.Get<MueLuSmootherPtr>(role).get());
  return held != nullptr && held->pass() == pass.value_or(held->pass()) ? held->smoother() : nullptr;
}

}  // namespace KForm::Details
