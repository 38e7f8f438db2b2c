#include "topology/KForm_HarmonicSearch.hpp"

#include <iomanip>

#include "base/KForm_Text.hpp"

namespace KForm::Details {
namespace {

constexpr double solveReduction = 1e-13;

/// A quotient below the first is a harmonic form's, and one above the second is not. The smallest nonzero
/// eigenvalue of a complex that is a million cells across is about 1e-12.
constexpr double surelyHarmonic = 1e-17;
constexpr double surelyOther = 1e-13;

class HarmonicSearch {
 public:
  HarmonicSearch(FormSolvers& solvers, int k) : solvers_(solvers), k_(k) {}

  HarmonicBasis run(int most) {
    HarmonicBasis basis;
    solvers_.takeSuccess();
    // A random probe can miss a harmonic form by chance, but hardly twice.
    for (int misses = 0; misses < 2 && basis.doubt.empty();) {
      Form probe = randomProbe();
      double quotient = project(probe);
      if (quotient > surelyHarmonic && quotient < surelyOther) quotient = project(probe);
      if (!solvers_.takeSuccess()) {
        basis.doubt = "a linear solve did not converge";
      } else if (quotient >= surelyOther) {
        basis.smallestOther = std::min(basis.smallestOther, quotient);
        ++misses;
      } else if (quotient > surelyHarmonic) {
        basis.doubt = text("the spectrum has no clear gap: one form's Rayleigh quotient is ",
                           std::setprecision(2), quotient);
      } else if (static_cast<int>(found_.size()) == most) {
        basis.doubt =
            text("there are more than ", most, " harmonic forms, the most that the search may keep");
      } else {
        basis.largestHarmonic = std::max(basis.largestHarmonic, quotient);
        found_.push_back(probe);
        misses = 0;
      }
    }
    basis.count = static_cast<int>(found_.size());
    if (basis.count > 0) basis.forms = Teuchos::rcp(new MultiVector(solvers_.cells(k_), found_.size()));
    for (int j = 0; j < basis.count; ++j) Tpetra::deep_copy(*basis.forms->getVectorNonConst(j), found_[j]);
    return basis;
  }

 private:
  Form randomProbe() {
    Form probe(solvers_.cells(k_));
    fillProbe(++probes_, probe);
    return probe;
  }

  /// Leaves the normalised harmonic part that is new, or else the solvers' error, and returns its quotient.
  double project(Form& x) {
    const double before = x.norm2();
    if (k_ < solvers_.dimension()) solvers_.solve(k_, Form(x.getMap()), x, solveReduction);
    if (k_ > 0) x.update(-1, solvers_.derivative(k_ - 1, solvers_.exactPotential(k_, x, solveReduction)), 1);
    for (int pass = 0; pass < 2; ++pass) {
      const Form weighted = solvers_.timesMass(k_, x);
      for (const Form& known : found_) x.update(-known.dot(weighted), known, 1);
    }
    // What is left at the level of rounding has no meaning, whatever its quotient.
    if (x.norm2() <= 1e-14 * before) return 1;
    x.scale(1 / std::sqrt(x.dot(solvers_.timesMass(k_, x))));
    const Form weighted = solvers_.timesMass(k_, x);
    const double up = k_ < solvers_.dimension() ? solvers_.derivative(k_, x).norm2() / x.norm2() : 0;
    const double down = k_ > 0 ? solvers_.divergence(k_ - 1, weighted).norm2() / weighted.norm2() : 0;
    return up * up + down * down;
  }

  FormSolvers& solvers_;
  int k_;
  GlobalIndex probes_ = 0;
  std::vector<Form> found_;
};

}  // namespace

HarmonicBasis searchHarmonics(FormSolvers& solvers, int k, int most) {
  return HarmonicSearch(solvers, k).run(most);
}

}  // namespace KForm::Details
