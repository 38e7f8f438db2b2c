#include "solvers/range/KForm_NullSpace.hpp"

#include <iomanip>

#include "base/KForm_Text.hpp"
#include "cochain/KForm_Potentials.hpp"
#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_VectorCheck.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_CoarseSystem.hpp"
#include "precision/KForm_Rounding.hpp"
#include "smoothing/KForm_Smoother.hpp"
#include "solvers/stop/KForm_ResidualKernels.hpp"

namespace KForm::Details {
namespace {

constexpr std::size_t maxSearchedVectors = 100;
/// A null vector *misses* a right side if its share of it is below negligibleShare * tolerance.
constexpr double negligibleShare = 1e-2;

double frobeniusNorm(const MultiVector& vectors) {
  double norm = 0;
  for (std::size_t j = 0; j < vectors.getNumVectors(); ++j)
    norm = std::hypot(norm, safeNorm(*vectors.getVector(j)));
  return norm;
}

double distance(const MultiVector& a, const MultiVector& b) {
  MultiVector difference(a, Teuchos::Copy);
  difference.update(-1, b, 1);
  return frobeniusNorm(difference);
}

Column inEmptyRows(const System& A, const MultiVector& b) {
  const auto values = valuesOf(b);
  Kernels::takeFlagged(A.diagonal(), values);
  return columnOf(A.unknowns(), values);
}

/// Whether A z = 0 and z^T A z = 0, up to rounding. The error of a computed z enters the second only by its
/// square, so that one can tell a tiny eigenvalue from zero.
bool isNullVector(const System& A, const Column& z, bool wasSingle) {
  Column image(A.unknowns());
  A.apply(z, image, 1, 0);
  const Column diagonal = columnOf(A.unknowns(), A.diagonal());
  const double accuracy = wasSingle ? singleRounding : computedRounding;
  if (safeNorm(image) > roundingMargin * accuracy * weightedNorm(z, &diagonal)) return false;
  const auto bounds = Vectors::magnitudes(A.diagonal());
  Vectors::update(1, roundingOf(A), roundingMargin * assemblyRounding, bounds);
  return z.dot(image) <= z.dot(columnOf(A.unknowns(), Vectors::products(bounds, readColumn(z, 0))));
}

}  // namespace

NullSpace::NullSpace(Input input, const Teuchos::ParameterList& settings, const Multigrid* cycle)
    : input_(std::move(input)),
      losses_(input_.realForm ? lossesOf(input_) : Matrix()),
      settings_(settings),
      residuals_(input_.given),
      cycle_(cycle) {
  const auto D = derivativeOnto(input_);
  if (!D) return;
  // An empty row is a null vector by itself, and no essential boundary: at a high order, most potentials have
  // entries in such rows. Without those entries, the two evident parts are orthogonal.
  const System& A = *input_.system;
  const Matrix rest =
      withoutZeros(D->with(Kernels::masked(D->local, Kernels::flagsOfValue(A.diagonal(), 0), {})));
  const Matrix massless = masslessPotentials(A, rest, input_.cochains->degree);
  if (sumOverRanks(massless.comm(), massless.local.entries()) > 0) potentials_ = massless;
}

const Multigrid& NullSpace::cycle() {
  if (cycle_ == nullptr) cycle_ = &ownCycle_.emplace(input_, settings_);
  return *cycle_;
}

KrylovResult NullSpace::solveRealSystem(const MultiVector& b, MultiVector& x, const KrylovOptions& options) {
  if (assembled_.is_null()) assembled_ = input_.system->assembled();
  return solve(input_.system->context(), *assembled_, cycle(), b, x, options);
}

double NullSpace::leastShare(double tolerance) const {
  return std::max(tolerance, input_.wasSingle ? storedRounding : importedRounding);
}

MultiVector NullSpace::withFactors(const MultiVector& b) const {
  return input_.factors ? input_.factors->times(b) : b;
}

/// One right side once its fixed rows are solved, as one or two columns on the map of the real system.
MultiVector NullSpace::freePartOf(const MultiVector& b) const {
  checkVectors(*input_.given->unknowns(), b, b, "The right side is not on the map of A's rows", "right side",
               "right side");
  MultiVector x(b.getMap(), 1);
  MultiVector rest(b.getMap(), 1);
  if (!std::isfinite(residuals_.compute(withFactors(b), x, rest, 0).before))
    fail({Code::Value, "right side"},
         "The right side holds a NaN or an infinity. Check the code that computes it.");
  if (!input_.realForm) return rest;
  MultiVector parts(input_.system->unknowns(), 2);
  input_.realForm->split(readColumn(rest, 0), parts);
  return parts;
}

/// Whether a null vector of K + B is none of K + iB, because B is lost in the rounding of K but acts on a
/// sizeable part of the vector.
bool NullSpace::hasLosses(const MultiVector& parts) const {
  if (!input_.realForm) return false;
  const Matrix& B = losses_;
  double lossy = 0;
  for (std::size_t part = 0; part < parts.getNumVectors(); ++part) {
    const auto z = valuesOf(*parts.getVector(part));
    const auto excess = allocate<double>("scales", z.size());
    Kernels::absoluteProduct(B.local, B.columns->extended(z, 1), excess);
    Vectors::update(1, Vectors::magnitudes(times(B, z)), -std::sqrt(storedRounding), excess);
    const auto withLosses = filled("lossy part", z.size(), 0.0);
    Kernels::replaceWhereAbove(excess, 0, z, withLosses);
    lossy += totalOverRanks(B.comm(), Vectors::dot(withLosses, withLosses));
  }
  return lossy > storedRounding * std::pow(frobeniusNorm(parts), 2);
}

/// Applies `removal` to each right side, and returns the largest share removed. `removal` gets one real
/// column at a time, scaled so that the whole right side has a norm near 1. With `mustBeProven`, a part that
/// only rounding puts into the null space stays.
double NullSpace::remove(MultiVector& B, const Removal& removal, bool mustBeProven) const {
  double largest = 0;
  for (std::size_t j = 0; j < B.getNumVectors(); ++j) {
    MultiVector given = freePartOf(*B.getVector(j));
    const double size = frobeniusNorm(given);
    if (size == 0) continue;
    const double unit = unitScaleFor(size);
    given.scale(unit);
    MultiVector change(given, Teuchos::Copy);
    for (std::size_t part = 0; part < change.getNumVectors(); ++part)
      removal(*change.getVectorNonConst(part), size * unit);
    change.update(-1, given, 1);
    const double share = frobeniusNorm(change) / (size * unit);
    if (mustBeProven && hasLosses(change)) continue;
    change.scale(1 / unit);
    MultiVector joined(B.getMap(), 1);
    if (input_.realForm) input_.realForm->join(change, writeColumn(joined, 0));
    const MultiVector& step = input_.realForm ? joined : change;
    if (input_.isStandIn && !residuals_.isOrthogonalToRange(step, withFactors(*B.getVector(j)))) continue;
    largest = std::max(largest, share);
    B.getVectorNonConst(j)->update(1, input_.factors ? input_.factors->inverseTimes(step) : step, 1);
  }
  return largest;
}

// For any null vector z and any x, |b - A x| >= |z . b| / |z|. With the massless potentials D, this takes z =
// D D^T b.
double NullSpace::provenShare(const MultiVector& B) {
  MultiVector copy(B, Teuchos::Copy);
  const auto removal = [&](MultiVector& b, double /*size*/) {
    b.update(-1, inEmptyRows(*input_.system, b), 1);
    if (!potentials_) return;
    const Column z =
        columnOf(b.getMap(), times(*potentials_, transposeTimes(*potentials_, readColumn(b, 0))));
    if (const double squares = z.dot(z); squares > 0) b.update(-z.dot(*b.getVector(0)) / squares, z, 1);
  };
  return remove(copy, removal, true);
}

double NullSpace::searchedShare(const MultiVector& B, double tolerance) {
  const double proven = provenShare(B);
  const double enough = leastShare(tolerance);
  if (proven > enough) return proven;
  MultiVector copy(B, Teuchos::Copy);
  const auto removal = [&](MultiVector& b, double size) {
    subtractSearched(b, negligibleShare * enough * size, enough * size);
  };
  return remove(copy, removal, true);
}

bool NullSpace::disproves(const MultiVector& B, const MultiVector& X, double share) const {
  MultiVector residual(B.getMap(), 1);
  for (std::size_t j = 0; j < B.getNumVectors(); ++j) {
    MultiVector x(*X.getVector(j), Teuchos::Copy);
    const double reached = residuals_.compute(withFactors(*B.getVector(j)), x, residual, 0).free;
    const double outside = share * frobeniusNorm(freePartOf(*B.getVector(j)));
    const bool isRounding =
        share <= highestFloor && outside <= residuals_.roundingFloor(x) && nearFloor * outside <= reached;
    if (!(2 * reached <= outside) && !isRounding) return false;
  }
  return true;
}

double NullSpace::removeEvident(MultiVector& B) {
  return remove(B, [&](MultiVector& b, double /*size*/) { subtractEvident(b); });
}

double NullSpace::removeSearched(MultiVector& B, double tolerance) {
  if (isTooLargeToSearch())
    fail({Code::Range, "right side"}, "The right side is outside the range of ", term("A"),
         ", whose kernel is made of high-order potentials that ", term("D0"), " does not span. Give the ",
         quotedTerm("High-order gradient"),
         " to project on them, or make the source free of divergence where it is assembled.");
  const double least = leastShare(tolerance);
  return remove(
      B, [&](MultiVector& b, double size) { subtractSearched(b, negligibleShare * least * size, INFINITY); });
}

double NullSpace::project(MultiVector& B, double tolerance) {
  MultiVector projected(B, Teuchos::Copy);
  double share = removeEvident(projected);
  if (const Ending first = tryToSolve(projected, tolerance);
      first != Ending::Converged && !(first == Ending::Rounding && isTooLargeToSearch())) {
    Tpetra::deep_copy(projected, B);
    share = removeSearched(projected, tolerance);
    if (const Ending second = tryToSolve(projected, tolerance);
        second != Ending::Converged && second != Ending::Rounding)
      fail({Code::Range, "right side"},
           "The projection cannot be proved, because the system does not converge with the projected right "
           "side. See what createSolver or kform solve says of that.");
  }
  Tpetra::deep_copy(B, projected);
  return share;
}

Ending NullSpace::tryToSolve(const MultiVector& B, double tolerance) {
  Ending worst = Ending::Converged;
  for (std::size_t j = 0; j < B.getNumVectors(); ++j) {
    const MultiVector parts = freePartOf(*B.getVector(j));
    const double size = frobeniusNorm(parts);
    for (std::size_t part = 0; part < parts.getNumVectors(); ++part) {
      const double own = safeNorm(*parts.getVector(part));
      if (own <= tolerance * size) continue;
      Column x(parts.getMap());
      const KrylovOptions options{cycle().summary().isIndefinite ? "gmres" : "cg", tolerance * size / own};
      worst = std::max(worst, solveRealSystem(*parts.getVector(part), x, options).ending);
    }
  }
  return worst;
}

void NullSpace::subtractEvident(MultiVector& b) {
  b.update(-1, inEmptyRows(*input_.system, b), 1);
  if (!potentials_) return;
  if (!projection_) projection_.emplace(input_, *potentials_, std::nullopt);
  if (!projection_->project(writeColumn(b, 0), roundingMargin * assemblyRounding))
    fail({Code::Range, "right side"},
         "The projection's solve for the potentials does not converge. Check the derivatives with diagnose "
         "or kform check.");
}

/// Removes from b its parts along the known null vectors, and then along new ones. The search ends once more
/// than `enough` has been removed, or after two misses in a row.
void NullSpace::subtractSearched(MultiVector& b, double negligible, double enough) {
  const MultiVector before(b, Teuchos::Copy);
  subtractEvident(b);
  for (const Column& z : found_) b.update(-z.dot(*b.getVector(0)), z, 1);
  // A random null vector can be nearly orthogonal to the rest of b by chance, but hardly twice in a row.
  for (int misses = 0; misses < 2 && distance(before, b) <= enough && findAnother();) {
    const double share = found_.back().dot(*b.getVector(0));
    b.update(-share, found_.back(), 1);
    misses = std::abs(share) <= negligible ? misses + 1 : 0;
  }
}

/// Runs CG on A z = 0 from a random z, and orthogonalises the result against the known null space. If a null
/// vector is left, this appends it to found_ and returns true.
bool NullSpace::findAnother() {
  struct Pass {
    double tolerance;
    double minLeft;  // If a smaller share of z is left, it is only the solver's error.
  };
  // The second pass takes away what the first has left of the range.
  constexpr std::array<Pass, 2> passes = {{{1e-12, 1e-7}, {1e-4, 0.5}}};
  constexpr int longestSolve = 300;
  if (found_.size() == maxSearchedVectors)
    fail({Code::Range, "right side"}, "The kernel of ", term("A"), " has over ", maxSearchedVectors,
         " dimensions beside its massless potentials, too many to project on. Make the right side consistent "
         "where it is assembled.");
  const System& A = *input_.system;
  Column z(A.unknowns(), false);
  const Column zero(A.unknowns());
  fillProbe(++probes_, z);
  for (const Pass& pass : passes) {
    const double before = z.norm2();
    solveRealSystem(zero, z, {"cg", pass.tolerance, longestSolve});
    subtractEvident(z);
    for (const Column& known : found_) z.update(-known.dot(z), known, 1);
    if (z.norm2() <= pass.minLeft * before) return false;
    z.scale(1 / z.norm2());
  }
  if (!isNullVector(A, z, input_.wasSingle)) return false;
  found_.push_back(z);
  return true;
}

/// Whether a high order without its gradient has too many null vectors to search. Each massless potential of
/// the lowest order comes with at least two of higher orders.
bool NullSpace::isTooLargeToSearch() const {
  if (!input_.highOrder || input_.highOrder->gradient || !potentials_) return false;
  const auto isMassless =
      Kernels::signs(transposeTimes(patternOf(*potentials_), filled("ones", potentials_->local.rows, 1.0)));
  return 2 * totalOverRanks(potentials_->comm(), Vectors::dot(isMassless, isMassless)) > maxSearchedVectors;
}

void NullSpace::checkShare(double share, double tolerance) const {
  if (!(share > leastShare(tolerance))) return;
  fail({Code::Range, "right side"}, std::setprecision(2), "The right side is outside the range of ",
       term("A"), ", which is singular: at least ", share,
       " of it lies in the kernel, and no solution has a smaller residual. Make the source free of "
       "divergence where the mass vanishes, or take that part away with ",
       term("projectRightSide"), ".");
}

}  // namespace KForm::Details
