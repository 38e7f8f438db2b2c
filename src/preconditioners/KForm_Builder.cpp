#include "preconditioners/KForm_Builder.hpp"

#include "base/KForm_Parameters.hpp"
#include "base/KForm_Text.hpp"
#include "base/KForm_Timer.hpp"
#include "input/KForm_Bloch.hpp"
#include "input/KForm_WaveMass.hpp"
#include "muelu/KForm_UserDataList.hpp"
#include "preconditioners/KForm_Catalogue.hpp"
#include "preconditioners/KForm_RealFormCycle.hpp"
#include "preconditioners/KForm_SkewCycle.hpp"

namespace KForm::Details {
namespace {

bool hasWaveMass(const Teuchos::ParameterList& settings) {
  return settings.isSublist("user data") && settings.sublist("user data").isParameter("Wave mass");
}

bool isDeclaredIndefinite(const Teuchos::ParameterList& settings) {
  return hasWaveMass(settings) ||
         (settings.isParameter("problem: indefinite") && settings.get<bool>("problem: indefinite"));
}

/// The matrix that stands for A in the preconditioner: P, or the one that "Wave mass" gives. Null if there is
/// neither.
CrsMatrixPtr preconditionerMatrixOf(const CrsMatrixPtr& A, const CrsMatrixPtr& P,
                                    const Teuchos::ParameterList& settings) {
  const UserData data = userDataOf(settings);
  if (data.waveMass.is_null()) return P;
  if (!P.is_null())
    fail({Code::Usage, "Wave mass"}, "There are both a ", term("Wave mass"),
         " and a matrix for the preconditioner. Give only one.");
  return withWaveMassTurned(contextIn(settings), A, data.waveMass, data.isRealForm);
}

/// The input that the preconditioner is built from.
const char* nameOfSource(const CrsMatrixPtr& P, const Teuchos::ParameterList& settings) {
  return !P.is_null() ? "P" : (hasWaveMass(settings) ? "Wave mass" : "A");
}

Input inputOfCycle(const CrsMatrixPtr& A, const Teuchos::ParameterList& settings, const Multigrid* before) {
  // The derivatives were checked when the prolongators that are to be kept were made.
  const bool isChecked = before != nullptr && reusesProlongators(settings);
  return normalisedInputOf(
      A, isChecked ? Teuchos::ParameterList(settings).set("check: derivatives", false) : settings);
}

/// Throws unless A is finite and on the map of the preconditioner's matrix P.
SystemPtr systemBeside(const CrsMatrixPtr& A, const System& P) {
  SystemPtr system = squareSystem(P.context(), A);
  if (!system->unknowns()->isSameAs(*P.unknowns()))
    fail({Code::Size, "P"}, "The preconditioner's matrix has other rows than ", term("A"),
         ", or distributes them otherwise. Build both on the same map.");
  checkFinite(system->matrix(), *system->unknowns(), "A");
  return system;
}

/// A gets P's scales and complex phases. It gets no scales of its own, since P is to resemble A as it is
/// given.
NormalForm formBeside(const SystemPtr& A, const Input& ofP) {
  const bool isRealForm = ofP.realForm.has_value();
  const bool takesFactors = ofP.factors && (isRealForm || !ofP.factors->keepsNorms());
  NormalForm form = formToApply(A, isRealForm, takesFactors ? ofP.factors : std::nullopt);
  checkBothTriangles(form.real);
  return form;
}

/// Step 1 for A, once it is done for the preconditioner's matrix.
BuiltCycle besideInput(const Input& ofP, const SystemPtr& A) {
  BuiltCycle built{ofP, formBeside(A, ofP), true, nullptr, nullptr};
  built.input.original = A;
  built.input.given = built.form.matrix;
  return built;
}

/// Step 1. It holds no real form of a complex P, which is the largest matrix of the set-up.
BuiltCycle checkedMatrices(const CrsMatrixPtr& A, const CrsMatrixPtr& givenP,
                           const Teuchos::ParameterList& settings, const Multigrid* before) {
  CrsMatrixPtr P = preconditionerMatrixOf(A, givenP, settings);
  Input input = inPlaceOf("A", nameOfSource(givenP, settings),
                          [&] { return inputOfCycle(P.is_null() ? A : P, settings, before); });
  if (P.is_null()) return {input, {input.factors, input.given, input.realForm, {}}, false, nullptr, nullptr};
  P = Teuchos::null;
  input.given = input.original = systemBeside(A, *input.given);
  return besideInput(input, input.original);
}

/// Steps 1 and 2 for a wave that keeps the cycle of an earlier one. Empty if that does not suit it.
std::optional<BuiltCycle> withEarlierWaveCycle(const CrsMatrixPtr& A, const Teuchos::ParameterList& settings,
                                               const Multigrid& before) {
  if (!before.suitsWave(A, settings)) return std::nullopt;
  BuiltCycle built = hasWaveMass(settings)
                         ? besideInput(before.inputOfWave(), squareSystem(before.context(), A))
                         : checkedMatrices(A, Teuchos::null, settings, &before);
  built.symmetry = symmetryOf(*built.form.realForm->matrix);
  if (built.symmetry != ComplexSymmetry::Symmetric) return std::nullopt;
  built.cycle = built.multigrid = std::make_shared<const Multigrid>(before, built.input);
  return built;
}

}  // namespace

Input inputOf(const Teuchos::RCP<const Operator>& A, const Teuchos::ParameterList& settings) {
  const Context context = contextIn(settings);
  const CrsMatrixPtr matrix = matrixOf(A);
  return checkedInput(context, matrix, withBlochPhases(context, matrix, userDataOf(settings)),
                      readsMasses(settings));
}

Input normalisedInputOf(const Teuchos::RCP<const Operator>& A, const Teuchos::ParameterList& settings) {
  const Context context = contextIn(settings);
  const CrsMatrixPtr matrix = matrixOf(A);
  const Timer timer(context, "checking the input");
  const UserData data = withBlochPhases(context, matrix, userDataOf(settings));
  return withCochains(normalisedSystem(context, matrix, data), data, readsMasses(settings));
}

BuiltCycle buildCycle(const CrsMatrixPtr& A, const CrsMatrixPtr& P, const Teuchos::ParameterList& settings,
                      const Multigrid* before) {
  if (before != nullptr && P.is_null()) {
    if (auto kept = withEarlierWaveCycle(A, settings, *before)) return std::move(*kept);
  }
  BuiltCycle built = checkedMatrices(A, P, settings, before);
  const Input& input = built.input;
  const PairedMatrix* solved = input.realForm ? built.form.realForm->matrix.get() : nullptr;
  if (solved != nullptr) {
    const bool hasP = built.hasPreconditionerMatrix;
    // The checks have seen the losses within the stand-in, unless they are indefinite.
    const bool isChecked = !hasP && !input.skew && !input.realForm->hasIndefiniteLosses;
    const bool isStandIn = !hasP && isDeclaredIndefinite(settings);
    built.symmetry = isChecked ? ComplexSymmetry::Symmetric : symmetryOf(*solved);
    if (built.symmetry != ComplexSymmetry::Symmetric || input.skew || isStandIn ||
        choiceIn(settings, "complex cycle") == "off")
      solved = nullptr;
  }
  inPlaceOf("A", nameOfSource(P, settings), [&] {
    const bool keepsLevels = before != nullptr && solved == nullptr && before->suits(input);
    built.multigrid = keepsLevels ? std::make_shared<const Multigrid>(*before, input)
                                  : std::make_shared<const Multigrid>(input, settings, before, solved);
    built.cycle = input.skew ? cycleWithSkewPart(input, built.multigrid) : built.multigrid;
  });
  return built;
}

bool isWave(const BuiltCycle& built, const Teuchos::ParameterList& settings) {
  return built.multigrid->summary().isIndefinite || isDeclaredIndefinite(settings);
}

std::shared_ptr<const CheckedOperator> forApplication(const BuiltCycle& built,
                                                      const Teuchos::ParameterList& settings) {
  const auto& form = built.input.realForm;
  const auto& factors = built.input.factors;
  OperatorPtr plain = form ? built.multigrid->complexCycle() : built.cycle;
  if (!plain) plain = (isWave(built, settings) ? blockDiagonalCycle : axelssonCycle)(*form, built.cycle);
  return std::make_shared<CheckedOperator>(factors ? factors->before(plain) : plain,
                                           form ? nullptr : transposedCycle(built, factors),
                                           "The preconditioner of a complex system has no transpose. Use a "
                                           "solver that needs none, such as GMRES.");
}

OperatorPtr transposedCycle(const BuiltCycle& built, const std::optional<RowFactors>& factors) {
  const OperatorPtr cycle =
      built.cycle == built.multigrid ? built.cycle : transposedSkewCycle(built.input, built.multigrid);
  return factors ? factors->behind(cycle) : cycle;
}

OperatorPtr forSolver(const BuiltCycle& built, const SolvedMatrix& A, bool correctsGradients) {
  if (OperatorPtr complex = built.multigrid->complexCycle()) return complex;
  const OperatorPtr cycle = A.paired ? pairedCycle(built.cycle, A.system->unknowns()) : built.cycle;
  return correctsGradients && built.input.cochains->degree == 1 ? waveCycle(A, built.input, cycle) : cycle;
}

}  // namespace KForm::Details
