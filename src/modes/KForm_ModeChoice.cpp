#include "modes/KForm_ModeChoice.hpp"

#include <complex>

#include "base/KForm_Text.hpp"
#include "linalg/KForm_BlockKernels.hpp"

namespace KForm::Details {
namespace {

VectorBlock eachTimesImaginaryUnit(const VectorBlock& X) {
  VectorBlock result = X.another(X.count());
  for (int j = 0; j < X.count(); ++j) Kernels::copy(Kernels::timesImaginaryUnit(X[j]), result[j]);
  return result;
}

/// Gram-Schmidt on the columns of the identity, in a complex inner product.
class ComplexGramSchmidt {
 public:
  using Weights = std::vector<std::complex<double>>;

  /// The Gram matrix is the identity, plus i times the given one.
  explicit ComplexGramSchmidt(const SmallMatrix& imaginary)
      : size_(imaginary.numRows()), columns_(size_, Weights(size_)), images_(columns_) {
    for (int j = 0; j < size_; ++j) {
      columns_[j][j] = 1;
      for (int i = 0; i < size_; ++i) images_[j][i] = {i == j ? 1.0 : 0.0, imaginary(i, j)};
    }
  }

  /// The squared norm that is left of a column.
  double left(int j) const { return images_[j][j].real(); }

  /// What is left of a column, normalised. It is removed from all the columns.
  Weights take(int pivot) {
    Weights column = columns_[pivot];
    Weights image = images_[pivot];
    const double norm = std::sqrt(left(pivot));
    for (int i = 0; i < size_; ++i) {
      column[i] /= norm;
      image[i] /= norm;
    }
    for (int j = 0; j < size_; ++j) {
      const auto share = std::conj(image[j]);
      for (int i = 0; i < size_; ++i) {
        columns_[j][i] -= share * column[i];
        images_[j][i] -= share * image[i];
      }
    }
    return column;
  }

 private:
  int size_;
  std::vector<Weights> columns_;
  std::vector<Weights> images_;  // The Gram matrix times the columns.
};

/// The column with the most left, among those of the lowest eigenvalue that is not used up.
int nextPivot(const ComplexGramSchmidt& basis, const std::vector<double>& values) {
  constexpr double sameValue = 1e-6;
  const int size = static_cast<int>(values.size());
  // While an eigenvalue has a mode left, the squared norms of its columns add up to 2 or more.
  const double usedUp = 1.0 / size;
  int first = 0;
  while (first + 1 < size && basis.left(first) < usedUp) ++first;
  int pivot = first;
  for (int j = first; j < size && values[j] <= (1 + sameValue) * values[first]; ++j)
    pivot = basis.left(j) > basis.left(pivot) ? j : pivot;
  return pivot;
}

/// Among rising values that hold each eigenvalue once.
int firstRequested(const ModeRequest& request, const std::vector<double>& values) {
  int first = 0;
  while (first + request.count < static_cast<int>(values.size()) &&
         values[first + request.count] - request.target < request.target - values[first])
    ++first;
  return first;
}

/// A real form has the eigenvectors x and i x for each complex mode. This returns the values and one vector
/// for each, such that they are orthonormal as complex vectors.
std::pair<std::vector<double>, VectorBlock> eachComplexModeOnce(const RitzPairs& pairs) {
  const VectorBlock turned = eachTimesImaginaryUnit(pairs.X);
  ComplexGramSchmidt basis(innerProducts(turned, pairs.MX));
  const int count = pairs.count() / 2;
  std::vector<std::pair<double, ComplexGramSchmidt::Weights>> modes;
  for (int j = 0; j < count; ++j) {
    const int pivot = nextPivot(basis, pairs.values);
    modes.emplace_back(pairs.values[pivot], basis.take(pivot));
  }
  std::stable_sort(modes.begin(), modes.end(),
                   [](const auto& a, const auto& b) { return a.first < b.first; });
  std::vector<double> values;
  SmallMatrix real(pairs.count(), count);
  SmallMatrix imaginary(pairs.count(), count);
  for (int j = 0; j < count; ++j) {
    values.push_back(modes[j].first);
    for (int i = 0; i < pairs.count(); ++i) {
      real(i, j) = modes[j].second[i].real();
      imaginary(i, j) = modes[j].second[i].imag();
    }
  }
  const VectorBlock X = combined(pairs.X, real);
  combine(1, turned, imaginary, 1, X);
  return {values, X};
}

}  // namespace

std::optional<int> valuesNeeded(const ModeRequest& request, const std::vector<double>& values) {
  const int count = request.count * request.copies;
  // Once the last of `count` values is as far from the target as the first, no later one is nearer than both.
  for (int end = count; end <= static_cast<int>(values.size()); end += request.copies) {
    if (values[end - 1] - request.target >= request.target - values[end - count]) return end;
  }
  return std::nullopt;
}

RitzPairs requestedPairs(const Pencil& pencil, const ModeRequest& request, const RitzPairs& lowest) {
  if (lowest.count() < request.count * request.copies)
    fail({Code::Parameter, "modes: count"}, "K and M have only ", lowest.count() / request.copies,
         " modes beside their gradients and static fields. Lower ", quotedTerm("modes: count"),
         ", or refine the mesh.");
  const auto [values, vectors] =
      request.copies > 1 ? eachComplexModeOnce(lowest) : std::pair(lowest.values, lowest.X);
  const int first = firstRequested(request, values);
  const VectorBlock X = vectors.part(first, request.count);
  return {{values.begin() + first, values.begin() + first + request.count},
          X,
          times(pencil.K, X),
          times(pencil.M, X)};
}

}  // namespace KForm::Details
