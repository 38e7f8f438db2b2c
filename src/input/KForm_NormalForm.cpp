#include "input/KForm_NormalForm.hpp"

#include "input/KForm_ProbeKernels.hpp"
#include "input/KForm_RowScales.hpp"

namespace KForm::Details {
namespace {

NormalForm complexForm(const SystemPtr& A, const std::shared_ptr<const PairedMatrix>& parts,
                       const std::optional<RowFactors>& factors) {
  const auto [form, system] = splitRealForm(parts);
  return {factors, A, form, surveyed(system)};
}

NormalForm withoutPhases(const SystemPtr& A, bool isRealForm) {
  if (!isRealForm) return formWith(A, false, signsOf(*A));
  const auto parts = std::make_shared<const PairedMatrix>(*A);
  const auto phases = phasesOf(*A, *parts);
  return phases ? formWith(A, true, phases) : complexForm(A, parts, std::nullopt);
}

/// A real matrix with the row scales of the form's matrix, and without its fixed rows' couplings.
Matrix scaledAlike(const NormalForm& form) {
  if (!form.realForm) return form.real.decoupled();
  const PairedMatrix& parts = *form.realForm->matrix;
  const Matrix sum = add(parts.real(), scaled(parts.imaginary(), form.realForm->sign));
  return sum.with(Kernels::decoupled(sum.local, sum.columns->extended(parts.fixedRows(), 1)));
}

}  // namespace

NormalForm formWith(const SystemPtr& A, bool isRealForm, const std::optional<RowFactors>& factors) {
  const SystemPtr matrix = factors ? factors->times(*A) : A;
  if (isRealForm) return complexForm(matrix, std::make_shared<const PairedMatrix>(*matrix), factors);
  return {factors, matrix, std::nullopt, surveyed(matrix)};
}

NormalForm normalFormOf(const SystemPtr& A, bool isRealForm) {
  NormalForm turned = withoutPhases(A, isRealForm);
  if (turned.real.isSymmetric()) return turned;
  const auto scales = symmetrisingScales(scaledAlike(turned));
  if (!scales) return turned;
  const RowFactors factors = RowFactors::ofScales(*A, *scales, isRealForm ? 2 : 1);
  if (factors.keepsNorms()) return turned;
  NormalForm balanced = formWith(A, isRealForm, turned.factors ? factors.after(*turned.factors) : factors);
  return balanced.real.isSymmetric() ? balanced : turned;
}

}  // namespace KForm::Details
