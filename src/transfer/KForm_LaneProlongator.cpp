#include "transfer/KForm_LaneProlongator.hpp"

#include "complex/KForm_Bases.hpp"
#include "complex/KForm_Potentials.hpp"
#include "kernels/KForm_Diagonals.hpp"
#include "kernels/KForm_Rounding.hpp"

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
  Matrix P = potentials.with(Kernels::laneWeights(bases[k], constrained, potentials.local, potentialCount));
  LaneRoles roles{vectorCount, vectorCount + potentialCount};
  if (k > 1) return std::make_shared<Transfer>(A, P, roles);
  if (const auto floating = floatingPotentials(complex.derivatives.front(), constrained)) {
    const auto noVectors = filled("flags", P.local.rows, 1.0);
    P = add(P, floating->with(Kernels::laneWeights(bases[k], noVectors, floating->local, 1)));
  }
  if (sumOverRanks(P.comm(), Kernels::fitsSingles(potentials.local.values) ? 0 : 1) == 0)
    roles.gradient = vectorCount;
  return std::make_shared<Transfer>(A, P, roles);
}

}  // namespace KForm::Details
