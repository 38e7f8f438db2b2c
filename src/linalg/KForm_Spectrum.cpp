#include "linalg/KForm_Spectrum.hpp"

#include <Teuchos_LAPACK.hpp>
#include <algorithm>
#include <cfloat>
#include <cmath>

#include "linalg/KForm_DiagonalKernels.hpp"

namespace KForm::Details {
namespace {

double largestRitzValue(const System& A, std::size_t maxSteps) {
  using Vector = Tpetra::Vector<>;
  const MapPtr& map = A.unknowns();
  Vector scales(map, false);
  Kernels::inverseRoots(A.diagonal(), writeColumn(scales, 0));
  std::vector<Vector> vectors = {Vector(map), Vector(map, false), Vector(map, false), Vector(map, false)};
  Vector& scaled = vectors[3];
  fillProbe(0, vectors[1]);

  std::vector<double> diagonal;
  std::vector<double> norms = {vectors[1].norm2()};
  for (std::size_t step = 0; step < maxSteps && norms.back() > DBL_MIN; ++step) {
    const Vector& previous = vectors[step % 3];
    Vector& current = vectors[(step + 1) % 3];
    Vector& next = vectors[(step + 2) % 3];
    current.scale(1 / norms.back());
    next.elementWiseMultiply(1, scales, current, 0);
    A.apply(next, scaled, 1, 0);
    next.elementWiseMultiply(1, scales, scaled, 0);
    diagonal.push_back(next.dot(current));
    next.update(-diagonal.back(), current, -norms.back(), previous, 1);
    norms.push_back(next.norm2());
  }
  if (diagonal.empty()) return 1;
  int info = 0;
  double unused = 0;
  Teuchos::LAPACK<int, double>().STEQR('N', static_cast<int>(diagonal.size()), diagonal.data(), &norms[1],
                                       &unused, 1, &unused, &info);
  return std::max(1.0, *std::max_element(diagonal.begin(), diagonal.end()));
}

}  // namespace

double largestEigenvalue(const System& A) { return largestRitzValue(A, 12); }

// After k steps on n unknowns, the chance of a relative error above e is at most 1.648 sqrt(n) exp(-sqrt(e)
// (2k - 1)) (Kuczynski and Wozniakowski, SIAM J. Matrix Anal. Appl. 13, 1992).
double largestEigenvalueWithin(const System& A, double factor) {
  constexpr double chance = 1e-4;
  const double unknowns = std::max(1.0, static_cast<double>(A.unknowns()->getGlobalNumElements()));
  const double degree = std::log(1.648 * std::sqrt(unknowns) / chance) / std::sqrt(1 - 1 / factor);
  return largestRitzValue(A, static_cast<std::size_t>(std::ceil((degree + 1) / 2)));
}

}  // namespace KForm::Details
