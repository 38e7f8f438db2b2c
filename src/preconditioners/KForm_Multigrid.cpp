#include "preconditioners/KForm_Multigrid.hpp"

#include "base/KForm_Parameters.hpp"
#include "base/KForm_Text.hpp"
#include "base/KForm_Timer.hpp"
#include "input/KForm_Checks.hpp"
#include "muelu/KForm_PlanXml.hpp"
#include "muelu/KForm_UserDataList.hpp"
#include "preconditioners/KForm_Catalogue.hpp"
#include "preconditioners/KForm_HarmonicCorrection.hpp"
#include "preconditioners/KForm_HarmonicFields.hpp"
#include "preconditioners/KForm_LossyCycle.hpp"
#include "preconditioners/KForm_Settings.hpp"
#include "preconditioners/KForm_ShiftedCycle.hpp"

namespace KForm::Details {
namespace {

/// Whether the set-up has left out directions whose mass it cannot tell from rounding.
bool hasLostMass(const Input& input, const Hierarchy& hierarchy) {
  if (input.cochains->degree == 0) return false;
  const Comm& comm = input.system->matrix().comm();
  const long long dropped = sumOverRanks(comm, hierarchy.findings.dropped);
  if (hierarchy.summary.levels.size() == 1) return dropped > 0;
  if (sumOverRanks(comm, hierarchy.findings.hasTinyEnergy ? 1 : 0) == 0) return false;
  // Without an essential boundary, the constant of each potential lane is dropped. Its derivative is zero, so
  // that is no sign of a lost mass.
  const bool hasConstants = maxOverRanks(comm, Kernels::largestMagnitude(input.system->constrained())) == 0;
  return dropped > (hasConstants ? hierarchy.potentialLanes : 0);
}

Summary completedSummary(const Hierarchy& hierarchy, const Plan& plan, const PlanXml& xml,
                         const Input& input) {
  const Cochains& cochains = *input.cochains;
  Summary summary = hierarchy.summary;
  summary.method = plan.method;
  summary.formDegree = cochains.degree;
  std::vector<std::string> notes = plan.notes;
  notes.insert(notes.end(), input.notes.begin(), input.notes.end());
  for (const auto& name : xml.unused)
    notes.push_back(text("\"", name, "\" is unused: no factory of this method has it."));
  if (cochains.isReversed) {
    summary.formDegree = static_cast<int>(cochains.derivatives.size()) - cochains.degree;
    notes.push_back(text("The complex is reversed, as for D D^T: the unknowns are ", cochains.degree,
                         "-forms on the dual mesh."));
  }
  summary.notes.insert(summary.notes.begin(), notes.begin(), notes.end());
  if (hasLostMass(input, hierarchy)) {
    summary.notes.push_back(
        text("The mass is zero, or lost in the rounding of A, in some or all of the domain. The ",
             cochains.degree == 1 ? "gradient" : "exact", " part of the solution is undetermined there; its ",
             cochains.degree == 1 ? "curl" : "derivative", " is not affected."));
  }
  return summary;
}

/// Whether A is a wave. Its stand-in then comes from another matrix, or is not the sum of two definite ones.
bool needsShift(const PairedMatrix& A, const Input& input, const std::vector<BareLevel>& levels) {
  const auto isIndefinite = [](const BareLevel& level) { return level.A->energies().hasNegatedRows; };
  return &A != input.realForm->matrix.get() || input.realForm->hasIndefiniteLosses ||
         sumOverRanks(input.system->matrix().comm(),
                      std::count_if(levels.begin(), levels.end(), isIndefinite)) > 0;
}

/// The shift must outweigh the coarse level's error in the wavelength. Below a high order, that level usually
/// has only about four cells to the wavelength, and otherwise the nodes have about ten.
double waveShiftIn(const Teuchos::ParameterList& settings, const Input& input) {
  const double given = settings.isParameter("wave: shift") ? settings.get<double>("wave: shift") : 0;
  return given > 0 ? given : (input.highOrder ? 0.5 : 0.3);
}

Input withoutUsersMatrix(Input input) {
  input.given = input.original = nullptr;
  input.realForm->matrix = nullptr;
  return input;
}

/// Empty if there is none.
Array<double> diagonalOfWaveMass(const Teuchos::ParameterList& settings) {
  const CrsMatrixPtr W = userDataOf(settings).waveMass;
  if (W.is_null()) return {};
  checkUsable(*W, "Wave mass", *W->getRowMap());
  Column diagonal(W->getRowMap());
  W->getLocalDiagCopy(diagonal);
  return valuesOf(diagonal);
}

CycleWithResidual residualFormOf(const SmootherPtr& cycle, const Context& context,
                                 const std::shared_ptr<CycleAccount>& account) {
  if (!cycle->endsWithResidual()) return nullptr;
  return [cycle, context, account](const MultiVector& R, MultiVector& Z, MultiVector& rest) {
    account->addCycles(R.getNumVectors());
    const Timer timer(context, "apply");
    cycle->smoothWithResidual(R, Z, Pass::After, true, rest);
  };
}

}  // namespace

Multigrid::Multigrid(const Input& input, const Teuchos::ParameterList& settings, const Multigrid* before,
                     const PairedMatrix* solved)
    : FunctionOperator(input.system->unknowns(),
                       [this](const MultiVector& B, MultiVector& X) { cycle(B, X); }),
      context_(input.system->context()) {
  const Comm& comm = input.system->matrix().comm();
  const Plan plan = planFor(settings, input);
  const PlanXml xml = xmlOfPlan(plan, settingsOfPlan(settings), factoryTypes(), comm.getSize());
  factories_ = xml.list;
  factories_.setParameters(settingsOfSystem(settings));

  if (reusesProlongators(settings))
    reuse_ = std::make_shared<Reuse>(before == nullptr ? nullptr : before->reuse_.get());
  bool isShifted = false;
  const OtherCycleMaker makeComplex = [&](const std::vector<BareLevel>& levels, CycleShape shape) {
    const PairedMatrix* const own = input.realForm->matrix.get();
    const double shift = waveShiftIn(settings, input);
    const bool isWave = needsShift(*solved, input, levels);
    complex_ = isWave ? shiftedCycle({*solved, solved == own ? nullptr : own, shift}, input, levels, shape)
                      : lossyCycle(input, levels, shape);
    isShifted = isWave && complex_.cycle;
    return complex_.cycle != nullptr;
  };
  hierarchy_ = setUpHierarchy(xml.list, input, factoryTypes(), {innerCycle, reuse_}, nullptr,
                              solved == nullptr ? nullptr : makeComplex);

  hierarchy_.summary = completedSummary(hierarchy_, plan, xml, input);
  if (isShifted) hierarchy_.summary.levels.resize(complex_.levels);
  if (summary().isIndefinite && !isShifted)
    hierarchy_.summary.notes.emplace_back(
        "A is indefinite, which CG cannot solve. For K - w^2 M, the preconditioner of K + w^2 M is the "
        "best.");
  if (!complex_.note.empty()) hierarchy_.summary.notes.push_back(complex_.note);
  const std::string search = choiceIn(settings, "harmonic fields");
  if (!isShifted && (search == "on" || (search == "auto" && methodNameIn(settings) == "auto")))
    hasPlainTopology_ =
        addHarmonicFields(input, plan.method == "auto", search == "on") && plan.method == "auto";
  if (reuse_) reuse_->finish();
  const bool mayBeKept = choiceIn(settings, "reuse: type") != "RP";
  if (mayBeKept && hierarchy_.finestSmoother && solved == nullptr && !input.skew && !summary().isIndefinite)
    likeness_.emplace(probeOf(input));
  if (!likeness_) hierarchy_.finestSmoother = nullptr;
  // A preconditioner's matrix may change in any way, so a wave that has one is not kept.
  if (mayBeKept && reuse_ && isShifted &&
      (solved == input.realForm->matrix.get() || !userDataOf(settings).waveMass.is_null())) {
    likeness_.emplace(probeOfWave(*input.original, input));
    wave_ = {withoutUsersMatrix(input), diagonalOfWaveMass(settings)};
  }
  if (hierarchy_.wantsSummary && comm.getRank() == 0) printBesideMueLu(summary());
}

Multigrid::Multigrid(const Multigrid& before, const Input& input)
    : FunctionOperator(input.system->unknowns(),
                       [this](const MultiVector& B, MultiVector& X) { cycle(B, X); }),
      context_(input.system->context()),
      reuse_(before.reuse_),
      factories_(before.factories_),
      hierarchy_(before.wave_ ? before.hierarchy_ : withFinestSystem(before.hierarchy_, input.system)),
      complex_(before.complex_),
      hasPlainTopology_(before.hasPlainTopology_),
      fields_(before.fields_),
      likeness_(before.likeness_),
      wave_(before.wave_),
      account_(std::make_shared<CycleAccount>(before.account_->carriedOver())) {
  if (fields_) hierarchy_.cycle = withHarmonicCorrection(*input.system, hierarchy_.cycle, *fields_);
  ++hierarchy_.summary.coarseAge;
}

bool Multigrid::suits(const Input& input) const {
  // The Galerkin products and the coarse smoothers take about as long as so many cycles.
  constexpr double costOfLevels = 6;
  return likeness_ && !wave_ && !input.skew && account_->carriedOver().furtherCycles() < costOfLevels &&
         likeness_->resembles(probeOf(input));
}

bool Multigrid::suitsWave(const CrsMatrixPtr& A, const Teuchos::ParameterList& settings) const {
  constexpr double costOfSetUp = 20;  // In cycles.
  return wave_ && account_->carriedOver().furtherCycles() < costOfSetUp &&
         areAlike(*A->getComm(), wave_->massDiagonal, diagonalOfWaveMass(settings)) &&
         likeness_->resembles(probeOfWave(*squareSystem(context_, A), wave_->input));
}

bool Multigrid::addHarmonicFields(const Input& input, bool hasLanes, bool searchesAlways) {
  std::optional<HarmonicFields> found;
  const auto find = [&] { return *(found = harmonicFieldsOf(input, hierarchy_, hasLanes, searchesAlways)); };
  auto fields =
      reuse_ ? std::any_cast<HarmonicFields>(reuse_->reusedOrMade(0, "harmonic fields", *input.system, find))
             : find();
  // An earlier matrix may have had none only because its mass was large.
  if (!found && !fields.forms) fields = find();
  if (fields.forms && complex_.cycle) {
    complex_ = withLossyCorrection(input, complex_, *fields.forms);
  } else if (fields.forms) {
    hierarchy_.cycle = withHarmonicCorrection(*input.system, hierarchy_.cycle, *fields.forms);
    if (reuse_) fields_ = fields.forms;
  }
  // The cycle for a skew part lacks the correction.
  if (!fields.note.empty() && !input.skew) hierarchy_.summary.notes.push_back(fields.note);
  return fields.areRuledOut;
}

void Multigrid::cycle(const MultiVector& B, MultiVector& X) const {
  const Timer timer(context_, "apply");
  account_->addCycles(B.getNumVectors());
  hierarchy_.cycle->smooth(B, X, Pass::After, true);
}

CycleWithResidual Multigrid::withResidual() const {
  return residualFormOf(hierarchy_.cycle, context_, account_);
}

OperatorPtr Multigrid::complexCycle() const {
  if (!complex_.cycle) return nullptr;
  return std::make_shared<FunctionOperator>(
      complex_.cycle->unknowns(),
      [cycle = complex_.cycle, context = context_, account = account_](const MultiVector& B, MultiVector& X) {
        account->addCycles(B.getNumVectors());
        const Timer timer(context, "apply");
        cycle->smooth(B, X, Pass::After, true);
      });
}

CycleWithResidual Multigrid::complexWithResidual() const {
  return complex_.isOfA ? residualFormOf(complex_.cycle, context_, account_) : nullptr;
}

bool reusesProlongators(const Teuchos::ParameterList& settings) {
  return choiceIn(settings, "reuse: type") != "none";
}

}  // namespace KForm::Details
