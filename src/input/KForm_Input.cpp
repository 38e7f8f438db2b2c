#include "input/KForm_Input.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>

#include "base/KForm_Text.hpp"
#include "base/KForm_Timer.hpp"
#include "cochain/KForm_Potentials.hpp"
#include "input/KForm_Checks.hpp"
#include "input/KForm_NormalForm.hpp"
#include "input/KForm_RealFormKernels.hpp"
#include "input/high_order/KForm_Interpolation.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Vectors.hpp"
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

/// Whether the inputs describe a space, but none that has as many unknowns as A.
bool hasFurtherUnknowns(const System& A, const UserData& data) {
  const long long rows = globalSize(*A.unknowns());
  const auto counts = [&](const CrsMatrixPtr& D) {
    return !D->isFillComplete() || globalSize(*D->getRangeMap()) == rows ||
           globalSize(*D->getDomainMap()) == rows;
  };
  return !data.derivatives.empty() && !data.hasHighOrderInputs() &&
         std::none_of(data.derivatives.begin(), data.derivatives.end(), counts);
}

/// Sets the members that come from the matrix. `real` is the form's real system, or a stand-in for it.
void takeMatrix(Input& input, const SystemPtr& original, const NormalForm& form, const CheckedMatrix& real) {
  input.original = original;
  input.factors = form.factors;
  input.given = form.matrix;
  input.realForm = form.realForm;
  input.skew = real.skew;
  input.isSymmetric = !real.skew && (!form.factors || form.factors->keepsNorms());
  input.wasSingle = wasSinglePrecision(*original);
  input.system = std::make_shared<System>(real.system->sortedForTpetra());
  if (input.wasSingle) input.system = withSingleRounding(*input.system);
}

/// The unknowns whose rows held only rounding in the user's matrix, and are empty in the form's.
long long countEmptied(const System& original, const NormalForm& form) {
  if (!form.real.hasZeros) return 0;
  const auto count = [](const System& A) {
    return totalOverRanks(A.matrix().comm(), Vectors::dot(A.constrained(), A.constrained()));
  };
  return std::llround(count(*form.matrix) - count(original)) / (form.realForm ? 2 : 1);
}

Input inputInForm(const SystemPtr& original, const NormalForm& form, const UserData& data) {
  checkBothTriangles(form.real);
  checkNoSaddlePoint(form.real, hasFurtherUnknowns(*form.real.A, data));
  const CheckedMatrix checked = checkedMatrix(form.real, data.isSymmetric && !data.isRealForm);
  Input input;
  takeMatrix(input, original, form, checked);
  input.notes = checked.notes;
  input.isAsGiven = checked.isAsGiven;
  if (const long long emptied = countEmptied(*original, form); emptied > 0)
    input.notes.push_back(text("A holds only rounding in ", emptied, " of its rows. They count as empty."));
  if (form.factors && !form.factors->keepsNorms())
    input.notes.push_back(text("A is symmetric once its rows are scaled, by factors that span ",
                               std::setprecision(2), form.factors->spread(),
                               ". The preconditioner scales them, so it needs GMRES."));
  return input;
}

}  // namespace

Input checkedSystem(const Context& context, const CrsMatrixPtr& A, const UserData& data) {
  const SystemPtr original = squareSystem(context, A);
  return inputInForm(original, formWith(original, data.isRealForm, std::nullopt, rowWeightsOf(context, data)),
                     data);
}

Input normalisedSystem(const Context& context, const CrsMatrixPtr& A, const UserData& data) {
  const SystemPtr original = squareSystem(context, A);
  return inputInForm(original, normalFormOf(original, data.isRealForm, rowWeightsOf(context, data)), data);
}

Input withCochains(Input input, const UserData& data, bool wantsMasses) {
  input =
      needsInterpolation(data) ? withInterpolation(input, data) : withDerivatives(input, data, wantsMasses);
  input.hasBlochPhases = data.hasBlochPhases;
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

Input withMatrix(Input input, const SystemPtr& original, const std::optional<RowFactors>& factors) {
  const auto weights = [&](const Space& /*unknowns*/) {
    const auto D = derivativeOnto(input);
    return D ? std::vector{Kernels::rowSums(absolute(*D).local)} : std::vector<Array<double>>();
  };
  NormalForm form = formWith(original, input.realForm.has_value(), factors, weights);
  if (!form.realForm) {
    const Matrix copy = scaled(form.matrix->matrix(), 1);
    Kernels::makeNegativeRowsDominant(copy.local);
    form.real = surveyed(std::make_shared<System>(copy, original->unknowns()));
  }
  takeMatrix(input, original, form, checkedMatrix(form.real, false));
  input.isStandIn = true;
  if (!input.highOrder) input.lowest = input.system;
  if (input.cochains->degree == 0) input.system = withNodalRounding(*input.system);
  return input;
}

Matrix lossesOf(const Input& input) {
  const RealForm& form = input.realForm.value();
  return form.matrix ? form.lossesOf(*form.matrix) : form.lossesOf(PairedMatrix(*input.given));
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

Input inputBelow(const Input& input, const SystemPtr& potentials) {
  if (input.highOrder && input.highOrder->potentials) {
    const HighOrder& space = *input.highOrder->potentials;
    const Matrix P = unconstrainedColumns(*potentials, space.embedding);
    return {potentials, coarseSystem(*potentials, P, std::nullopt, P.columns->map()), space.cochains, space};
  }
  const Cochains& cochains = *input.cochains;
  Cochains below{cochains.degree - 1, cochains.derivatives, cochains.coordinates, {}, cochains.isReversed};
  below.derivatives.resize(cochains.degree);
  if (below.degree == 0) below = {};
  return {potentials, potentials, std::make_shared<Cochains>(below)};
}

}  // namespace KForm::Details
