#pragma once

#include "distributed/KForm_System.hpp"

namespace KForm::Details {

/// The rows of a matrix that fix their unknown by themselves. Solving them first lets CG take columns that
/// are not cleared, and keeps a penalty's huge residual from hiding that of the other rows.
class FixedRows {
 public:
  /// The matrix must outlive this.
  explicit FixedRows(const CrsMatrix& A);

  struct Norms {
    double before;  ///< Of the whole residual, before x was changed.
    double whole;
    double free;
  };

  /// Solves the fixed rows in x, unless their residual is at most `negligible`. Leaves the residual of the
  /// other rows in r, and zero in the fixed ones.
  Norms residual(const MultiVector& b, MultiVector& x, MultiVector& r, double negligible) const;

  /// What rounding alone may leave of the free rows' residual: a generous multiple of epsilon times |A| |x|.
  double roundingFloor(const MultiVector& x) const;

 private:
  const CrsMatrix& A_;
  System system_;
  Tpetra::Vector<> weights_;  // The inverse diagonal in the fixed rows, and zero elsewhere.
};

}  // namespace KForm::Details
