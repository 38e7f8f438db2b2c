#include "linalg/KForm_Spectrum.hpp"

#include <Teuchos_LAPACK.hpp>
#include <algorithm>

#include "linalg/KForm_DiagonalKernels.hpp"

namespace KForm::Details {

double largestEigenvalue(const System& A) {
  constexpr std::size_t mostSteps = 12;
  constexpr double breakdown = 1e-10;  // The steps so far span an invariant space.
  using Vector = Tpetra::Vector<>;
  const MapPtr& map = A.unknowns();
  Vector scales(map, false);
  Kernels::inverseRoots(A.diagonal(), writeColumn(scales, 0));
  std::vector<Vector> vectors = {Vector(map), Vector(map, false), Vector(map, false), Vector(map, false)};
  Vector& scaled = vectors[3];
  fillProbe(0, vectors[1]);

  std::vector<double> diagonal;
  std::vector<double> norms = {vectors[1].norm2()};
  for (std::size_t step = 0; step < mostSteps && norms.back() > breakdown; ++step) {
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

}  // namespace KForm::Details
