#include "topology/KForm_HarmonicSearch.hpp"

#include <iomanip>

#include "base/KForm_Text.hpp"
#include "topology/KForm_HarmonicForms.hpp"

namespace KForm::Details {
namespace {

/// A quotient below this is a harmonic form's. The smallest nonzero eigenvalue of a complex that is a million
/// cells across is about 1e-12.
constexpr double surelyHarmonic = 1e-17;

/// A random form on n cells has a share of about 1 / sqrt(n) along each harmonic one. A smaller rest than
/// this is error.
constexpr double negligibleShare = 1e-8;

class HarmonicSearch {
 public:
  HarmonicSearch(FormSolvers& solvers, int k, int most, Probing probing)
      : solvers_(solvers), complex_(solvers.complex()), k_(k), most_(most), probing_(probing) {}

  HarmonicBasis run() {
    solvers_.takeSuccess();
    for (std::size_t size = 2; !isOver(); size = std::min(2 * size, formsInABlock)) {
      MultiVector probes(complex_.cells(k_), size);
      for (std::size_t j = 0; j < size; ++j) fillProbe(++probes_, *probes.getVectorNonConst(j));
      const auto norms = normsOf(probes);
      project(probes);
      for (std::size_t j = 0; j < size && !isOver(); ++j) judge(*probes.getVectorNonConst(j), norms[j]);
    }
    if (basis_.count > 0) basis_.forms = found_.subCopy(Teuchos::Range1D(0, basis_.count - 1));
    return basis_;
  }

 private:
  /// A random probe can miss a harmonic form by chance, but hardly twice.
  bool isOver() const { return misses_ >= 2 || !basis_.doubt.empty(); }

  void project(MultiVector& X) {
    constexpr double reduction = 1e-13;
    constexpr double thesisReduction = 1e-10;
    if (probing_ == Probing::Laplacian) {
      solvers_.relaxToHarmonic(k_, X, thesisReduction);
    } else {
      if (k_ < complex_.dimension())
        solvers_.solve(k_, MultiVector(X.getMap(), X.getNumVectors()), X, reduction);
      if (k_ > 0) X.update(-1, complex_.derivative(k_ - 1, solvers_.exactPotentials(k_, X, reduction)), 1);
    }
    if (!solvers_.takeSuccess()) basis_.doubt = "a linear solve did not converge";
  }

  /// What is left of a probe must either vanish or be harmonic. If it does neither, further projections
  /// decide.
  void judge(MultiVector& probe, double initialNorm) {
    constexpr int mostProjections = 3;
    double share = initialNorm > 0 ? 1 / initialNorm : 0;
    for (int projections = 1; basis_.doubt.empty(); ++projections) {
      orthogonalise(complex_, k_, found_, basis_.count, probe);
      const double norm = normsOf(probe).front();
      share *= norm;
      if (norm > 0) probe.scale(1 / norm);
      const double quotient = norm > 0 ? rayleighQuotient(complex_, k_, probe) : 1;
      if (share <= negligibleShare) {
        if (quotient > surelyHarmonic) basis_.smallestOther = std::min(basis_.smallestOther, quotient);
        ++misses_;
        return;
      }
      if (quotient <= surelyHarmonic) return keep(probe, quotient);
      if (projections < mostProjections) {
        project(probe);
      } else {
        basis_.doubt = text("the spectrum has no clear gap: one form's Rayleigh quotient is ",
                            std::setprecision(2), quotient);
      }
    }
  }

  void keep(const MultiVector& form, double quotient) {
    if (basis_.count == most_) {
      basis_.doubt =
          text("there are more than ", most_, " harmonic forms, the most that the search may keep");
      return;
    }
    const auto count = static_cast<std::size_t>(basis_.count);
    if (count == found_.getNumVectors()) {
      MultiVector wider(form.getMap(), std::min<std::size_t>(2 * count + 2, most_));
      if (count > 0) Tpetra::deep_copy(*wider.subViewNonConst(Teuchos::Range1D(0, basis_.count - 1)), found_);
      found_ = wider;
    }
    Tpetra::deep_copy(*found_.getVectorNonConst(basis_.count++), form);
    basis_.largestHarmonic = std::max(basis_.largestHarmonic, quotient);
    misses_ = 0;
  }

  FormSolvers& solvers_;
  const FormComplex& complex_;
  int k_;
  int most_;
  Probing probing_;
  GlobalIndex probes_ = 0;
  int misses_ = 0;
  HarmonicBasis basis_;
  MultiVector found_;
};

}  // namespace

HarmonicBasis searchHarmonics(FormSolvers& solvers, int k, int most, Probing probing) {
  return HarmonicSearch(solvers, k, most, probing).run();
}

HarmonicBasis searchHarmonics(FormSolvers& solvers, int k, int most) {
  if (!solvers.complex().hasMetric()) return searchHarmonics(solvers, k, most, Probing::Decomposition);
  FormSolvers combinatorial(solvers.complex().withoutMetric());
  HarmonicBasis closed = searchHarmonics(combinatorial, k, most, Probing::Decomposition);
  if (closed.count == 0) return closed;
  HarmonicBasis basis = harmonicBasisFrom(solvers, k, closed.forms);
  basis.smallestOther = closed.smallestOther;
  if (!closed.doubt.empty()) basis.doubt = closed.doubt;
  return basis;
}

}  // namespace KForm::Details
