#include "mesh/KForm_Quadrature.hpp"

#include <Teuchos_LAPACK.hpp>
#include <cmath>

namespace KForm::Details {

// The points are the eigenvalues of the Legendre polynomials' recurrence (Golub and Welsch).
std::vector<QuadraturePoint> gaussRule(int n) {
  std::vector<double> diagonal(n);
  std::vector<double> beside(n);
  for (int k = 1; k < n; ++k) beside[k - 1] = k / std::sqrt(4.0 * k * k - 1);
  std::vector<double> vectors(static_cast<std::size_t>(n) * n);
  std::vector<double> work(std::size_t{2} * n);
  int info = 0;
  Teuchos::LAPACK<int, double>().STEQR('I', n, diagonal.data(), beside.data(), vectors.data(), n, work.data(),
                                       &info);
  std::vector<QuadraturePoint> rule(n);
  for (int k = 0; k < n; ++k) rule[k] = {(diagonal[k] + 1) / 2, vectors[k * n] * vectors[k * n]};
  return rule;
}

}  // namespace KForm::Details
