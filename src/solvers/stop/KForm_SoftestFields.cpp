#include "solvers/stop/KForm_SoftestFields.hpp"

#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Graphs.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_CoarseSystem.hpp"

namespace KForm::Details {
namespace {

/// Among the fields that are 1 on the free unknowns with one label, and 0 elsewhere.
double softestOnParts(const System& A, const Array<const double>& labels) {
  const Matrix parts =
      labelMatrix(A.context(), A.matrix().rows, labels, Kernels::flagsOfValue(A.constrained(), 0));
  return maxOverRanks(parts.comm(), coarseSystem(A, parts)->energies().findings.condition);
}

}  // namespace

double softestUnknown(const System& A, const Matrix& D, const Array<const double>& masses, double known) {
  // `masses` has a random factor, so one ordinary row in 300 looks soft. The rows that do are measured
  // exactly.
  constexpr int farAbove = 300;
  const auto negated = Vectors::products(A.diagonal(), Kernels::reciprocals(masses));
  Vectors::scale(negated, -1);
  const Matrix chosen = selection(A.context(), Kernels::indicesUpTo(negated, -farAbove * known), D.rows);
  // A row in which no potential has an entry gets the size 0, and so does not count.
  const auto sizes = Kernels::rowSums(absolute(multiply(chosen, D)).local);
  const auto exact = Kernels::rowSums(absolute(multiply(multiply(chosen, A.matrix()), D)).local);
  const auto ratios =
      Vectors::products(Vectors::products(times(chosen, A.diagonal()), sizes), Kernels::reciprocals(exact));
  const double largest = maxOverRanks(D.comm(), Kernels::largestMagnitude(ratios));
  return largest > farAbove * known ? largest : 0;
}

double softestDerivative(const System& A, const Matrix& D, const System& energies,
                         const Array<const double>& masses) {
  constexpr int firstCheck = 8;
  constexpr int maxSteps = 512;
  const Matrix& L = energies.matrix();
  const auto dot = [&](const Array<const double>& x, const Array<const double>& y) {
    return totalOverRanks(L.comm(), Vectors::dot(x, y));
  };
  const auto weights = Vectors::products(A.diagonal(), Kernels::signs(masses));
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

double softestConstant(const System& A) { return softestOnParts(A, componentLabels(A.matrix())); }

double softestPart(const System& A) { return softestOnParts(A, regionLabels(A.matrix(), 0, A.diagonal())); }

}  // namespace KForm::Details
