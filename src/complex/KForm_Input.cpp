#include "complex/KForm_Input.hpp"

#include "base/KForm_Text.hpp"
#include "base/KForm_Timer.hpp"
#include "complex/KForm_Checks.hpp"

namespace KForm::Details {

Input checkedInput(const CrsMatrixPtr& A, const UserData& data, bool wantsMasses) {
  const Timer timer("checking the input");
  Input input;
  input.system = checkedSystem(A);
  const auto reduction = orderReductionOf(*input.system, data);
  input.lowest = reduction ? reduction->lowest : input.system;
  Complex complex = complexOf(*input.lowest, data);
  if (wantsMasses && !reduction) complex.masses = massesOf(*input.system, data, complex);
  for (const auto& mass : data.masses) {
    if (complex.masses.count(mass.first) == 0) input.notes.push_back(text("M", mass.first, " is unused."));
  }
  input.complex = std::make_shared<Complex>(std::move(complex));
  if (reduction) {
    input.highOrder = reduction->space;
    input.highOrder->complex = input.complex;
  }
  return input;
}

}  // namespace KForm::Details
