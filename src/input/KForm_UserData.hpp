#pragma once

// From the objects that a user gives to a checked cochain complex.

#include "cochain/KForm_Cochains.hpp"
#include "linalg/KForm_System.hpp"

namespace KForm::Details {

/// What the user gives beside the matrix.
struct UserData {
  std::vector<CrsMatrixPtr> derivatives;  ///< D0, D1, ..., without gaps.
  Teuchos::RCP<const MultiVector> coordinates;
  Teuchos::RCP<const MultiVector> nullspace;
  std::optional<int> degree;
  std::optional<bool> isReversed = {};      ///< If empty, needsReversal decides.
  std::map<int, CrsMatrixPtr> masses = {};  ///< By their degree.
  Teuchos::RCP<const MultiVector> orders = {};
  CrsMatrixPtr embedding = {};
  CrsMatrixPtr highOrderGradient = {};
  CrsMatrixPtr interpolation = {};
  CrsMatrixPtr faceInterpolation = {};
  CrsMatrixPtr waveMass = {};
  bool isSymmetric = true;
  bool isRealForm = false;
  bool hasBlochPhases = false;  ///< Whether the interpolation comes from withBlochPhases.
  bool checksDerivatives = true;
  std::vector<std::string> unused = {};  ///< The names of inputs that no method reads.

  bool hasHighOrderInputs() const {
    return !orders.is_null() || !embedding.is_null() || !highOrderGradient.is_null() ||
           !interpolation.is_null();
  }
};

/// Checks the user's data against A, and moves it to A's distribution. If A looks like D D^T, the result is
/// the reversed complex.
Cochains cochainsOf(const System& A, const UserData& data);

/// The user's mass matrices, for A = D_k^T M_{k+1} D_k + M_k, where M_k is optional. Empty if D_k or M_{k+1}
/// is missing, or the complex is reversed. Throws if the identity does not hold.
std::map<int, Matrix> massesOf(const System& A, const UserData& data, const Cochains& cochains);

/// A copy of the vectors, distributed as `space`. Throws if their rows do not fit it, or a value is not
/// finite. `name` and `cells` are for errors.
Field checkedField(const MultiVector& vectors, const Space& space, const std::string& name,
                   const std::string& cells);

/// "nodes", "edges", and so on.
std::string cellName(std::size_t k);

}  // namespace KForm::Details
