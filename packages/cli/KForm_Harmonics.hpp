#pragma once

// The harmonic forms that homology and coverage write.

#include "cli/KForm_CochainInput.hpp"
#include "homology/KForm_Cohomology.hpp"
#include "topology/KForm_HarmonicSearch.hpp"

namespace KForm::Details {

inline constexpr int defaultMaxHarmonics = 500;

/// A complex's exact counts on all ranks, and its harmonic forms on demand.
class Harmonics {
 public:
  /// The options and the complex must outlive this.
  Harmonics(const Options& options, const Teuchos::ParameterList& parameters, const HostCochains& host,
            Console& console);

  const std::vector<int>& betti() const { return betti_; }
  /// On rank 0 alone.
  const Cohomology& cohomology() const { return *cohomology_; }

  /// Whether the user has named a method, and so asks for the thesis's search from random forms.
  bool searches() const { return parameters_.isParameter("method"); }

  /// Orthonormal harmonic k-forms on rank 0: from the cocycles, or by that search.
  Table forms(int k, Probing probing, bool isLocalised);

  /// What the report says of the forms so far, and why they must not be written. The second is empty if they
  /// may.
  const std::string& lines() const { return lines_; }
  const std::string& doubts() const { return doubts_; }
  int mostIterations() const { return solvers_ ? solvers_->mostIterations() : 0; }

 private:
  int mostToSearch() const { return options_.maxHarmonics.value_or(defaultMaxHarmonics); }
  FormSolvers& solvers();
  HarmonicBasis fromCocycles(int k);
  HarmonicBasis bySearch(int k, Probing probing);

  const Options& options_;
  Teuchos::ParameterList parameters_;
  const HostCochains& host_;
  Console& console_;
  std::unique_ptr<Cohomology> cohomology_;
  std::vector<int> betti_;
  std::unique_ptr<FormSolvers> solvers_;
  std::string lines_;
  std::string doubts_;
};

}  // namespace KForm::Details
