#include "KForm_Preconditioner.hpp"

#include "base/KForm_Text.hpp"
#include "base/KForm_Timer.hpp"
#include "distributed/KForm_Conversions.hpp"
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

bool overlap(const MultiVector& X, const MultiVector& Y) {
  const auto x = X.getLocalViewDevice(Tpetra::Access::ReadOnly);
  const auto y = Y.getLocalViewDevice(Tpetra::Access::ReadOnly);
  const std::less<> before;
  return before(x.data(), y.data() + y.span()) && before(y.data(), x.data() + x.span());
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
  const Timer timer("apply");
  const MapPtr& map = multigrid_->unknowns();
  const auto rows = static_cast<std::size_t>(localSize(*map));
  if (X.getLocalLength() != rows || Y.getLocalLength() != rows || X.getNumVectors() != Y.getNumVectors()) {
    fail(
        "The vectors do not fit the preconditioner. Give it X and Y on the map of A's rows, with as many "
        "columns each.");
  }
  const bool copiesInput = !X.isConstantStride() || overlap(X, Y);
  if (copiesInput) {
    reserve(input_, map, X.getNumVectors());
    Tpetra::deep_copy(input_, X);
  }
  const MultiVector& B = copiesInput ? input_ : X;
  if (alpha == 1 && beta == 0 && Y.isConstantStride()) {
    multigrid_->cycle(B, Y);
    return;
  }
  reserve(output_, map, X.getNumVectors());
  multigrid_->cycle(B, output_);
  Y.update(alpha, output_, beta);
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
