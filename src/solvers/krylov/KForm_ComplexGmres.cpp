#include <Teuchos_CommHelpers.hpp>
#include <complex>

#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_Rounding.hpp"
#include "solvers/krylov/KForm_PairKernels.hpp"
#include "solvers/krylov/KForm_Rounds.hpp"

namespace KForm::Details {
namespace {

using Number = std::complex<double>;
using Numbers = std::vector<Number>;

/// The orthonormal Krylov basis v_0, v_1, ... Modified Gram-Schmidt would need an MPI reduction for each v_i.
/// Its coefficients for a vector w are also
///
///   h_i = <v_i, w> - sum over j < i of <v_i, v_j> h_j,
///
/// and one reduction gives all the new inner products in that formula.
class ComplexBasis {
 public:
  ComplexBasis(Context context, MapPtr map, std::size_t maxVectors)
      : context_(std::move(context)), map_(std::move(map)), maxVectors_(maxVectors) {}

  /// Appends vector / |vector|, and returns |vector|.
  double append(const MultiVector& vector) {
    const double norm = safeNorm(vector);
    vectors_.push_back(takeRoom(vector.getLocalLength()));
    Vectors::update(norm > 0 ? 1 / norm : 1, readColumn(vector, 0), 0, vectors_.back());
    return norm;
  }

  void copyLast(MultiVector& vector) const { Kernels::copy(vectors_.back(), writeColumn(vector, 0)); }

  /// Sets w -= sum_i h_i v_i, and returns the h_i. Call it once after each append.
  Numbers orthogonalise(MultiVector& w) {
    const std::size_t count = vectors_.size();
    const Numbers own = Kernels::innerProducts(context_, vectors_, readColumn(w, 0), vectors_.back(), sums_);
    Numbers all(own.size());
    Teuchos::reduceAll(*map_->getComm(), Teuchos::REDUCE_SUM, static_cast<int>(2 * own.size()),
                       reinterpret_cast<const double*>(own.data()), reinterpret_cast<double*>(all.data()));
    overlaps_.emplace_back(all.begin() + static_cast<std::ptrdiff_t>(count), all.end() - 1);
    all.resize(count);
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t before = 0; before < i; ++before)
        all[i] -= std::conj(overlaps_[i][before]) * all[before];
    }
    Numbers negated(count);
    std::transform(all.begin(), all.end(), negated.begin(), std::negate<>());
    addTo(negated, w);
    return all;
  }

  void addTo(const Numbers& factors, MultiVector& vector) const {
    Kernels::addCombination(factors, vectors_, writeColumn(vector, 0));
  }

 private:
  /// Storage for one more vector. An allocation makes the host wait for the device, so the storage doubles
  /// whenever it is used up.
  Array<double> takeRoom(std::size_t length) {
    constexpr std::size_t minVectors = 8;
    if (room_.size() < length) {
      const std::size_t count =
          std::min(std::max(vectors_.size(), minVectors), maxVectors_ - vectors_.size());
      room_ = allocate<double>("basis", count * length);
    }
    return slice(std::exchange(room_, slice(room_, length, room_.size())), 0, length);
  }

  Context context_;
  MapPtr map_;
  std::size_t maxVectors_;
  Array<double> room_;
  Array<double> sums_;
  std::vector<Array<double>> vectors_;
  std::vector<Numbers> overlaps_;  // overlaps_[i][j] = <v_j, v_i> for j < i.
};

/// The least-squares problem on the Hessenberg matrix, kept triangular by Givens rotations.
class LeastSquares {
 public:
  explicit LeastSquares(double initialNorm) : rightSide_(1, initialNorm) {}

  /// Adds a column, whose entry below the diagonal is `below`. Returns false if the earlier columns span it,
  /// as in a singular system.
  bool append(Numbers column, double below) {
    double size = below;
    for (const Number& entry : column) size = std::hypot(size, std::abs(entry));
    for (std::size_t i = 0; i < rotations_.size(); ++i) rotate(rotations_[i], column[i], column[i + 1]);
    const double length = std::hypot(std::abs(column.back()), below);
    if (!(length > assemblyRounding * size)) return false;
    rotations_.emplace_back(column.back() / length, below / length);
    column.back() = length;
    columns_.push_back(std::move(column));
    rightSide_.emplace_back(0);
    rotate(rotations_.back(), rightSide_[rightSide_.size() - 2], rightSide_.back());
    return true;
  }

  double residualNorm() const { return std::abs(rightSide_.back()); }

  Numbers solution() const {
    Numbers y(rightSide_.begin(), rightSide_.end() - 1);
    for (std::size_t j = y.size(); j-- > 0;) {
      y[j] /= columns_[j][j];
      for (std::size_t i = 0; i < j; ++i) y[i] -= columns_[j][i] * y[j];
    }
    return y;
  }

 private:
  using Rotation = std::pair<Number, double>;

  static void rotate(const Rotation& rotation, Number& upper, Number& lower) {
    const auto& [cosine, sine] = rotation;
    const Number before = upper;
    upper = std::conj(cosine) * before + sine * lower;
    lower = cosine * lower - sine * before;
  }

  std::vector<Numbers> columns_;
  std::vector<Rotation> rotations_;
  Numbers rightSide_;
};

}  // namespace

bool runComplexGmres(const Context& context, RoundMonitor& monitor, const Operator& A,
                     const Operator& preconditioner, const MultiVector& residual, MultiVector& step) {
  ComplexBasis basis(context, residual.getMap(), std::size_t{1} + std::max(monitor.goal().limit, 0));
  LeastSquares problem(basis.append(residual));
  MultiVector w(residual.getMap(), 1, false);
  bool isIndependent = true;
  for (monitor.observe(problem.residualNorm()); isIndependent && !monitor.isOver();
       monitor.observe(problem.residualNorm())) {
    basis.copyLast(w);
    preconditioner.apply(w, step);
    A.apply(step, w);
    const Numbers column = basis.orthogonalise(w);
    isIndependent = problem.append(column, basis.append(w));
  }
  w.putScalar(0);
  basis.addTo(problem.solution(), w);
  preconditioner.apply(w, step);
  return isIndependent;
}

}  // namespace KForm::Details
