#include "transfer/KForm_LaneProlongator.hpp"

#include "complex/KForm_Bases.hpp"
#include "kernels/KForm_Diagonals.hpp"

namespace KForm::Details {
namespace {

bool hasEdgeBasis(const Complex& complex) {
  return complex.degree == 1 && complex.nullspace && complex.nullspace->width < maxLanes;
}

/// The derivatives of the vector lanes of degree k - 1.
Matrix potentialLanes(const Complex& complex, const Field& lowerBasis,
                      const Array<const double>& constrained) {
  const auto& D = complex.derivatives;
  const int k = complex.degree;
  Matrix free = freePotentials(D[k - 1], constrained);
  if (k == 1) return free;
  Matrix nodesOfCells = D[0];
  for (int j = 1; j < k - 1; ++j) nodesOfCells = multiply(D[j], nodesOfCells);
  return multiply(free, nodesOfCells.with(Kernels::laneWeights(lowerBasis, {}, nodesOfCells.local, 0)));
}

}  // namespace

bool supportsLanes(const Complex& complex) {
  return hasEdgeBasis(complex) || hasFormBasis(complex, complex.degree);
}

TransferPtr laneTransfer(const System& A, const Complex& complex) {
  const int k = complex.degree;
  std::vector<Field> bases(k + 1);
  bases[0].width = 1;
  if (hasEdgeBasis(complex)) {
    bases[1] = normalised(complex.nullspace.value(), A.matrix().comm());
  } else {
    bases = formBases(complex, k);
  }
  const auto constrained = A.constrained();
  const Matrix potentials = potentialLanes(complex, bases[k - 1], constrained);
  const int vectorCount = bases[k].width;
  const int potentialCount = bases[k - 1].width;
  const Matrix P =
      potentials.with(Kernels::laneWeights(bases[k], constrained, potentials.local, potentialCount));
  return std::make_shared<Transfer>(A, P, LaneRoles{vectorCount, vectorCount + potentialCount});
}

}  // namespace KForm::Details
