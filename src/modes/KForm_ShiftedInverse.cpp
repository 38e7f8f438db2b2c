#include "modes/KForm_ShiftedInverse.hpp"

#include "base/KForm_Parameters.hpp"
#include "base/KForm_Timer.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "muelu/KForm_UserDataList.hpp"
#include "precision/KForm_Rounding.hpp"
#include "preconditioners/KForm_Builder.hpp"
#include "preconditioners/KForm_Catalogue.hpp"

namespace KForm::Details {

ShiftedInverse::ShiftedInverse(const Pencil& pencil, const Teuchos::ParameterList& settings)
    : pencil_(pencil), settings_(settings) {
  if (pencil.isRealForm) settings_.set("complex cycle", "off");
  // The cycle runs hundreds of times, which repays the search around even one hole.
  if (choiceIn(settings, "harmonic fields") == "auto" && methodNameIn(settings) == "auto")
    settings_.set("harmonic fields", "on");
  // On a compact shape, the lowest eigenvalue is about rows^(-2 / dimension) times the highest. This exponent
  // lies between those of two and of three dimensions.
  constexpr double exponent = -0.8;
  setUp(pencil.meanRatio * std::pow(static_cast<double>(pencil.freeRows), exponent));
}

void ShiftedInverse::setUp(double shift) {
  const Timer timer(pencil_.context(), "modes: set-up");
  cycle_ = nullptr;
  shift_ = shift;
  matrix_ = pencil_.shifted(shift);
  const BuiltCycle built =
      inPlaceOf("A", "K", [&] { return buildCycle(matrix_, Teuchos::null, settings_, nullptr); });
  cycle_ =
      built.input.realForm ? pairedCycle(built.cycle, pencil_.space.user) : forApplication(built, settings_);
  notes_ = built.multigrid->summary().notes;
  if (!filter_) filter_.emplace(pencil_, built.input, userDataOf(settings_).degree == 0);
}

void ShiftedInverse::apply(const VectorBlock& R, const VectorBlock& H) const {
  Column residual(pencil_.space.user, false);
  Column correction(pencil_.space.user, false);
  for (int j = 0; j < R.count(); ++j) {
    Kernels::copy(R[j], writeColumn(residual, 0));
    cycle_->apply(residual, correction);
    Kernels::copy(Vectors::products(pencil_.isFree, readColumn(correction, 0)), H[j]);
  }
}

// A shift above the eigenvalues blurs their gaps. Far below them, the cycle amplifies what the residuals hold
// of gradients and static fields.
bool ShiftedInverse::suits(double value) const {
  constexpr double leastShare = 1e-4;
  constexpr double largestShare = 0.5;
  const double share = shift_ / std::max(value, importedRounding * pencil_.meanRatio);
  return share >= leastShare && share <= largestShare;
}

void ShiftedInverse::shiftFor(double value) {
  constexpr double bestShare = 0.01;
  setUp(bestShare * std::max(value, importedRounding * pencil_.meanRatio));
}

}  // namespace KForm::Details
