#pragma once

// A few distributed vectors, and their products with small dense matrices and with sparse ones. Every
// function that takes a product or a sum over the rows is called on all ranks.

#include <Teuchos_SerialDenseMatrix.hpp>

#include "linalg/KForm_FieldKernels.hpp"
#include "linalg/KForm_Matrix.hpp"

namespace KForm::Details {

/// The same on all ranks.
using SmallMatrix = Teuchos::SerialDenseMatrix<int, double>;

/// Vectors that are stored one after another. There may be none. A copy shares the values.
class VectorBlock {
 public:
  /// The values are not initialised.
  VectorBlock(Context context, MapPtr map, int count);

  /// So many new vectors on the same map, not initialised.
  VectorBlock another(int count) const { return {context_, map_, count}; }

  /// A view of `count` vectors from the given one on.
  VectorBlock part(int first, int count) const;

  /// Copies the values of a block of the same size.
  void assign(const VectorBlock& other) const;
  VectorBlock copy() const;

  const Context& context() const { return context_; }
  const Map& map() const { return *map_; }
  int count() const { return count_; }
  Array<double> operator[](int j) const { return slice(values_, rows_ * j, rows_ * (j + 1)); }
  WritableColumns columns() const { return WritableColumns(values_.data(), rows_, count_); }

 private:
  Context context_;
  MapPtr map_;
  std::size_t rows_;
  int count_;
  Array<double> values_;
};

/// A copy of A's vectors and then B's.
VectorBlock joined(const VectorBlock& A, const VectorBlock& B);

/// A^T B.
SmallMatrix innerProducts(const VectorBlock& A, const VectorBlock& B);

/// The diagonal of A^T B.
std::vector<double> pairwiseDots(const VectorBlock& A, const VectorBlock& B);

/// Y = alpha A C + beta Y, where Y and A do not overlap. With beta zero, Y is only written.
void combine(double alpha, const VectorBlock& A, const SmallMatrix& C, double beta, const VectorBlock& Y);

/// A C.
VectorBlock combined(const VectorBlock& A, const SmallMatrix& C);

/// Y = alpha A X + beta Y, in one pass over A for every eight vectors. With beta zero, Y is only written.
void applyToBlock(double alpha, const Matrix& A, const VectorBlock& X, double beta, const VectorBlock& Y);

/// A X.
VectorBlock times(const Matrix& A, const VectorBlock& X);

}  // namespace KForm::Details
