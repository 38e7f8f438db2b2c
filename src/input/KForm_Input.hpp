#pragma once

#include "input/KForm_RowFactors.hpp"
#include "input/KForm_UserData.hpp"
#include "input/high_order/KForm_HighOrder.hpp"

namespace KForm::Details {

/// All that the user gives, checked and in KForm's own numbering.
struct Input {
  /// The hierarchy is built for this: symmetric, real, and with its constrained rows and columns decoupled.
  SystemPtr system;
  SystemPtr lowest;      ///< `system` restricted to the lowest order, or `system` itself.
  CochainsPtr cochains;  ///< Of the lowest order.
  std::optional<HighOrder> highOrder = {};
  std::optional<RealForm> realForm = {};
  bool isSymmetric = true;  ///< Of the user's matrix. It is false too if scaled rows are the only cause.
  std::vector<std::string> notes = {};
  SystemPtr given = {};     ///< The user's matrix, times any `factors`, and with its rounding rows empty.
  bool isAsGiven = false;   ///< See CheckedMatrix.
  bool isStandIn = false;   ///< Whether `system` may have null vectors that `given` lacks.
  SystemPtr original = {};  ///< The user's matrix as it is.
  std::optional<RowFactors> factors = {};
  std::optional<Matrix> skew = {};  ///< What `system` lacks of an unsymmetric matrix; see CheckedMatrix.
  bool hasBlochPhases = false;      ///< Then `system` is the real form itself; see KForm_Bloch.hpp.
  bool wasSingle = false;           ///< Whether the entries were rounded to single precision.
};

/// The first half of checkedInput, which reads the matrix alone.
Input checkedSystem(const Context& context, const CrsMatrixPtr& A, const UserData& data);

/// The same with the matrix's row factors undone. The caller must apply them to its right sides.
Input normalisedSystem(const Context& context, const CrsMatrixPtr& A, const UserData& data);

/// The second half of checkedInput, which adds the cochains and any high order. It reads the mass matrices
/// only if `wantsMasses`.
Input withCochains(Input input, const UserData& data, bool wantsMasses);

Input checkedInput(const Context& context, const CrsMatrixPtr& A, const UserData& data,
                   bool wantsMasses = false);

/// The input for another matrix A on the same unknowns and cochains, to study A's null space. A may be
/// unsymmetric or indefinite. The result's `system` is a symmetric stand-in for A, in which a small negative
/// mass term counts as zero. `original` is A as the user gave it.
Input withMatrix(Input input, const SystemPtr& original, const std::optional<RowFactors>& factors);

/// RealForm::lossesOf the given matrix, which must be complex.
Matrix lossesOf(const Input& input);

/// The derivative onto the unknowns of `system`. Empty for a nodal system. At a high order it is the user's
/// high-order gradient or, without one, the embedding times the lowest-order derivative.
std::optional<Matrix> derivativeOnto(const Input& input);

/// A as a CrsMatrix. Throws if it is null or another kind of operator.
CrsMatrixPtr matrixOf(const Teuchos::RCP<const Operator>& A);

/// The input for a system on the columns of derivativeOnto(input).
Input inputBelow(const Input& input, const SystemPtr& potentials);

}  // namespace KForm::Details
