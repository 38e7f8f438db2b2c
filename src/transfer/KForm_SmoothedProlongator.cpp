#include "transfer/KForm_SmoothedProlongator.hpp"

#include "kernels/KForm_Prolongators.hpp"

namespace KForm::Details {

TransferPtr smoothedTransfer(const System& A, const Aggregates& aggregates,
                             const Array<const double>& candidates, double damping) {
  const Matrix& matrix = A.matrix();
  Matrix P = blockDiagonal(matrix.rows, contiguousMap(aggregates.count, matrix.rows->getComm()),
                           Kernels::tentativeProlongator(aggregates, A.diagonal(), A.lanes(), candidates));
  if (damping > 0) {
    Matrix product = multiply(matrix, P);
    Kernels::jacobiStep(matrix.local, P.local, damping, product.local);
    P = std::move(product);
  }
  return std::make_shared<Transfer>(A, std::move(P), A.roles());
}

}  // namespace KForm::Details
