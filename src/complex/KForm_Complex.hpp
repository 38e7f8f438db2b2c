#pragma once

// The cochain complex behind a matrix: its derivatives, and where the matrix's unknowns sit in it.

#include <map>
#include <optional>

#include "distributed/KForm_System.hpp"

namespace KForm::Details {

/// A matrix that was made by interpolation holds rounding where it means zeros, up to this share of a row's
/// largest entry.
inline constexpr double interpolationRounding = 1e-10;

/// What the user gives beside the matrix.
struct UserData {
  std::vector<CrsMatrixPtr> derivatives;  ///< D0, D1, ..., without gaps.
  Teuchos::RCP<const MultiVector> coordinates;
  Teuchos::RCP<const MultiVector> nullspace;
  std::optional<int> degree;
  std::optional<bool> isReversed = {};      ///< Empty to let the matrix tell.
  std::map<int, CrsMatrixPtr> masses = {};  ///< By their degree.
  Teuchos::RCP<const MultiVector> orders = {};
  CrsMatrixPtr embedding = {};
  CrsMatrixPtr highOrderGradient = {};
  bool isSymmetric = true;
  bool isRealForm = false;
  bool checksDerivatives = true;
  std::vector<std::string> unused = {};  ///< The names of inputs that no method reads.
};

struct Complex {
  int degree = 0;                    ///< The matrix acts on forms of this degree.
  std::vector<Matrix> derivatives;   ///< D[k] maps k-forms to (k+1)-forms, and stores no zeros.
  std::optional<Field> coordinates;  ///< Of the nodes.
  std::optional<Field> nullspace;    ///< A basis of forms of the matrix's degree.
  bool isReversed =
      false;  ///< Whether these are the user's derivatives transposed, from the last to the first.
  /// By their degree, or empty. A is D_k^T M_{k+1} D_k, plus M_k if that is there.
  std::map<int, Matrix> masses = {};
};

using ComplexPtr = std::shared_ptr<const Complex>;

/// Checks the user's data against the matrix, and moves it to the ranks that the matrix is on. For a matrix
/// like D D^T, the complex is the reversed one.
Complex complexOf(const System& A, const UserData& data);

/// The user's mass matrices for a complex of A, if they are enough to factorise A. An error if they do not
/// give A.
std::map<int, Matrix> massesOf(const System& A, const UserData& data, const Complex& complex);

/// A copy of the vectors on a space of cells, whose name is for errors.
Field checkedField(const MultiVector& vectors, const Space& space, const std::string& name,
                   const std::string& cells);

/// "nodes", "edges", and so on.
std::string cellName(std::size_t k);

}  // namespace KForm::Details
