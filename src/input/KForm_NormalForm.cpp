#include "input/KForm_NormalForm.hpp"

#include "input/KForm_ProbeKernels.hpp"
#include "input/KForm_RowScales.hpp"
#include "linalg/KForm_Vectors.hpp"

namespace KForm::Details {
namespace {

/// A matrix without rounding rows, and its K and B if it is a real form.
struct ClearedMatrix {
  SystemPtr A;
  std::shared_ptr<const PairedMatrix> parts;
};

ClearedMatrix clearedMatrix(const SystemPtr& A, bool isRealForm, const RowWeights& weights) {
  const auto partsOf = [&](const System& whole) {
    return isRealForm ? std::make_shared<const PairedMatrix>(whole) : nullptr;
  };
  const auto parts = partsOf(*A);
  const SystemPtr cleared = withoutRoundingRows(A, parts.get(), weights);
  return {cleared, cleared == A ? parts : partsOf(*cleared)};
}

NormalForm formOfCleared(const ClearedMatrix& matrix, const std::optional<RowFactors>& factors) {
  if (!matrix.parts) return {factors, matrix.A, std::nullopt, surveyed(matrix.A)};
  const auto [form, system] = splitRealForm(matrix.parts);
  return {factors, matrix.A, form, surveyed(system)};
}

/// A with the sign or the phases that it shows undone, and those factors.
std::pair<ClearedMatrix, std::optional<RowFactors>> withoutPhases(const SystemPtr& A, bool isRealForm,
                                                                  const RowWeights& weights) {
  const ClearedMatrix cleared = clearedMatrix(A, isRealForm, weights);
  const auto phases = isRealForm ? phasesOf(*cleared.A, *cleared.parts) : signsOf(*cleared.A);
  return {phases ? clearedMatrix(phases->times(*cleared.A), isRealForm, weights) : cleared, phases};
}

/// A real matrix with the row scales of the form's matrix, and without its fixed rows' couplings.
Matrix scaledAlike(const NormalForm& form) {
  if (!form.realForm) return form.real.decoupled();
  const PairedMatrix& parts = *form.realForm->matrix;
  const Matrix sum = parts.real();
  Vectors::update(form.realForm->sign, parts.imaginary().local.values, 1, sum.local.values);
  return sum.with(Kernels::decoupled(sum.local, sum.columns->extended(parts.fixedRows(), 1)));
}

}  // namespace

NormalForm formWith(const SystemPtr& A, bool isRealForm, const std::optional<RowFactors>& factors,
                    const RowWeights& weights) {
  return formOfCleared(clearedMatrix(factors ? factors->times(*A) : A, isRealForm, weights), factors);
}

NormalForm formToApply(const SystemPtr& A, bool isRealForm, const std::optional<RowFactors>& given) {
  const auto [matrix, factors] = given ? std::pair(clearedMatrix(given->times(*A), isRealForm, {}), given)
                                       : withoutPhases(A, isRealForm, {});
  if (!matrix.parts) return formOfCleared(matrix, factors);
  return {factors, matrix.A, RealForm{matrix.parts, matrix.parts->getRangeMap()},
          surveyed(std::make_shared<System>(matrix.parts->real(), matrix.parts->cells()))};
}

NormalForm normalFormOf(const SystemPtr& A, bool isRealForm, const RowWeights& weights) {
  const auto [matrix, phases] = withoutPhases(A, isRealForm, weights);
  NormalForm turned = formOfCleared(matrix, phases);
  if (turned.real.isSymmetric()) return turned;
  const auto scales = symmetrisingScales(scaledAlike(turned));
  if (!scales) return turned;
  const RowFactors factors = RowFactors::ofScales(*A, *scales, isRealForm ? 2 : 1);
  if (factors.keepsNorms()) return turned;
  NormalForm balanced =
      formWith(A, isRealForm, turned.factors ? factors.after(*turned.factors) : factors, weights);
  return balanced.real.isSymmetric() ? balanced : turned;
}

}  // namespace KForm::Details
