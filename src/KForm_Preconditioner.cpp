#include "KForm_Preconditioner.hpp"

#include "base/KForm_Text.hpp"
#include "muelu/KForm_Multigrid.hpp"

namespace KForm {
namespace {

using namespace Details;

CrsMatrixPtr matrixOf(const Teuchos::RCP<const Operator>& A) {
  auto matrix = Teuchos::rcp_dynamic_cast<const CrsMatrix>(A);
  if (matrix.is_null())
    fail("A is null or not a Tpetra::CrsMatrix. KForm needs the entries: give it the assembled matrix.");
  return matrix;
}

}  // namespace

Preconditioner::Preconditioner(const Teuchos::RCP<const Operator>& A,
                               const Teuchos::ParameterList& parameters)
    : parameters_(parameters), multigrid_(std::make_unique<Multigrid>(matrixOf(A), parameters_)) {}

Preconditioner::~Preconditioner() = default;

void Preconditioner::recompute(const Teuchos::RCP<const Operator>& A) {
  const auto matrix = matrixOf(A);
  if (matrix->isFillComplete() && !matrix->getRangeMap()->isSameAs(*getRangeMap())) {
    fail(
        "The new matrix has other rows than the first, or distributes them otherwise. Call "
        "createPreconditioner for it.");
  }
  multigrid_ = std::make_unique<Multigrid>(matrix, parameters_);
}

void Preconditioner::apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp /*mode*/, Scalar alpha,
                           Scalar beta) const {
  multigrid_->apply(X, Y, alpha, beta);
}

Teuchos::RCP<const Map> Preconditioner::getDomainMap() const { return multigrid_->unknowns(); }
Teuchos::RCP<const Map> Preconditioner::getRangeMap() const { return multigrid_->unknowns(); }
const Summary& Preconditioner::summary() const { return multigrid_->summary(); }
const Teuchos::ParameterList& Preconditioner::factories() const { return multigrid_->factories(); }

Teuchos::RCP<Preconditioner> createPreconditioner(const Teuchos::RCP<const Operator>& A,
                                                  const Teuchos::ParameterList& parameters) {
  return Teuchos::rcp(new Preconditioner(A, parameters));
}

}  // namespace KForm
