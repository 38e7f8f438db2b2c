#pragma once

// The cochain complex behind a matrix: its derivatives, and where the matrix's unknowns sit in it.

#include <map>
#include <optional>

#include "linalg/KForm_FieldKernels.hpp"
#include "linalg/KForm_Matrix.hpp"

namespace KForm::Details {

/// A matrix that was made by interpolation holds rounding where it means zeros, up to this share of a row's
/// largest entry.
inline constexpr double interpolationRounding = 1e-10;

struct Cochains {
  int degree = 0;                    ///< The matrix acts on forms of this degree.
  std::vector<Matrix> derivatives;   ///< D[k] maps k-forms to (k+1)-forms, and stores no zeros.
  std::optional<Field> coordinates;  ///< Of the nodes.
  std::optional<Field> nullspace;    ///< A basis of forms of the matrix's degree.
  bool isReversed =
      false;  ///< Whether these are the user's derivatives transposed, from the last to the first.
  /// By their degree, or empty. A is D_k^T M_{k+1} D_k, plus M_k if that is there.
  std::map<int, Matrix> masses = {};
  /// Edges by nodes, with a lane for each axis, if the user's interpolation of nodal vectors has to serve.
  std::optional<Matrix> interpolation = {};
};

using CochainsPtr = std::shared_ptr<const Cochains>;

}  // namespace KForm::Details
