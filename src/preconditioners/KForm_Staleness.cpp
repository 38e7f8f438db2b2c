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

/// Whether values a and b are close, given `change` = |a - b| and `size` = |a + b|. A factor f between them
/// gives change / size = (f - 1) / (f + 1). A few rows that are far off cost CG a few iterations, whereas a
/// factor f everywhere costs sqrt(f) times as many.
bool isSmallChange(const Comm& comm, const Array<const double>& change, const Array<const double>& size) {
  constexpr double largestShare = 0.6;  // A factor of 4.
  constexpr double meanShare = 0.1;     // About a fifth.
  const auto shares = Vectors::products(change, Kernels::reciprocals(size));
  const auto counts = Kernels::signs(size);
  return sumOverRanks(comm, Kernels::countBelow(size, change, 1 / largestShare)) == 0 &&
         totalOverRanks(comm, Vectors::dot(shares, counts)) <=
             meanShare * totalOverRanks(comm, Vectors::dot(counts, counts));
}

}  // namespace

Likeness::Likeness(const Input& input)
    : diagonal_(input.system->diagonal()),
      constrained_(input.system->constrained()),
      ofMass_(imageOfClosedField(input)) {}

bool Likeness::resembles(const Input& input) const {
  const System& A = *input.system;
  const auto nowhere = [&](bool isSo) { return sumOverRanks(A.matrix().comm(), isSo ? 1 : 0) == 0; };
  if (!nowhere(ofMass_.size() != input.lowest->diagonal().size())) return false;
  if (!nowhere(Kernels::largestMagnitude(magnitudesOfSum(constrained_, -1, A.constrained())) > 0))
    return false;
  // The diagonal entry of a constrained row is any number, and no coarse level sees it.
  const auto change =
      Vectors::products(magnitudesOfSum(diagonal_, -1, A.diagonal()), Kernels::flagsOfValue(constrained_, 0));
  if (!isSmallChange(A.matrix().comm(), change, magnitudesOfSum(diagonal_, 1, A.diagonal()))) return false;

  const auto ofMass = imageOfClosedField(input);
  // A single row may have cancelled by chance, so the rows around each potential or node are judged together.
  const Matrix* const D = potentialsIn(input);
  const Matrix around = D == nullptr ? patternOf(input.lowest->matrix()) : absolute(*D);
  const auto sum = magnitudesOfSum(ofMass_, 1, ofMass);
  const auto scales =
      Vectors::products(Vectors::magnitudes(input.lowest->diagonal()), Kernels::rowSums(around.local));
  Vectors::update(roundingMargin * assemblyRounding, scales, 1, sum);
  return isSmallChange(A.matrix().comm(), transposeTimes(around, magnitudesOfSum(ofMass_, -1, ofMass)),
                       transposeTimes(around, sum));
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
