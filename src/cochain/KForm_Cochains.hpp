#pragma once

// The cochain complex behind a matrix: its derivatives, and where the matrix's unknowns sit in it.

#include <map>
#include <optional>

#include "linalg/KForm_FieldKernels.hpp"
#include "linalg/KForm_Matrix.hpp"

namespace KForm::Details {

struct Cochains {
  int degree = 0;                    ///< The matrix acts on forms of this degree.
  std::vector<Matrix> derivatives;   ///< D[k] maps k-forms to (k+1)-forms, and stores no zeros.
  std::optional<Field> coordinates;  ///< Of the nodes.
  std::optional<Field> nullspace;    ///< Near-null-space vectors, on the matrix's unknowns.
  /// Whether `derivatives` are the user's, transposed and in reverse order. See reversed().
  bool isReversed = false;
  /// The mass matrices by degree, or empty. With k = degree, A = D_k^T M_{k+1} D_k, plus M_k if it is
  /// present.
  std::map<int, Matrix> masses = {};
  /// The user's interpolation of nodal vector fields: edges by nodes, with a lane for each axis. Set only if
  /// it must be used as given, because no lowest-order space could be recovered from it. For faces it holds
  /// the potential lanes too, and is also set on a periodic mesh, which has no coordinates.
  std::optional<Matrix> interpolation = {};
};

using CochainsPtr = std::shared_ptr<const Cochains>;

}  // namespace KForm::Details
