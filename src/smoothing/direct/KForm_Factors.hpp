#pragma once

// What KForm asks of a distributed direct solver. The library depends on Trilinos alone, so the build adds an
// implementation from `packages` if it finds one, and then defines KFORM_HAS_FACTORS.

#include <complex>
#include <memory>
#include <vector>

#include "linalg/KForm_Ranks.hpp"

namespace KForm::Details {

/// A rank's entries of one triangle of a complex symmetric matrix, with global indices from 0. The ranks own
/// consecutive ranges of rows.
struct ComplexTriangle {
  int ownRows = 0;
  std::vector<int> rows;
  std::vector<int> columns;
  std::vector<std::complex<double>> values;
};

/// All ranks must make, use and destroy it together.
class Factors {
 public:
  virtual ~Factors() = default;

  /// Overwrites the rank's part of a right side with that of the solution.
  virtual void solve(std::vector<std::complex<double>>& x) = 0;
};

#ifdef KFORM_HAS_FACTORS
inline constexpr bool hasFactors = true;

/// Null on all ranks if the factorisation has failed, as for lack of memory.
std::unique_ptr<Factors> factorsOf(ComplexTriangle matrix, const Comm& comm);
#else
inline constexpr bool hasFactors = false;

inline std::unique_ptr<Factors> factorsOf(const ComplexTriangle& /*matrix*/, const Comm& /*comm*/) {
  return nullptr;
}
#endif

}  // namespace KForm::Details
