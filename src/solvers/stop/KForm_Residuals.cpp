#include "solvers/stop/KForm_Residuals.hpp"

#include <Teuchos_RCPStdSharedPtrConversions.hpp>
#include <cfloat>
#include <cmath>

#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_Rounding.hpp"
#include "solvers/stop/KForm_ResidualKernels.hpp"

namespace KForm::Details {
namespace {

double normOverRanks(const Comm& comm, const Array<const double>& values) {
  const double squares = totalOverRanks(comm, Vectors::dot(values, values));
  // Above this bound, the squares that have underflowed are below the rounding of the sum.
  if (squares > DBL_MIN / (DBL_EPSILON * DBL_EPSILON) && std::isfinite(squares)) return std::sqrt(squares);
  const double largest = maxOverRanks(comm, Kernels::largestMagnitude(values));
  if (largest == 0 || !std::isfinite(largest)) return largest;
  const auto scaled = Kernels::converted<double>("scaled values", values);
  Vectors::scale(scaled, unitScaleFor(largest));
  return std::sqrt(totalOverRanks(comm, Vectors::dot(scaled, scaled))) / unitScaleFor(largest);
}

/// An empty row fixes nothing.
Array<const double> withoutEmptyRows(const System& A, const Array<const double>& flags) {
  const auto isEmpty = Kernels::flagsOfValue(A.diagonal(), 0);
  if (Kernels::largestMagnitude(isEmpty) == 0) return flags;
  return Vectors::products(flags, Kernels::flagsOfValue(isEmpty, 0));
}

}  // namespace

double safeNorm(const MultiVector& vector) {
  return normOverRanks(*vector.getMap()->getComm(), readColumn(vector, 0));
}

double weightedNorm(const MultiVector& vector, const Column* weights) {
  if (weights == nullptr) return safeNorm(vector);
  return normOverRanks(*vector.getMap()->getComm(),
                       Vectors::products(readColumn(vector, 0), readColumn(*weights, 0)));
}

double unitScaleFor(double size) {
  return std::ldexp(1.0, -std::clamp(std::ilogb(size), DBL_MIN_EXP, -DBL_MIN_EXP));
}

Residuals::Residuals(SystemPtr A, const std::shared_ptr<const Operator>& product)
    : A_(std::move(A)),
      product_(product ? Teuchos::rcp(product) : Teuchos::RCP<const Operator>(A_->assembled())),
      penalties_(penaltyRows(*A_)),
      isFixed_(withoutEmptyRows(*A_, penalties_.fixed)) {}

Residuals::Norms Residuals::compute(const MultiVector& b, MultiVector& x, MultiVector& r,
                                    double negligible) const {
  const Comm& comm = A_->matrix().comm();
  const auto takeFixedPart = [&] {
    Tpetra::deep_copy(r, b);
    if (safeNorm(x) != 0) matrix().apply(x, r, Teuchos::NO_TRANS, -1, 1);
    return Kernels::takeFlagged(isFixed_, writeColumn(r, 0));
  };
  auto fixedPart = takeFixedPart();
  double fixed = normOverRanks(comm, fixedPart);
  double free = safeNorm(r);
  const double before = std::hypot(fixed, free);
  for (bool isOpen = fixed > negligible && std::isfinite(before); isOpen;) {
    Vectors::update(1, Vectors::products(Kernels::flaggedInverses(isFixed_, A_->diagonal()), fixedPart), 1,
                    writeColumn(x, 0));
    fixedPart = takeFixedPart();
    const double earlier = std::exchange(fixed, normOverRanks(comm, fixedPart));
    free = safeNorm(r);
    // A step leaves the rounding of the old x_i, which a penalty can make far larger than all else.
    isOpen = fixed > free && fixed < computedRounding * earlier;
  }
  return {before, std::hypot(fixed, free), free};
}

bool Residuals::isSwampedByPenalty(const MultiVector& b) const {
  constexpr double swampingFactor = 10;
  const Comm& comm = A_->matrix().comm();
  const auto flags = penalties_.weak;
  const double penalised =
      normOverRanks(comm, Vectors::products(flags, slice(readColumn(b, 0), 0, flags.size())));
  // The other rows make up the rest of the norm's square.
  return penalised > 0 && penalised * std::hypot(1, 1 / swampingFactor) > safeNorm(b);
}

double Residuals::roundingFloor(const MultiVector& x, const Column* weights) const {
  Column sums(A_->unknowns(), false);
  Kernels::absoluteProduct(A_->matrix().local, A_->matrix().columns->withGhosts(readColumn(x, 0), 1),
                           writeColumn(sums, 0));
  Kernels::takeFlagged(isFixed_, writeColumn(sums, 0));
  return DBL_EPSILON * weightedNorm(sums, weights);
}

double Residuals::backwardError(const MultiVector& b, const MultiVector& x, const MultiVector& r) const {
  const auto weights = rowWeightsIfAbove(r, 0);
  if (!weights) return 0;
  Column free = columnOf(A_->unknowns(), readColumn(b, 0));
  Kernels::takeFlagged(isFixed_, writeColumn(free, 0));
  const auto errorIn = [&](const Column* scales) {
    return weightedNorm(r, scales) / (roundingFloor(x, scales) / DBL_EPSILON + weightedNorm(free, scales));
  };
  return std::max(errorIn(nullptr), errorIn(&*weights));
}

bool Residuals::isOrthogonalToRange(const MultiVector& z, const MultiVector& b) const {
  const auto image = transposeTimes(A_->matrix(), readColumn(z, 0));
  Kernels::takeFlagged(isFixed_, image);
  return normOverRanks(A_->matrix().comm(), image) <=
         roundingMargin * computedRounding / DBL_EPSILON * roundingFloor(z) + roundingFloor(b);
}

double Residuals::scaledBound(const MultiVector& r) const {
  return normOverRanks(A_->matrix().comm(), Kernels::quotients(readColumn(r, 0), A_->diagonal()));
}

std::optional<Column> Residuals::rowWeightsIfAbove(const MultiVector& r, double most) const {
  if (scaledBound(r) <= most) return std::nullopt;
  const Matrix& A = A_->matrix();
  const auto diagonal = Kernels::converted<double, double>("diagonal", A_->diagonal());
  Kernels::takeFlagged(isFixed_, diagonal);
  const Column weights =
      columnOf(A_->unknowns(), Kernels::inverseRowScales(A.local, A.columns->extended(diagonal, 1)));
  return weightedNorm(r, &weights) > most ? std::optional(weights) : std::nullopt;
}

}  // namespace KForm::Details
