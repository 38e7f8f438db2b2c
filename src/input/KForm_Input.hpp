#pragma once

#include "input/KForm_HighOrder.hpp"
#include "input/KForm_RealForm.hpp"
#include "input/KForm_UserData.hpp"

namespace KForm::Details {

/// All that the user gives, checked and in KForm's own numbering.
struct Input {
  SystemPtr
      system;  ///< What the hierarchy is built for: symmetric, real, and with its constrained rows apart.
  SystemPtr lowest;      ///< The same system, unless that is of high order.
  CochainsPtr cochains;  ///< Of the lowest order.
  std::optional<HighOrder> highOrder = {};
  std::optional<RealForm> realForm = {};
  bool isSymmetric = true;
  std::vector<std::string> notes = {};
  SystemPtr given = {};    ///< The user's matrix as it is.
  bool isAsGiven = false;  ///< See CheckedMatrix.
  bool isStandIn = false;  ///< Whether `system` may have null vectors that `given` lacks.
};

/// The first half of checkedInput, which reads the matrix alone.
Input checkedSystem(const CrsMatrixPtr& A, const UserData& data);

/// The second half. The mass matrices are only read if they are wanted.
Input withCochains(Input input, const UserData& data, bool wantsMasses);

Input checkedInput(const CrsMatrixPtr& A, const UserData& data, bool wantsMasses = false);

/// The input for another matrix on the same unknowns and cochains, to study its null space. The matrix may be
/// unsymmetric or indefinite. Its `system` is a symmetric stand-in, in which a small negative mass counts as
/// none.
Input withMatrix(Input input, const SystemPtr& A);

/// The derivative onto the unknowns of `system`, if there is one. At a high order that is the user's
/// gradient, and failing that the derivative of the lowest order, embedded.
std::optional<Matrix> derivativeOnto(const Input& input);

/// An error unless the operator is a matrix.
CrsMatrixPtr matrixOf(const Teuchos::RCP<const Operator>& A);

}  // namespace KForm::Details
