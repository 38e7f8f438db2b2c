#include "KForm_HybridSmoother.hpp"

#include <Teuchos_TimeMonitor.hpp>

#include "base/KForm_Parameters.hpp"
#include "base/KForm_Text.hpp"
#include "input/KForm_Input.hpp"
#include "linalg/KForm_Application.hpp"
#include "linalg/KForm_VectorCheck.hpp"
#include "muelu/KForm_UserDataList.hpp"
#include "preconditioners/KForm_Agreement.hpp"
#include "preconditioners/KForm_Catalogue.hpp"
#include "smoothing/KForm_HybridChoice.hpp"

namespace KForm {
namespace Details {
namespace {

OperatorPtr passOf(const SmootherPtr& smoother, Pass pass) {
  return std::make_shared<FunctionOperator>(
      smoother->unknowns(),
      [smoother, pass](const MultiVector& B, MultiVector& X) { smoother->smooth(B, X, pass, true); });
}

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
    const Teuchos::TimeMonitor monitor(*initializing_);
    cochains_ = cochainsOf(*checkedSystem(contextIn(checked_), A_, data_).system, data_);
    smoother_.reset();
  }

  void compute() override {
    if (!cochains_) initialize();
    const Teuchos::TimeMonitor monitor(*computing_);
    const SmootherPtr smoother = chosenHybrid(checkedSystem(contextIn(checked_), A_, data_).system,
                                              cochains_.value(), checked_, innerCycle);
    const std::array passes = {passOf(smoother, Pass::Before), passOf(smoother, Pass::After)};
    // A first application allocates the work vectors, so that the user's need not.
    MultiVector zero(getRangeMap(), 1);
    for (const auto& pass : passes) pass->apply(zero, zero, Teuchos::NO_TRANS, 2, 0);
    smoother_ = std::make_shared<CheckedOperator>(passes[0], passes[1]);
  }

  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode, Scalar alpha,
             Scalar beta) const override {
    if (!smoother_) fail({Code::Usage}, "The hybrid smoother is not set up. Call its compute before apply.");
    const Teuchos::TimeMonitor monitor(*applying_);
    smoother_->apply(X, Y, mode, alpha, beta);
  }

  bool hasTransposeApply() const override { return true; }
  bool isInitialized() const override { return cochains_.has_value(); }
  bool isComputed() const override { return smoother_ != nullptr; }
  MapPtr getDomainMap() const override { return A_->getDomainMap(); }
  MapPtr getRangeMap() const override { return A_->getRangeMap(); }
  Teuchos::RCP<const Tpetra::RowMatrix<>> getMatrix() const override { return A_; }
  int getNumInitialize() const override { return initializing_->numCalls(); }
  int getNumCompute() const override { return computing_->numCalls(); }
  int getNumApply() const override { return applying_->numCalls(); }
  double getInitializeTime() const override { return initializing_->totalElapsedTime(); }
  double getComputeTime() const override { return computing_->totalElapsedTime(); }
  double getApplyTime() const override { return applying_->totalElapsedTime(); }

 private:
  CrsMatrixPtr A_;
  Teuchos::ParameterList given_ = Teuchos::ParameterList().set("hybrid: form", "full");
  Teuchos::ParameterList checked_;
  UserData data_;
  std::optional<Cochains> cochains_;
  OperatorPtr smoother_;
  Teuchos::RCP<Teuchos::Time> initializing_ =
      Teuchos::rcp(new Teuchos::Time("KForm: hybrid smoother initialize"));
  Teuchos::RCP<Teuchos::Time> computing_ = Teuchos::rcp(new Teuchos::Time("KForm: hybrid smoother compute"));
  Teuchos::RCP<Teuchos::Time> applying_ = Teuchos::rcp(new Teuchos::Time("KForm: hybrid smoother apply"));
};

}  // namespace
}  // namespace Details

Teuchos::RCP<Ifpack2::Preconditioner<>> createHybridSmoother(const Teuchos::RCP<const CrsMatrix>& A,
                                                             const Teuchos::ParameterList& parameters) {
  if (A.is_null())
    Details::fail({Details::Code::Missing, "A"}, "A is null. Give the hybrid smoother the assembled matrix.");
  auto smoother = Teuchos::rcp(new Details::HybridPreconditioner(A));
  smoother->setParameters(parameters);
  return smoother;
}

}  // namespace KForm
