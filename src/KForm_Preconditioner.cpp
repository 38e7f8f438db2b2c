#include "KForm_Preconditioner.hpp"

#include "base/KForm_Text.hpp"
#include "base/KForm_Timer.hpp"
#include "muelu/KForm_Multigrid.hpp"
#include "muelu/KForm_Settings.hpp"

namespace KForm {
using Details::fail;
using Details::matrixOf;
using Details::Multigrid;

namespace {

std::unique_ptr<const Multigrid> hierarchyFor(const Details::CrsMatrixPtr& A,
                                              const Teuchos::ParameterList& parameters,
                                              const Multigrid* before) {
  const auto settings = Details::checkedSettings(parameters, *A->getComm());
  const Details::Timer timer(Details::contextIn(settings), "set-up");
  return std::make_unique<Multigrid>(Details::inputOfHierarchy(A, settings, before != nullptr), settings,
                                     before);
}

}  // namespace

Preconditioner::Preconditioner(const Teuchos::RCP<const Operator>& A,
                               const Teuchos::ParameterList& parameters)
    : parameters_(parameters), multigrid_(hierarchyFor(matrixOf(A), parameters_, nullptr)) {}

Preconditioner::~Preconditioner() = default;

void Preconditioner::recompute(const Teuchos::RCP<const Operator>& A) {
  const auto matrix = matrixOf(A);
  if (matrix->isFillComplete() && !matrix->getRangeMap()->isSameAs(*getRangeMap())) {
    fail(
        "The new matrix has other rows than the first, or distributes them otherwise. Call "
        "createPreconditioner for it.");
  }
  multigrid_ = hierarchyFor(matrix, parameters_, multigrid_.get());
}

void Preconditioner::apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode, Scalar alpha,
                           Scalar beta) const {
  multigrid_->check(X, Y);
  multigrid_->apply(X, Y, mode, alpha, beta);
}

Teuchos::RCP<const Map> Preconditioner::getDomainMap() const { return multigrid_->getRangeMap(); }
Teuchos::RCP<const Map> Preconditioner::getRangeMap() const { return multigrid_->getRangeMap(); }
const Summary& Preconditioner::summary() const { return multigrid_->summary(); }
const Teuchos::ParameterList& Preconditioner::factories() const { return multigrid_->factories(); }

Teuchos::RCP<Preconditioner> createPreconditioner(const Teuchos::RCP<const Operator>& A,
                                                  const Teuchos::ParameterList& parameters) {
  return Teuchos::rcp(new Preconditioner(A, parameters));
}

bool Preconditioner::hasTransposeApply() const { return multigrid_->hasTransposeApply(); }

}  // namespace KForm
