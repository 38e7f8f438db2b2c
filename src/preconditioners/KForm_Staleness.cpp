#include "preconditioners/KForm_Staleness.hpp"

#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details {
namespace {

const Matrix* potentialsIn(const Input& input) {
  const Cochains& cochains = *input.cochains;
  return cochains.degree == 0 ? nullptr : &cochains.derivatives[cochains.degree - 1];
}

Array<double> imageOfClosedField(const Input& input) {
  const System& A = *input.lowest;
  const Matrix* D = potentialsIn(input);
  if (D == nullptr) return times(A.matrix(), Kernels::flagsOfValue(A.constrained(), 0));
  const auto isFree = Kernels::flagsOfValue(weightedSquares(*D, A.constrained(), 1), 0);
  return times(A.matrix(), times(*D, Vectors::products(isFree, randomValues(*D->columns->map()))));
}

/// |a + sign b|.
Array<double> magnitudesOfSum(const Array<const double>& a, double sign, const Array<const double>& b) {
  const auto sum = Kernels::converted<double>("sum", a);
  Vectors::update(sign, b, 1, sum);
  return Vectors::magnitudes(sum);
}

}  // namespace

Likeness::Likeness(const Input& input)
    : diagonal_(input.system->diagonal()),
      constrained_(input.system->constrained()),
      ofMass_(imageOfClosedField(input)) {}

bool Likeness::resembles(const Input& input) const {
  constexpr double factor =
      4;  // A change by 30 costs about a fifth more iterations, and one by 1000 doubles them.
  // a and b are within that factor if |a - b| <= share |a + b|.
  const double share = (factor - 1) / (factor + 1);
  const System& A = *input.system;
  const auto nowhere = [&](bool isSo) { return sumOverRanks(A.matrix().comm(), isSo ? 1 : 0) == 0; };
  if (!nowhere(ofMass_.size() != input.lowest->diagonal().size())) return false;
  if (!nowhere(Kernels::largestMagnitude(magnitudesOfSum(constrained_, -1, A.constrained())) > 0))
    return false;
  // The diagonal entry of a constrained row is any number, and no coarse level sees it.
  const auto change =
      Vectors::products(magnitudesOfSum(diagonal_, -1, A.diagonal()), Kernels::flagsOfValue(constrained_, 0));
  if (!nowhere(Kernels::countBelow(magnitudesOfSum(diagonal_, 1, A.diagonal()), change, 1 / share) > 0))
    return false;

  const auto ofMass = imageOfClosedField(input);
  // A single row may have cancelled by chance, so the rows around each potential or node are judged together.
  const Matrix* const D = potentialsIn(input);
  const Matrix around = D == nullptr ? patternOf(input.lowest->matrix()) : absolute(*D);
  const auto sum = magnitudesOfSum(ofMass_, 1, ofMass);
  const auto scales =
      Vectors::products(Vectors::magnitudes(input.lowest->diagonal()), Kernels::rowSums(around.local));
  Vectors::update(roundingMargin * assemblyRounding, scales, 1, sum);
  return nowhere(Kernels::countBelow(transposeTimes(around, sum),
                                     transposeTimes(around, magnitudesOfSum(ofMass_, -1, ofMass)),
                                     1 / share) > 0);
}

CycleAccount CycleAccount::carriedOver() const {
  CycleAccount next;
  const double work = digits_ > 0 ? digits_ : 1;
  next.freshCost_ = freshCost_ || cycles_ == 0 ? freshCost_ : cycles_ / work;
  next.further_ = further_ + (freshCost_ ? std::max(cycles_ - *freshCost_ * work, 0.0) : 0);
  return next;
}

bool CycleAccount::callsForNewLevels() const {
  // The Galerkin products and the coarse smoothers take about as long as so many cycles.
  constexpr double costOfLevels = 6;
  return further_ >= costOfLevels;
}

}  // namespace KForm::Details
