#pragma once

// Complex matrices, in the layout of KForm_Lanes.hpp. Such a matrix can be applied and smoothed. For all else
// it is taken apart into real ones. Every function is called on all ranks.

#include <complex>

#include "linalg/KForm_System.hpp"

namespace KForm::Details {

struct ComplexTerm {
  std::complex<double> factor;
  Matrix matrix;  ///< Real or complex.
};

/// The sum of the terms. It shares the first one's pattern, if that holds the others.
Matrix complexSum(const std::vector<ComplexTerm>& terms);

/// Copies of the values, on Z's pattern.
Matrix realPart(const Matrix& Z);
Matrix imaginaryPart(const Matrix& Z);

/// P^T Z P for a real P.
Matrix complexGalerkinProduct(const Matrix& P, const Matrix& Z);

/// Z as a System, on the given map or on its own. Its diagonal is complex.
SystemPtr complexSystem(const Matrix& Z, const MapPtr& unknowns = {});

/// The real part of D^-1/2 Z D^-1/2, with Z's diagonal D.
System realPartOfScaled(const System& Z);

}  // namespace KForm::Details
