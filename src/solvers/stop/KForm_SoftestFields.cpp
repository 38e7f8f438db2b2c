#include "solvers/stop/KForm_SoftestFields.hpp"

#include "cochain/KForm_Potentials.hpp"
#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Graphs.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_CoarseSystem.hpp"
#include "solvers/stop/KForm_ResidualKernels.hpp"

namespace KForm::Details {

double softestDerivative(const System& A, const Matrix& D, const System& energies) {
  constexpr int firstCheck = 8;
  constexpr int maxSteps = 512;
  const Matrix& L = energies.matrix();
  const auto dot = [&](const Array<const double>& x, const Array<const double>& y) {
    return totalOverRanks(L.comm(), Vectors::dot(x, y));
  };
  const auto weights = Vectors::products(A.diagonal(), unknownsWithMass(A, D));
  const auto inverses = Kernels::reciprocals(energies.diagonal());
  const auto roots = allocate<double>("inverse roots", weights.size());
  Kernels::inverseRoots(weights, roots);
  const auto r =
      transposeTimes(D, Vectors::products(Vectors::products(weights, roots), randomValues(*D.rows)));
  const auto z = filled("potentials", r.size(), 0.0);
  const auto ratio = [&] {
    const auto x = times(D, z);
    const double energy = std::max(dot(z, times(L, z)), dot(z, Vectors::products(roundingOf(energies), z)));
    return energy > 0 ? dot(x, Vectors::products(weights, x)) / energy : 1;
  };
  const auto p = filled("direction", z.size(), 0.0);
  double largest = 1;
  double before = INFINITY;
  for (int step = 1; step <= maxSteps; ++step) {
    const auto scaled = Vectors::products(inverses, r);
    const double product = dot(r, scaled);
    Vectors::update(1, scaled, product / std::exchange(before, product), p);
    const auto image = times(L, p);
    const double energy = dot(p, image);
    if (!(energy > dot(p, Vectors::products(roundingOf(energies), p)))) break;
    Vectors::update(product / energy, p, 1, z);
    Vectors::update(-product / energy, image, 1, r);
    if ((step & (step - 1)) != 0) continue;  // The ratio is taken at the powers of two.
    const double earlier = std::exchange(largest, std::max(largest, ratio()));
    if (step >= firstCheck && 5 * largest < 6 * earlier) break;
  }
  return std::max(largest, ratio());
}

double softestPart(const System& A) {
  const Matrix& matrix = A.matrix();
  const auto labels = componentLabels(
      matrix.with(Kernels::linksOfAlike(matrix.local, matrix.columns->extended(A.diagonal(), 1))));
  const Matrix parts =
      labelMatrix(A.context(), matrix.rows, labels, Kernels::flagsOfValue(A.constrained(), 0));
  return maxOverRanks(matrix.comm(),
                      coarseSystem(*withNodalRounding(A), parts)->energies().findings.condition);
}

}  // namespace KForm::Details
