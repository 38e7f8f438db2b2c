#include "input/KForm_Input.hpp"

#include "base/KForm_Text.hpp"
#include "base/KForm_Timer.hpp"
#include "input/KForm_Checks.hpp"
#include "input/KForm_RealFormKernels.hpp"
#include "input/high_order/KForm_Interpolation.hpp"
#include "precision/KForm_CoarseSystem.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details {
namespace {

Input withDerivatives(Input input, const UserData& data, bool wantsMasses) {
  const auto reduction = orderReductionOf(*input.system, data);
  input.lowest = reduction ? reduction->lowest : input.system;
  Cochains cochains = cochainsOf(*input.lowest, data);
  if (wantsMasses && !reduction) cochains.masses = massesOf(*input.system, data, cochains);
  if (!data.interpolation.is_null() &&
      (reduction || !addGeometryOfInterpolation(*input.system, data, cochains)))
    input.notes.emplace_back("Interpolation is unused.");
  input.cochains = std::make_shared<Cochains>(std::move(cochains));
  if (reduction) {
    input.highOrder = reduction->space;
    input.highOrder->cochains = input.cochains;
    input.highOrder->gradient = highOrderGradientOf(*input.system, data, *input.cochains);
  } else if (!data.highOrderGradient.is_null()) {
    input.notes.emplace_back("High-order gradient is unused, since A is of the lowest order.");
  }
  return input;
}

}  // namespace

Input checkedSystem(const Context& context, const CrsMatrixPtr& A, const UserData& data) {
  Input input;
  input.system = input.given = squareSystem(context, A);
  if (data.isRealForm) std::tie(input.realForm, input.system) = splitRealForm(*input.system);
  const CheckedMatrix checked = checkedMatrix(input.system, data.isSymmetric && !data.isRealForm);
  input.system = std::make_shared<System>(checked.system->sortedForTpetra());
  input.isSymmetric = checked.wasSymmetric;
  input.notes = checked.notes;
  input.isAsGiven = checked.isAsGiven && !data.isRealForm;
  return input;
}

Input withCochains(Input input, const UserData& data, bool wantsMasses) {
  input =
      needsInterpolation(data) ? withInterpolation(input, data) : withDerivatives(input, data, wantsMasses);
  for (const auto& mass : data.masses) {
    if (input.cochains->masses.count(mass.first) == 0)
      input.notes.push_back(text("M", mass.first, " is unused."));
  }
  for (const auto& name : data.unused) input.notes.push_back(name + " is unused.");
  if (input.cochains->degree == 0) input.system = withNodalRounding(*input.system);
  return input;
}

Input checkedInput(const Context& context, const CrsMatrixPtr& A, const UserData& data, bool wantsMasses) {
  const Timer timer(context, "checking the input");
  return withCochains(checkedSystem(context, A, data), data, wantsMasses);
}

Input withMatrix(Input input, const SystemPtr& A) {
  input.given = A;
  input.isStandIn = true;
  if (input.realForm) {
    std::tie(input.realForm, input.system) = splitRealForm(*A);
  } else {
    const Matrix copy = scaled(A->matrix(), 1);
    Kernels::makeNegativeRowsDominant(copy.local);
    input.system = std::make_shared<System>(copy, A->unknowns());
  }
  input.system = std::make_shared<System>(checkedMatrix(input.system, false).system->sortedForTpetra());
  if (input.cochains->degree == 0) input.system = withNodalRounding(*input.system);
  return input;
}

std::optional<Matrix> derivativeOnto(const Input& input) {
  const Cochains& cochains = *input.cochains;
  if (cochains.degree == 0) return std::nullopt;
  const Matrix& D = cochains.derivatives[cochains.degree - 1];
  if (!input.highOrder) return D;
  if (input.highOrder->gradient) return input.highOrder->gradient;
  return withoutZeros(multiply(input.highOrder->embedding, D), importedRounding);
}

CrsMatrixPtr matrixOf(const Teuchos::RCP<const Operator>& A) {
  auto matrix = Teuchos::rcp_dynamic_cast<const CrsMatrix>(A);
  if (matrix.is_null())
    fail({A.is_null() ? Code::Missing : Code::Usage, "A"},
         "A is null or not a Tpetra::CrsMatrix. KForm needs the entries: give it the assembled matrix.");
  return matrix;
}

Input inputBelow(const Cochains& cochains, const SystemPtr& potentials) {
  Cochains below{cochains.degree - 1, cochains.derivatives, cochains.coordinates, {}, cochains.isReversed};
  below.derivatives.resize(cochains.degree);
  if (below.degree == 0) below = {};
  return {potentials, potentials, std::make_shared<Cochains>(below)};
}

}  // namespace KForm::Details
