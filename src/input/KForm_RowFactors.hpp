#pragma once

// Codes multiply their equations by factors that change no solution: the whole system by -1 or by a complex
// phase, and each row by a scale of its own. The diagonal matrix F of RowFactors undoes those, so that F A is
// symmetric and has a positive stiffness, as the methods expect.

#include <optional>

#include "input/KForm_RealForm.hpp"
#include "linalg/KForm_Application.hpp"

namespace KForm::Details {

/// A diagonal matrix F, real or in the real form.
class RowFactors {
 public:
  /// Factors of modulus 1. `imaginary` is read only for a real form, whose width is 2.
  static RowFactors ofPhases(const System& A, const Array<double>& real, const Array<double>& imaginary,
                             int width);
  /// Positive factors, the least of which is 1.
  static RowFactors ofScales(const System& A, const Array<double>& scales, int width);

  /// The product of the two.
  RowFactors after(const RowFactors& first) const;

  /// The largest modulus over the least.
  double spread() const { return spread_; }
  /// Whether |F r| = |r|, so that F A x = F b has the residuals of A x = b.
  bool keepsNorms() const { return spread_ == 1; }

  /// F A, which owns its entries.
  SystemPtr times(const System& A) const;
  /// F B and F^-1 B.
  MultiVector times(const MultiVector& B) const { return product(forward_, B); }
  MultiVector inverseTimes(const MultiVector& B) const { return product(inverse_, B); }

  /// M F, which preconditions A if M preconditions F A.
  OperatorPtr before(const OperatorPtr& M) const;
  /// F M, which is the transpose of M F if M is symmetric and F is real.
  OperatorPtr behind(const OperatorPtr& M) const;

 private:
  RowFactors(Matrix forward, Matrix inverse, double spread)
      : forward_(std::move(forward)), inverse_(std::move(inverse)), spread_(spread) {}

  static MultiVector product(const Matrix& F, const MultiVector& B);

  Matrix forward_;
  Matrix inverse_;
  double spread_;
};

/// The signs that make the diagonal of a real A positive, if that is negative in all free rows.
std::optional<RowFactors> signsOf(const System& A);

/// The phases that make the stiffness of a complex A real and positive, and its fixed rows too. Empty if the
/// stiffness is so already, and no free row is coupled to a fixed one whose diagonal entry is not real.
///
/// The stiffness dominates the entries beside the diagonal, so their common axis gives its phase. That is
/// rounded to a power of i, unless it differs from one by more than the mass can explain.
std::optional<RowFactors> phasesOf(const System& A, const PairedMatrix& parts);

}  // namespace KForm::Details
