#include "solvers/recycling/KForm_Basis.hpp"

#include "linalg/KForm_BlockKernels.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "solvers/krylov/KForm_PairKernels.hpp"

namespace KForm::Details {
namespace {

constexpr int vectorsInPass = 4;

}  // namespace

void Basis::append(double factor, const Array<const double>& vector) {
  // A solver that is used once holds one vector. The room then doubles, until it is near the capacity.
  if (size_ == room_.count()) {
    const VectorBlock old = room_;
    room_ = old.another(4 * size_ > capacity_ ? capacity_ : std::max(2 * size_, 1));
    room_.part(0, size_).assign(old);
  }
  Kernels::setSum(factor, vector, 0, vector, room_[size_++]);
}

void Basis::scale(int j, double factor) { Vectors::scale(room_[j], factor); }

void Basis::dropOldest(int count) {
  size_ -= count;
  if (count > 0) room_.part(0, size_).assign(room_.part(count, size_));
}

CoefficientColumns Basis::adjointTimes(int count,
                                       const std::function<void(int, const Array<double>&)>& write) const {
  const VectorBlock work = room_.another(parts_ * std::min(count, vectorsInPass));
  CoefficientColumns result(count, Coefficients(size_));
  for (int first = 0; first < count; first += vectorsInPass) {
    const int width = std::min(count - first, vectorsInPass);
    for (int j = 0; j < width; ++j) {
      write(first + j, work[j]);
      if (parts_ == 1) continue;
      // The imaginary part of v^H w is the real inner product of v and -i w.
      Kernels::setZero(work[width + j]);
      Kernels::addCombination({{0, -1}}, {work[j]}, work[width + j]);
    }
    const SmallMatrix sums = innerProducts(room_.part(0, size_), work.part(0, parts_ * width));
    for (int j = 0; j < width; ++j) {
      for (int i = 0; i < size_; ++i)
        result[first + j][i] = {sums(i, j), parts_ == 1 ? 0 : sums(i, width + j)};
    }
  }
  return result;
}

VectorBlock Basis::combinations(int from, const Coefficients* C, int count) const {
  SmallMatrix parts(size_ - from, parts_ * count);
  for (int j = 0; j < count; ++j) {
    for (int i = from; i < size_; ++i) {
      parts(i - from, j) = C[j][i].real();
      if (parts_ == 2) parts(i - from, count + j) = C[j][i].imag();
    }
  }
  VectorBlock result = combined(room_.part(from, size_ - from), parts);
  for (int j = 0; parts_ == 2 && j < count; ++j)
    Kernels::addCombination({{0, 1}}, {result[count + j]}, result[j]);
  return result;
}

void Basis::combine(const Coefficients& y, const Array<double>& x) const {
  Kernels::copy(combinations(0, &y, 1)[0], x);
}

void Basis::transform(const CoefficientColumns& Q) {
  const int count = static_cast<int>(Q.size());
  for (int first = 0; first < count; first += vectorsInPass) {
    const int width = std::min(count - first, vectorsInPass);
    room_.part(first, width).assign(combinations(first, &Q[first], width));
  }
  size_ = count;
}

}  // namespace KForm::Details
