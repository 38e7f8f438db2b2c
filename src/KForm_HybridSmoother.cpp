#include "KForm_HybridSmoother.hpp"

#include <Teuchos_Time.hpp>

#include "base/KForm_Parameters.hpp"
#include "base/KForm_Text.hpp"
#include "input/KForm_Input.hpp"
#include "linalg/KForm_Application.hpp"
#include "linalg/KForm_VectorCheck.hpp"
#include "muelu/KForm_Agreement.hpp"
#include "muelu/KForm_InnerCycle.hpp"
#include "muelu/KForm_UserDataList.hpp"
#include "smoothing/KForm_HybridChoice.hpp"

namespace KForm {
namespace Details {
namespace {

/// How often a phase ran, and for how long.
struct Tally {
  int calls = 0;
  double seconds = 0;

  template <class Work>
  void time(const Work& work) {
    const double start = Teuchos::Time::wallTime();
    work();
    seconds += Teuchos::Time::wallTime() - start;
    ++calls;
  }
};

class HybridPreconditioner : public Ifpack2::Preconditioner<> {
 public:
  explicit HybridPreconditioner(CrsMatrixPtr A) : A_(std::move(A)) {}

  void setParameters(const Teuchos::ParameterList& parameters) override {
    Teuchos::ParameterList valid;
    declareUserData(valid);
    declareHybrid(valid);
    declareKernelPath(valid);
    Teuchos::ParameterList merged = given_;
    merged.setParameters(parameters);
    Teuchos::ParameterList checked;
    runTogether(*A_->getComm(), [&] { checked = validated(merged, valid, "The hybrid smoother"); });
    agreeOn(checked, *A_->getComm());
    data_ = userDataOf(onlyGiven(checked, merged));
    checked_ = checked;
    given_ = merged;
    cochains_.reset();
    smoother_.reset();
  }

  void initialize() override {
    initializing_.time(
        [&] { cochains_ = cochainsOf(*checkedSystem(contextIn(checked_), A_, data_).system, data_); });
    smoother_.reset();
  }

  void compute() override {
    if (!cochains_) initialize();
    computing_.time([&] {
      smoother_ = chosenHybrid(checkedSystem(contextIn(checked_), A_, data_).system, cochains_.value(),
                               checked_, innerCycles());
      // Makes the work vectors.
      MultiVector zero(getRangeMap(), 1);
      run(zero, zero, Pass::Before, 2, 0);
    });
  }

  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode, Scalar alpha,
             Scalar beta) const override {
    if (!smoother_) fail("The hybrid smoother is not set up. Call its compute before apply.");
    check_(*getRangeMap(), X, Y);
    applying_.time([&] { run(X, Y, mode == Teuchos::NO_TRANS ? Pass::Before : Pass::After, alpha, beta); });
  }

  bool hasTransposeApply() const override { return true; }
  bool isInitialized() const override { return cochains_.has_value(); }
  bool isComputed() const override { return smoother_ != nullptr; }
  MapPtr getDomainMap() const override { return A_->getDomainMap(); }
  MapPtr getRangeMap() const override { return A_->getRangeMap(); }
  Teuchos::RCP<const Tpetra::RowMatrix<>> getMatrix() const override { return A_; }
  int getNumInitialize() const override { return initializing_.calls; }
  int getNumCompute() const override { return computing_.calls; }
  int getNumApply() const override { return applying_.calls; }
  double getInitializeTime() const override { return initializing_.seconds; }
  double getComputeTime() const override { return computing_.seconds; }
  double getApplyTime() const override { return applying_.seconds; }

 private:
  void run(const MultiVector& X, MultiVector& Y, Pass pass, Scalar alpha, Scalar beta) const {
    application_.run(getRangeMap(), X, Y, alpha, beta, [&](const MultiVector& B, MultiVector& result) {
      smoother_->smooth(B, result, pass, true);
    });
  }

  CrsMatrixPtr A_;
  Teuchos::ParameterList given_ = Teuchos::ParameterList().set("hybrid: form", "full");
  Teuchos::ParameterList checked_;
  UserData data_;
  std::optional<Cochains> cochains_;
  SmootherPtr smoother_;
  Tally initializing_;
  Tally computing_;
  mutable Tally applying_;
  mutable Application application_;
  mutable VectorCheck check_;
};

}  // namespace
}  // namespace Details

Teuchos::RCP<Ifpack2::Preconditioner<>> createHybridSmoother(const Teuchos::RCP<const CrsMatrix>& A,
                                                             const Teuchos::ParameterList& parameters) {
  if (A.is_null()) Details::fail("A is null. Give the hybrid smoother the assembled matrix.");
  auto smoother = Teuchos::rcp(new Details::HybridPreconditioner(A));
  smoother->setParameters(parameters);
  return smoother;
}

}  // namespace KForm
