#include "preconditioners/KForm_Staleness.hpp"

#include "linalg/KForm_ComplexKernels.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details {
namespace {

bool isOfRealForm(const Probe& probe) { return &probe.applied != &probe.real; }

/// Takes values on the unknowns of `real` to those of `applied`. Both parts of a complex unknown get the
/// same.
Array<double> onApplied(const Probe& probe, const Array<double>& values) {
  if (!isOfRealForm(probe)) return values;
  auto pairs = filled("pairs", 2 * values.size(), 0.0);
  Kernels::addParts(1, values, values, 2, pairs);
  return pairs;
}

/// The transpose of onApplied.
Array<double> onReal(const Probe& probe, const Array<double>& values) {
  if (!isOfRealForm(probe)) return values;
  auto sums = Kernels::partOf(values, 2, 0);
  Vectors::update(1, Kernels::partOf(values, 2, 1), 1, sums);
  return sums;
}

Array<double> imageOfClosedField(const Probe& probe) {
  const auto& isConstrained = probe.real.constrained();
  auto field = Kernels::flagsOfValue(isConstrained, 0);
  if (const auto& D = probe.D) {
    const auto isFree = Kernels::flagsOfValue(weightedSquares(*D, isConstrained, 1), 0);
    field = times(*D, Vectors::products(isFree, randomValues(*D->columns->map())));
  }
  return times(probe.applied.matrix(), onApplied(probe, field));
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

Probe probeOf(const Input& input) {
  const Cochains& cochains = *input.cochains;
  return {*input.system, *input.lowest, *input.lowest,
          cochains.degree == 0 ? std::nullopt : std::optional(cochains.derivatives[cochains.degree - 1])};
}

Probe probeOfWave(const System& A, const Input& input) {
  return {A, A, *input.system, derivativeOnto(input)};
}

Likeness::Likeness(const Probe& probe)
    : diagonal_(probe.whole.diagonal()),
      constrained_(probe.whole.constrained()),
      ofMass_(imageOfClosedField(probe)) {}

bool Likeness::resembles(const Probe& probe) const {
  const System& A = probe.whole;
  const auto nowhere = [&](bool isSo) { return sumOverRanks(A.matrix().comm(), isSo ? 1 : 0) == 0; };
  if (!nowhere(ofMass_.size() != probe.applied.diagonal().size())) return false;
  if (!nowhere(Kernels::largestMagnitude(magnitudesOfSum(constrained_, -1, A.constrained())) > 0))
    return false;
  // The diagonal entry of a constrained row is any number, and no coarse level sees it.
  const auto change =
      Vectors::products(magnitudesOfSum(diagonal_, -1, A.diagonal()), Kernels::flagsOfValue(constrained_, 0));
  if (!isSmallChange(A.matrix().comm(), change, magnitudesOfSum(diagonal_, 1, A.diagonal()))) return false;

  const auto ofMass = imageOfClosedField(probe);
  // A single row may have cancelled by chance, so the rows around each potential or node are judged together.
  const Matrix around = probe.D ? absolute(*probe.D) : patternOf(probe.real.matrix());
  const auto sum = onReal(probe, magnitudesOfSum(ofMass_, 1, ofMass));
  const auto scales =
      Vectors::products(Vectors::magnitudes(probe.real.diagonal()), Kernels::rowSums(around.local));
  Vectors::update(roundingMargin * assemblyRounding, scales, 1, sum);
  return isSmallChange(A.matrix().comm(),
                       transposeTimes(around, onReal(probe, magnitudesOfSum(ofMass_, -1, ofMass))),
                       transposeTimes(around, sum));
}

bool areAlike(const Comm& comm, const Array<const double>& a, const Array<const double>& b) {
  return sumOverRanks(comm, a.size() == b.size() ? 0 : 1) == 0 &&
         isSmallChange(comm, magnitudesOfSum(a, -1, b), magnitudesOfSum(a, 1, b));
}

CycleAccount CycleAccount::carriedOver() const {
  CycleAccount next;
  const double work = digits_ > 0 ? digits_ : 1;
  next.freshCost_ = freshCost_ || cycles_ == 0 ? freshCost_ : cycles_ / work;
  next.further_ = further_ + (freshCost_ ? std::max(cycles_ - *freshCost_ * work, 0.0) : 0);
  return next;
}

}  // namespace KForm::Details
