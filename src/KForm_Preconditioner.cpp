#include "KForm_Preconditioner.hpp"

#include "base/KForm_Text.hpp"
#include "base/KForm_Timer.hpp"
#include "preconditioners/KForm_Builder.hpp"
#include "preconditioners/KForm_Settings.hpp"

namespace KForm {
using Details::fail;
using Details::matrixOf;

const Details::Multigrid* Details::bareCycleOf(const Preconditioner& preconditioner) {
  return preconditioner.isBare_ ? preconditioner.multigrid_.get() : nullptr;
}

Preconditioner::Preconditioner(const Teuchos::RCP<const Operator>& A,
                               const Teuchos::ParameterList& parameters)
    : parameters_(parameters) {
  setUp(matrixOf(A));
}

void Preconditioner::setUp(const Teuchos::RCP<const CrsMatrix>& A) {
  const auto settings = Details::checkedSettings(parameters_, *A->getComm());
  const Details::Timer timer(Details::contextIn(settings), "set-up");
  const Details::BuiltCycle built = Details::buildCycle(A, Teuchos::null, settings, multigrid_.get());
  operator_ = Details::forApplication(built, settings);
  multigrid_ = built.multigrid;
  isBare_ = !built.hasPreconditionerMatrix && built.cycle == built.multigrid && !built.input.realForm &&
            !built.input.factors;
}

Preconditioner::~Preconditioner() = default;

void Preconditioner::recompute(const Teuchos::RCP<const Operator>& A) {
  const auto matrix = matrixOf(A);
  if (matrix->isFillComplete() && !matrix->getRangeMap()->isSameAs(*getRangeMap())) {
    fail({Details::Code::Size, "A"},
         "The new matrix has other rows than the first, or distributes them otherwise. Call "
         "createPreconditioner for it.");
  }
  setUp(matrix);
}

void Preconditioner::apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode, Scalar alpha,
                           Scalar beta) const {
  operator_->apply(X, Y, mode, alpha, beta);
}

Teuchos::RCP<const Map> Preconditioner::getDomainMap() const { return operator_->getRangeMap(); }
Teuchos::RCP<const Map> Preconditioner::getRangeMap() const { return operator_->getRangeMap(); }
const Summary& Preconditioner::summary() const { return multigrid_->summary(); }
const Teuchos::ParameterList& Preconditioner::factories() const { return multigrid_->factories(); }

Teuchos::RCP<Preconditioner> createPreconditioner(const Teuchos::RCP<const Operator>& A,
                                                  const Teuchos::ParameterList& parameters) {
  return Teuchos::rcp(new Preconditioner(A, parameters));
}

bool Preconditioner::hasTransposeApply() const { return operator_->hasTransposeApply(); }

}  // namespace KForm
