#include "transfer/KForm_ComplexCoarsening.hpp"

#include "aggregation/KForm_InducedAggregates.hpp"
#include "complex/KForm_Potentials.hpp"
#include "distributed/KForm_Graphs.hpp"
#include "distributed/KForm_Spectrum.hpp"
#include "kernels/KForm_Diagonals.hpp"
#include "kernels/KForm_Entries.hpp"

namespace KForm::Details {

CoarseComplex coarsenComplex(const std::vector<Matrix>& D, Matrix nodalAggregates) {
  CoarseComplex coarse{{std::move(nodalAggregates)}, {}};
  for (std::size_t k = 0; k < D.size(); ++k) {
    const Matrix image = withoutZeros(multiply(D[k], coarse.prolongators[k]));
    const auto induced = inducedAggregates(image, k + 1 < D.size() ? &D[k + 1] : nullptr);
    coarse.prolongators.push_back(induced.P);
    coarse.derivatives.push_back(induced.coarseDerivative);
  }
  return coarse;
}

JacobiStep jacobiStep(const System& A, double damping) {
  const auto weights = Kernels::reciprocals(A.diagonal());
  Kernels::scale(weights, damping / largestEigenvalue(A));
  return {withoutDenseRows(A.matrix()), weights};
}

Matrix smoothedCompatibly(Matrix P, const JacobiStep& step, const std::optional<PotentialStep>& potentials,
                          int degree) {
  Matrix S = step.A.with(Kernels::scaledAndShifted(step.A.local, step.weights, -1, 1));
  if (potentials) {
    const Matrix divergence = transpose(potentials->D);
    S = add(S, multiply(potentials->D, divergence.with(Kernels::scaledAndShifted(
                                           divergence.local, potentials->weights, -1, 0))));
  }
  for (int power = 0; power < degree; ++power) P = withoutRounding(multiply(S, P));
  return P;
}

CoarseLevel csaLevel(const System& A, const Complex& complex, const Matrix& nodalAggregates,
                     const CsaOptions& options) {
  const auto k = static_cast<std::size_t>(complex.degree);
  auto D = complex.derivatives;
  // D_k only tells which of A's unknowns are neighbours, and nodes need no telling.
  D.resize(k == 0 ? 0 : std::min(D.size(), options.splitsCells ? k + 1 : k));
  const CoarseComplex coarse = coarsenComplex(D, nodalAggregates);
  const auto constrained = A.constrained();
  std::optional<PotentialStep> potentials;
  if (k > 0 && options.potentialDamping > 0) {
    const Matrix free = withoutZeros(freePotentials(D[k - 1], constrained));
    potentials = {free,
                  jacobiStep(System(multiply(transpose(free), free)), options.potentialDamping).weights};
  }
  const Matrix& tentative = coarse.prolongators[k];
  const Matrix P =
      smoothedCompatibly(withoutZeros(tentative.with(Kernels::masked(tentative.local, constrained, {}))),
                         jacobiStep(A, options.damping), potentials, options.degree);
  return {std::make_shared<Transfer>(A, P, LaneRoles{}),
          {complex.degree, coarse.derivatives, {}, {}, complex.isReversed}};
}

}  // namespace KForm::Details
