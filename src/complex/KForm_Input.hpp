#pragma once

#include "complex/KForm_HighOrder.hpp"

namespace KForm::Details {

/// All that the user gives, checked and in KForm's own numbering.
struct Input {
  SystemPtr system;
  SystemPtr lowest;    ///< The same system, unless that is of high order.
  ComplexPtr complex;  ///< Of the lowest order.
  std::optional<HighOrder> highOrder;
  std::vector<std::string> notes;
};

/// The mass matrices are only read if they are wanted.
Input checkedInput(const CrsMatrixPtr& A, const UserData& data, bool wantsMasses = false);

}  // namespace KForm::Details
