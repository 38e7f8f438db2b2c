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
  std::optional<bool> isReversed = {};      ///< Empty to let the matrix tell.
  std::map<int, CrsMatrixPtr> masses = {};  ///< By their degree.
  Teuchos::RCP<const MultiVector> orders = {};
  CrsMatrixPtr embedding = {};
  CrsMatrixPtr highOrderGradient = {};
  CrsMatrixPtr interpolation = {};
  bool isSymmetric = true;
  bool isRealForm = false;
  bool checksDerivatives = true;
  std::vector<std::string> unused = {};  ///< The names of inputs that no method reads.
};

/// Checks the user's data against the matrix, and moves it to the ranks that the matrix is on. For a matrix
/// like D D^T, the complex is the reversed one.
Cochains cochainsOf(const System& A, const UserData& data);

/// The user's mass matrices for a complex of A, if they are enough to factorise A. An error if they do not
/// give A.
std::map<int, Matrix> massesOf(const System& A, const UserData& data, const Cochains& cochains);

/// A copy of the vectors on a space of cells, whose name is for errors.
Field checkedField(const MultiVector& vectors, const Space& space, const std::string& name,
                   const std::string& cells);

/// "nodes", "edges", and so on.
std::string cellName(std::size_t k);

}  // namespace KForm::Details
