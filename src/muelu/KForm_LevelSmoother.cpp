#include "muelu/KForm_LevelSmoother.hpp"

#include "muelu/KForm_SystemCarrier.hpp"

namespace KForm::Details {
namespace {

class LevelSmoother : public MueLuSmootherPtr::element_type {
 public:
  LevelSmoother(const XpetraOperatorPtr& A, SmootherPtr smoother, Pass pass, std::string note)
      : carrier_(Teuchos::rcp_dynamic_cast<const SystemCarrier>(A)),
        smoother_(std::move(smoother)),
        pass_(pass),
        note_(std::move(note)),
        entries_(static_cast<std::size_t>(smoother_->entries())) {
    if (!carrier_.is_null() && pass == Pass::Before) carrier_->adopt(smoother_);
  }

  void Apply(XpetraVectors& X, const XpetraVectors& B, bool fromZero) const override {
    auto& x = Xpetra::toTpetra(X);
    if (!leavesResidual_) return smoother_->smooth(Xpetra::toTpetra(B), x, pass_, fromZero);
    residual_ = &carrier_->roomForResidual(smoother_->unknowns(), x.getNumVectors(), pass_ == Pass::Before);
    smoother_->smoothWithResidual(Xpetra::toTpetra(B), x, pass_, fromZero, *residual_);
  }

  /// The residual of this smoother's last pass within the cycle, or null if it forms none. The smoother must
  /// belong to its level's A.
  const KForm::MultiVector* residualAfter(const std::function<void()>& cycle) {
    residual_ = nullptr;
    leavesResidual_ = pass_ == Pass::After && smoother_->endsWithResidual();
    cycle();
    leavesResidual_ = false;
    return residual_;
  }

  void prepare() const { smoother_->prepare(); }
  const std::string& note() const { return note_; }
  double addedEntries() const { return smoother_->addedEntries(); }

  bool belongsTo(const XpetraOperator& A) const {
    return carrier_.get() == dynamic_cast<const SystemCarrier*>(&A);
  }

  /// For a smoother after which nothing but A's residual of the same vectors is ever asked for.
  void leaveResiduals() { leavesResidual_ = !carrier_.is_null() && pass_ == Pass::Before; }

  std::size_t getNodeSmootherComplexity() const override { return entries_; }

 private:
  Teuchos::RCP<const SystemCarrier> carrier_;
  SmootherPtr smoother_;
  Pass pass_;
  std::string note_;
  std::size_t entries_;
  bool leavesResidual_ = false;
  mutable KForm::MultiVector* residual_ = nullptr;
};

/// Null unless it is one of KForm's.
LevelSmoother* smootherOn(MueLu::Level& level, const char* role) {
  if (!level.IsAvailable(role)) return nullptr;
  return dynamic_cast<LevelSmoother*>(level.Get<MueLuSmootherPtr>(role).get());
}

}  // namespace

MueLuSmootherPtr levelSmoother(const XpetraOperatorPtr& A, const SmootherPtr& smoother, Pass pass,
                               const std::string& note) {
  return Teuchos::rcp(new LevelSmoother(A, smoother, pass, note));
}

std::string noteOfSmoother(MueLu::Level& level) {
  const LevelSmoother* smoother = smootherOn(level, "PreSmoother");
  return smoother == nullptr ? "" : smoother->note();
}

double addedEntriesOfSmoother(MueLu::Level& level) {
  const LevelSmoother* smoother = smootherOn(level, "PreSmoother");
  return smoother == nullptr ? 0 : smoother->addedEntries();
}

void closeLevel(MueLu::Level& level, bool isCoarsest) {
  for (const char* role : {"PreSmoother", "PostSmoother"}) {
    if (const LevelSmoother* smoother = smootherOn(level, role)) smoother->prepare();
  }
  const auto A = level.Get<XpetraOperatorPtr>("A");
  if (const auto* carrier = dynamic_cast<const SystemCarrier*>(A.get())) carrier->releaseSystem();
  LevelSmoother* smoother = isCoarsest ? nullptr : smootherOn(level, "PreSmoother");
  if (smoother != nullptr && smoother->belongsTo(*A)) smoother->leaveResiduals();
}

const MultiVector* finalResidual(MueLu::Level& level, const std::function<void()>& cycle) {
  LevelSmoother* last = smootherOn(level, "PostSmoother");
  const bool isOwn = last != nullptr && last->belongsTo(*level.Get<XpetraOperatorPtr>("A"));
  if (isOwn) return last->residualAfter(cycle);
  cycle();
  return nullptr;
}

}  // namespace KForm::Details
