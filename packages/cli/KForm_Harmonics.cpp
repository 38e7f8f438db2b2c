#include "cli/KForm_Harmonics.hpp"

#include <Teuchos_CommHelpers.hpp>
#include <climits>
#include <iomanip>

#include "base/KForm_Text.hpp"
#include "driver/KForm_Distribution.hpp"
#include "topology/KForm_HarmonicForms.hpp"

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace KForm::Details {
namespace {

/// Each block of forms allocates its vectors anew, and fresh pages from the system would take a tenth of the
/// time.
void keepFreedMemory() {
#ifdef __GLIBC__
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, INT_MAX);
#endif
}

/// All of them if the limit allows. Otherwise the user's limit or, without one, what fills a file of moderate
/// size.
int formsToWrite(int betti, long long cells, std::optional<int> limit) {
  constexpr long long moderateValues = 10000000;
  if (limit) return std::min(betti, *limit);
  return betti <= defaultMaxHarmonics
             ? betti
             : static_cast<int>(std::clamp<long long>(moderateValues / cells, 1, defaultMaxHarmonics));
}

Table firstColumns(const HostMatrix& forms, int count) {
  Table table(forms.rows, count);
  for (int i = 0; i < forms.rows; ++i) {
    for (auto e = forms.offsets[i]; e < forms.offsets[i + 1] && forms.indices[e] < count; ++e)
      table(i, forms.indices[e]) = forms.values[e];
  }
  return table;
}

/// In the top degree the mass matrix is diagonal, and a cycle over it is harmonic without a solve.
Table closedForms(const HostCochains& host, const Cohomology& cohomology, int k, int count) {
  if (k < static_cast<int>(host.derivatives.size())) return firstColumns(cohomology.cocycles(k), count);
  Table forms = firstColumns(cohomology.cycles(k), count);
  if (host.massMatrices.empty()) return forms;
  HostMatrix inverse = host.massMatrices[k];
  for (double& value : inverse.values) value = 1 / value;
  return product(inverse, forms);
}

}  // namespace

Harmonics::Harmonics(const Options& options, const Teuchos::ParameterList& parameters,
                     const HostCochains& host, Console& console)
    : options_(options), parameters_(parameters), host_(host), console_(console) {
  console.progress("Counting the holes");
  console.onRoot([&] {
    cohomology_ = std::make_unique<Cohomology>(host.derivatives);
    betti_ = cohomology_->bettiNumbers();
  });
  betti_.resize(sumOverRanks(*console.comm(), static_cast<long long>(betti_.size())));
  Teuchos::broadcast(*console.comm(), 0, static_cast<int>(betti_.size()), betti_.data());
}

FormSolvers& Harmonics::solvers() {
  keepFreedMemory();
  if (!solvers_)
    solvers_ = std::make_unique<FormSolvers>(FormComplex(distribute(host_, console_.comm()), parameters_));
  return *solvers_;
}

Table Harmonics::forms(int k, Probing probing, bool isLocalised) {
  console_.progress(text("Solving for the harmonic ", k, "-forms"));
  const HarmonicBasis basis = searches() ? bySearch(k, probing) : fromCocycles(k);
  if (!basis.doubt.empty()) {
    const bool isLimit = searches() && betti_[k] > mostToSearch();
    doubts_ += text(
        doubts_.empty() ? "" : " ", "The harmonic ", k, "-forms were not found, because ", basis.doubt, ". ",
        isLimit ? "Raise --max-harmonics."
                : (searches() ? "Leave the method out." : "Check the mesh for nearly flat cells."));
    return {};
  }
  if (basis.count < betti_[k])
    lines_ += text("  degree ", k, ": ", basis.count, " of the ", betti_[k],
                   " forms are written; --max-harmonics sets how many\n");
  if (basis.count == 0) return {};
  lines_ += text(std::setprecision(1), "  degree ", k, ": Rayleigh quotients of at most ",
                 basis.largestHarmonic, "\n");
  if (options_.output.empty()) return {};
  if (isLocalised) localise(*basis.forms);
  return collect(*basis.forms);
}

HarmonicBasis Harmonics::fromCocycles(int k) {
  if (betti_[k] == 0) return {};
  const MapPtr cells = solvers().complex().cells(k);
  const int count = formsToWrite(betti_[k], globalSize(*cells), options_.maxHarmonics);
  if (count == 0) return {};
  Table closed;
  console_.onRoot([&] { closed = closedForms(host_, *cohomology_, k, count); });
  return harmonicBasisFrom(solvers(), k, distribute(std::exchange(closed, {}), cells));
}

HarmonicBasis Harmonics::bySearch(int k, Probing probing) {
  const int most = mostToSearch();
  HarmonicBasis basis;
  if (betti_[k] > most) {
    basis.doubt = text("there are more than ", most, ", the most that the search may keep");
    return basis;
  }
  basis = probing == Probing::Laplacian ? searchHarmonics(solvers(), k, most, probing)
                                        : searchHarmonics(solvers(), k, most);
  if (basis.doubt.empty() && basis.count != betti_[k])
    basis.doubt = text("the search has ended with ", basis.count, " of the ", betti_[k]);
  return basis;
}

}  // namespace KForm::Details
