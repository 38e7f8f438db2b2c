#pragma once

#include "input/KForm_Checks.hpp"
#include "input/KForm_RoundingRows.hpp"
#include "input/KForm_RowFactors.hpp"

namespace KForm::Details {

/// A user's matrix A with its row factors undone, and the real system that stands for it.
struct NormalForm {
  std::optional<RowFactors> factors;
  SystemPtr matrix;  ///< F A, or A itself without factors. Its rounding rows are empty.
  std::optional<RealForm> realForm;
  SurveyedMatrix real;  ///< `matrix` or, if that is complex, the system of splitRealForm.
};

/// The form with the given factors, or with none.
NormalForm formWith(const SystemPtr& A, bool isRealForm, const std::optional<RowFactors>& factors,
                    const RowWeights& weights);

/// The form of a matrix that is only applied, because the preconditioner is built from another. Without
/// given factors, it has the sign or the phases that A shows. Of a complex matrix, `real` is just K, and
/// `realForm` has no losses.
NormalForm formToApply(const SystemPtr& A, bool isRealForm, const std::optional<RowFactors>& given);

/// The form with the factors that A shows. A matrix that needs none is only surveyed. Scales are taken only
/// if they make A symmetric.
NormalForm normalFormOf(const SystemPtr& A, bool isRealForm, const RowWeights& weights);

}  // namespace KForm::Details
