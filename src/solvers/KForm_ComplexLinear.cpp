#include "solvers/KForm_ComplexLinear.hpp"

#include "precision/KForm_RoundingKernels.hpp"
#include "solvers/krylov/KForm_PairKernels.hpp"

namespace KForm::Details {
namespace {

void multiplyByI(MultiVector& X) {
  for (std::size_t j = 0; j < X.getNumVectors(); ++j) {
    const auto x = writeColumn(X, j);
    Kernels::addToMultiple(x, x, {0, 1}, x);
  }
}

/// x -> -conj(x).
void negateRealParts(MultiVector& X) {
  for (std::size_t j = 0; j < X.getNumVectors(); ++j) Kernels::scaleFirstLanes(writeColumn(X, j), 2, 1, -1);
}

}  // namespace

OperatorPtr complexLinearPart(const OperatorPtr& M) {
  return std::make_shared<FunctionOperator>(M->getRangeMap(), [M](const MultiVector& B, MultiVector& X) {
    MultiVector turned(B, Teuchos::Copy);
    multiplyByI(turned);
    M->apply(turned, X);
    multiplyByI(X);
    M->apply(B, X, Teuchos::NO_TRANS, 0.5, -0.5);
  });
}

OperatorPtr conjugated(const OperatorPtr& M) {
  return std::make_shared<FunctionOperator>(M->getRangeMap(), [M](const MultiVector& B, MultiVector& X) {
    MultiVector mirrored(B, Teuchos::Copy);
    negateRealParts(mirrored);
    M->apply(mirrored, X);
    negateRealParts(X);
  });
}

}  // namespace KForm::Details
