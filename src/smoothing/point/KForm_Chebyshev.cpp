#include "smoothing/point/KForm_Chebyshev.hpp"

#include <array>

#include "linalg/KForm_ComplexKernels.hpp"
#include "linalg/KForm_ComplexMatrix.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Spectrum.hpp"
#include "smoothing/point/KForm_ChebyshevKernels.hpp"

namespace KForm::Details {
namespace {

/// Lanczos underestimates the largest eigenvalue. Ifpack2 uses the same margin.
constexpr double eigenvalueMargin = 1.1;

using ChebyshevSteps = std::array<Kernels::ChebyshevStep, chebyshevDegree>;

ChebyshevSteps chebyshevSteps(double largestEigenvalue) {
  const double low = largestEigenvalue / chebyshevRatio;
  const double high = eigenvalueMargin * largestEigenvalue;
  const double centre = (high + low) / 2;
  const double radius = (high - low) / 2;
  ChebyshevSteps steps{{{0, 1 / centre}}};
  // rho is T_k / T_(k+1) at centre / radius, with Chebyshev's polynomials T.
  double rho = radius / centre;
  for (int k = 1; k < chebyshevDegree; ++k) {
    const double before = std::exchange(rho, 1 / (2 * centre / radius - rho));
    steps[k] = {rho * before, 2 * rho / radius};
  }
  return steps;
}

class Chebyshev : public SystemSmoother {
 public:
  Chebyshev(SystemPtr A, int sweeps)
      : SystemSmoother(std::move(A)),
        inverseDiagonal_(isComplex(system().lanes())
                             ? Kernels::complexInverses(system().diagonal(), system().lanes())
                             : Kernels::reciprocals(system().diagonal())),
        steps_(chebyshevSteps(eigenvalueForChebyshev(system()))),
        sweeps_(sweeps) {}

  void smooth(const MultiVector& B, MultiVector& X, Pass /*pass*/, bool fromZero) const override {
    for (std::size_t j = 0; j < B.getNumVectors(); ++j) {
      for (int sweep = 0; sweep < sweeps_; ++sweep)
        applyPolynomial(readColumn(B, j), writeColumn(X, j), fromZero && sweep == 0);
    }
  }

 private:
  void applyPolynomial(const Array<const double>& b, const Array<double>& x, bool fromZero) const {
    static_assert(chebyshevDegree > 1, "A single step would write the array that it reads.");
    const Matrix& A = system().matrix();
    const Halo& halo = *A.columns;
    Array<const double> previous;
    Array<const double> current;
    if (!fromZero) current = halo.withGhosts(x, A.lanes());
    for (int k = 0; k < chebyshevDegree; ++k) {
      const bool isLast = k + 1 == chebyshevDegree;
      const Array<double> next = isLast ? x : halo.reserved(iterates_[k % 2], A.lanes());
      Kernels::takeStep(A.context(), steps_[k], A.local, inverseDiagonal_, b, previous, current, next);
      if (!isLast) halo.fetch(next, A.lanes(), slice(next, x.size(), next.size()));
      previous = std::exchange(current, next);
    }
  }

  Array<double> inverseDiagonal_;
  ChebyshevSteps steps_;
  int sweeps_;
  mutable std::array<Array<double>, 2> iterates_;  // With ghosts. The steps alternate between the two.
};

}  // namespace

// The polynomial amplifies an error only if its eigenvalue exceeds the sum of the interval's ends.
double eigenvalueForChebyshev(const System& system) {
  return largestEigenvalueWithin(isComplex(system.lanes()) ? realPartOfScaled(system) : system,
                                 eigenvalueMargin + 1 / chebyshevRatio);
}

SmootherPtr chebyshevSmoother(SystemPtr system, int sweeps) {
  return std::make_shared<Chebyshev>(std::move(system), sweeps);
}

}  // namespace KForm::Details
