#pragma once

// A complex matrix K + iB as the real one [K, -B; B, K], with the two parts of unknown j at 2 j and 2 j + 1.

#include "linalg/KForm_System.hpp"

namespace KForm::Details {

/// K + iB on the indices j, as an operator on the vectors of the real form. It reads half as many entries as
/// that.
class PairedMatrix : public Operator {
 public:
  /// An error unless A is a real form.
  explicit PairedMatrix(const System& A);

  /// Both number their columns alike.
  const Matrix& real() const { return real_; }
  const Matrix& imaginary() const { return imaginary_; }
  /// The user's indices j.
  const MapPtr& cells() const { return cells_; }

  MapPtr getDomainMap() const override { return unknowns_; }
  MapPtr getRangeMap() const override { return unknowns_; }
  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode, Scalar alpha,
             Scalar beta) const override;

 private:
  MapPtr unknowns_;
  MapPtr cells_;
  Matrix real_;
  Matrix imaginary_;
  mutable Array<double> work_;
};

struct RealForm {
  std::shared_ptr<const PairedMatrix> matrix;
  MapPtr unknowns;
  /// B times the sign if that is semi-definite, as for losses. An absorbing layer makes it indefinite, and
  /// then this is zero.
  Matrix losses;
  double sign = 1;  ///< Of B's trace.

  /// Copies the real parts of a vector to the first of two columns, and its imaginary parts, times the sign,
  /// to the second.
  void split(const Array<const double>& vector, MultiVector& parts) const;

  /// The way back. It spoils the parts.
  void join(MultiVector& parts, const Array<double>& vector) const;
};

/// The form, and the real system that stands for it in a preconditioner: K plus the losses, on the indices j.
/// Where an absorbing layer or a high frequency makes its diagonal negative, the row is made dominant.
std::pair<RealForm, SystemPtr> splitRealForm(const System& A);

}  // namespace KForm::Details
