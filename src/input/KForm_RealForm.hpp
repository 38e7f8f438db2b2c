#pragma once

// The *real form* of a complex matrix K + iB is [K, -B; B, K], interleaved: the real and the imaginary part
// of unknown j have the indices 2 j and 2 j + 1.

#include "linalg/KForm_ComplexMatrix.hpp"

namespace KForm::Details {

/// The indices j of a real form's map. `name` is the matrix, for the error if there are no such pairs.
MapPtr halvedMap(const Map& unknowns, const std::string& name);

/// Stores K + iB on the indices j, in 20 bytes for each entry where the real form takes 48, and applies it to
/// vectors of the real form.
class PairedMatrix : public Operator {
 public:
  /// Throws unless A is a real form.
  explicit PairedMatrix(const System& A);

  /// In the layout of KForm_Lanes.hpp.
  const Matrix& complex() const { return complex_; }
  /// Copies of K and B, on one pattern.
  Matrix real() const { return realPart(complex_); }
  Matrix imaginary() const { return imaginaryPart(complex_); }
  /// A copy of the diagonal's real parts (0) or imaginary parts (1).
  Array<double> diagonalPart(int part) const;
  /// The user's indices j.
  const MapPtr& cells() const { return cells_; }
  /// 1 for each index j whose row sets its unknown by itself, as PenaltyRows::fixed, and 0 for the others.
  const Array<double>& fixedRows() const { return isFixed_; }

  MapPtr getDomainMap() const override { return unknowns_; }
  MapPtr getRangeMap() const override { return unknowns_; }
  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode, Scalar alpha,
             Scalar beta) const override;

 private:
  MapPtr unknowns_;
  MapPtr cells_;
  Matrix complex_;
  Array<double> diagonal_;
  Array<double> isFixed_;
};

enum class ComplexSymmetry { Symmetric, Hermitian, None };

/// By a random probe of the free rows and columns. A real symmetric matrix counts as Symmetric.
ComplexSymmetry symmetryOf(const PairedMatrix& A);

struct RealForm {
  /// A solver frees this in its Input, after the set-up.
  std::shared_ptr<const PairedMatrix> matrix;
  MapPtr unknowns;
  double sign = 1;  ///< The sign of B's trace in the free rows.
  bool hasIndefiniteLosses = false;

  /// sign * B if that appears positive semi-definite, as it is for losses. Otherwise zero, as for an
  /// absorbing layer, which makes B indefinite. The fixed rows and their columns do not count.
  Matrix lossesOf(const PairedMatrix& A) const;

  /// Copies a vector of the real form to two columns: its real parts, and `sign` times its imaginary parts.
  void split(const Array<const double>& vector, MultiVector& parts) const;

  /// The inverse of split. It may overwrite `parts`.
  void join(MultiVector& parts, const Array<double>& vector) const;
};

/// A's RealForm, and the real system for which the preconditioner is built: K + losses, on the indices j.
/// Where an absorbing layer or a high frequency makes a diagonal entry negative, that entry becomes the sum
/// of its row's magnitudes.
std::pair<RealForm, SystemPtr> splitRealForm(const System& A);
std::pair<RealForm, SystemPtr> splitRealForm(const std::shared_ptr<const PairedMatrix>& matrix);

}  // namespace KForm::Details
