#include "solvers/recycling/KForm_Recycler.hpp"

#include "base/KForm_Timer.hpp"
#include "linalg/KForm_ApplyKernels.hpp"
#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Vectors.hpp"

namespace KForm::Details {
namespace {

/// Only the direction of a past solution counts, and its squares must neither overflow nor vanish.
Coefficients withLargestOfOne(Coefficients y) {
  double largest = DBL_MIN;
  for (const auto& entry : y) largest = std::max(largest, std::abs(entry));
  for (auto& entry : y) entry /= largest;
  return y;
}

}  // namespace

void Recycler::takeMatrix(const Residuals& A, bool isHermitian) {
  // A new matrix costs a product with each vector. So many cost as much as the iterations for one digit.
  constexpr double productsPerDigit = 16;
  // In Newton's method, say, the steps have little in common, and the basis stays short. A few vectors are
  // spared, since the first solutions of a sweep repay only together with later ones.
  if (digitsGained_ && productsPerDigit * *digitsGained_ + sideBySide < inherited_)
    dropOldest(std::min(inherited_, size()));
  A_ = A;
  isHermitian_ = isHermitian;
  weights_.reset();
  projected_.clear();
  inherited_ = size();
  digitsGained_.reset();
}

void Recycler::dropOldest(int count) {
  basis_.dropOldest(count);
  for (Coefficients& y : solutions_)
    y.erase(y.begin(), y.begin() + std::min<std::ptrdiff_t>(count, static_cast<std::ptrdiff_t>(y.size())));
}

double Recycler::lengthOf(const MultiVector& vector) {
  if (!weights_) {
    const System& A = *A_->system();
    const auto inverses = allocate<double>("weights", A.diagonal().size());
    Kernels::inverseRoots(Vectors::magnitudes(A.diagonal()), inverses);
    weights_ = columnOf(A.unknowns(), Kernels::reciprocals(inverses));
  }
  return weightedNorm(vector, &*weights_);
}

void Recycler::rescaleInherited() {
  MultiVector v(A_->system()->unknowns(), 1, false);
  for (int j = 0; j < inherited_; ++j) {
    Kernels::copy(basis_[j], writeColumn(v, 0));
    const double length = lengthOf(v);
    if (!std::isnormal(length)) continue;
    basis_.scale(j, 1 / length);
    for (Coefficients& y : solutions_) {
      if (j < static_cast<int>(y.size())) y[j] *= length;
    }
  }
  for (Coefficients& y : solutions_) y = withLargestOfOne(std::move(y));
}

Coefficients Recycler::projectedWith(const MultiVector& residual) {
  const int seen = static_cast<int>(projected_.size());
  const int fresh = size() - seen;
  const int rows = seen == 0 || isHermitian_ ? 0 : fresh;  // The new rows that take a product with A^H.
  MultiVector vectors;
  MultiVector images;
  const auto multiplyBatch = [&](int first) {
    const int width = std::min(sideBySide, size() - first);
    reserve(vectors, residual.getMap(), width);
    reserve(images, residual.getMap(), width);
    for (int j = 0; j < width; ++j) Kernels::copy(basis_[first + j], writeColumn(vectors, j));
    A_->matrix().apply(vectors, images);
  };
  const CoefficientColumns found = basis_.adjointTimes(fresh + rows + 1, [&](int j, const Array<double>& w) {
    if (j == fresh + rows) return Kernels::copy(readColumn(residual, 0), w);
    if (j >= fresh) return Kernels::copy(transposeTimes(A_->system()->matrix(), basis_[seen + j - fresh]), w);
    if (j % sideBySide == 0) multiplyBatch(seen + j);
    Kernels::copy(readColumn(images, j % sideBySide), w);
  });
  for (int i = 0; i < seen; ++i) {
    for (int j = 0; j < fresh; ++j) projected_[i].push_back(std::conj(found[rows + j][i]));
  }
  projected_.insert(projected_.end(), found.begin(), found.begin() + fresh);
  return found.back();
}

CoefficientColumns Recycler::shrink() {
  constexpr double weightOfAStep = 0.8;  // From 0.5 to 0.9, the iterations hardly change.
  CoefficientColumns weighted;
  double weight = 1;
  for (Coefficients y : solutions_) {
    y.resize(size());
    const double length = std::sqrt(adjointTimes({y}, y).front().real());
    for (auto& entry : y) entry *= length > 0 ? weight / length : 0;
    weighted.push_back(std::move(y));
    weight *= weightOfAStep;
  }
  CoefficientColumns Q = lowerTrapezoidal(leadingColumns(weighted, most_ - most_ / 4, computedRounding).Q);
  basis_.transform(Q);
  for (Coefficients& y : solutions_) y = adjointTimes(Q, y);
  CoefficientColumns projected;
  for (const Coefficients& q : Q) projected.push_back(adjointTimes(Q, times(projected_, q)));
  projected_ = std::move(projected);
  inherited_ = std::min(inherited_, size());
  return Q;
}

Coefficients Recycler::recall(const MultiVector& residual, MultiVector& correction) {
  if (size() == 0) return {};
  const Timer timer(A_->system()->context(), "recycling");
  if (projected_.empty()) rescaleInherited();
  Coefficients rightSide = projectedWith(residual);
  if (size() > most_) rightSide = adjointTimes(shrink(), rightSide);
  if (size() == 0) return {};
  Coefficients y = solvedOnLeadingColumns(projected_, rightSide, computedRounding);
  basis_.combine(y, writeColumn(correction, 0));
  return y;
}

void Recycler::remember(Coefficients y, double reduction, const MultiVector* rest) {
  digitsGained_ = digitsGained_.value_or(0) - std::log10(std::max(reduction, DBL_EPSILON));
  if (const double length = rest == nullptr ? 0 : lengthOf(*rest);
      std::isnormal(length) && basis_.hasRoom()) {
    y.resize(size());
    y.emplace_back(length);
    basis_.append(1 / length, readColumn(*rest, 0));
  }
  solutions_.push_front(withLargestOfOne(std::move(y)));
  if (solutions_.size() > std::size_t{4} * most_) solutions_.pop_back();
}

}  // namespace KForm::Details
