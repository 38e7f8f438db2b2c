#pragma once

#include <functional>

#include "linalg/KForm_VectorBlock.hpp"
#include "solvers/recycling/KForm_SmallAlgebra.hpp"

namespace KForm::Details {

/// A bounded list V of distributed vectors, real or complex. A complex one is a vector of a real form. All
/// ranks make the same calls.
class Basis {
 public:
  Basis(const Context& context, const MapPtr& map, bool isComplex, int capacity)
      : room_(context, map, 0), parts_(isComplex ? 2 : 1), capacity_(capacity) {}

  int size() const { return size_; }
  bool hasRoom() const { return size_ < capacity_; }
  Array<const double> operator[](int j) const { return room_[j]; }

  /// Appends factor * vector.
  void append(double factor, const Array<const double>& vector);

  void scale(int j, double factor);

  /// Drops the first `count` vectors.
  void dropOldest(int count);

  /// V^H w_j for each j below `count`, where write(j, w) sets w = w_j, in rising order. A few of them share
  /// each pass over V.
  CoefficientColumns adjointTimes(int count,
                                  const std::function<void(int, const Array<double>&)>& write) const;

  /// x = V y.
  void combine(const Coefficients& y, const Array<double>& x) const;

  /// V = V Q, for a Q whose column j is zero above row j. That lets it work in place.
  void transform(const CoefficientColumns& Q);

 private:
  /// The vectors from `from` on, times those rows of `count` columns of C. They are the first of the result.
  VectorBlock combinations(int from, const Coefficients* C, int count) const;

  VectorBlock room_;
  int parts_;
  int capacity_;
  int size_ = 0;
};

}  // namespace KForm::Details
