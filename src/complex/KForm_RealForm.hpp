#pragma once

// A complex matrix K + iB as the real one [K, -B; B, K], with the two parts of unknown j at 2 j and 2 j + 1.

#include <array>

#include "distributed/KForm_System.hpp"

namespace KForm::Details {

struct RealForm {
  MapPtr unknowns;
  Matrix imaginary;                  ///< The symmetric part of B, times its sign.
  double sign = 1;                   ///< Of B's trace.
  std::array<Array<int>, 2> places;  ///< Of the real and the imaginary parts among a rank's unknowns.

  /// Copies the real parts of a vector to the first of two columns, and its imaginary parts, times the sign,
  /// to the second.
  void split(const Array<const double>& vector, MultiVector& parts) const;

  /// The way back. It spoils the parts.
  void join(MultiVector& parts, const Array<double>& vector) const;
};

/// The form, and the system K + |B| on the indices j.
std::pair<RealForm, SystemPtr> splitRealForm(const System& A);

}  // namespace KForm::Details
