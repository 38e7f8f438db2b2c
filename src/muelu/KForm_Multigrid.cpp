#include "muelu/KForm_Multigrid.hpp"

#include <MueLu_Hierarchy.hpp>
#include <MueLu_ParameterListInterpreter.hpp>
#include <Xpetra_TpetraMultiVector.hpp>

#include "base/KForm_Parameters.hpp"
#include "base/KForm_Text.hpp"
#include "base/KForm_Timer.hpp"
#include "linalg/KForm_Migration.hpp"
#include "muelu/KForm_FinestLevel.hpp"
#include "muelu/KForm_LevelData.hpp"
#include "muelu/KForm_LevelSmoother.hpp"
#include "muelu/KForm_Registry.hpp"
#include "muelu/KForm_Repartition.hpp"
#include "muelu/KForm_Settings.hpp"
#include "muelu/KForm_Surroundings.hpp"
#include "muelu/KForm_UserDataList.hpp"

namespace KForm::Details {
namespace {

class Interpreter : public MueLu::ParameterListInterpreter<Scalar, LocalOrdinal, GlobalOrdinal, Node> {
 public:
  Interpreter(Teuchos::ParameterList list, const CommPtr& comm, const ReusePtr& reuse)
      : ParameterListInterpreter(list, comm, factoryFactory(reuse)),
        wantsSummary_((verbosity_ & (MueLu::Statistics0 | MueLu::Runtime0)) != 0) {
    // MueLu's own table of levels would only warn that packed levels are not matrices.
    verbosity_ = static_cast<MueLu::MsgType>(verbosity_ & ~(MueLu::Warnings0 | MueLu::Statistics0));
    // The first cycle allocates its vectors, when the set-up's matrices have gone.
    sizeOfMultiVectors_ = 0;
  }

  MueLu::VerbLevel verbosity() const { return verbosity_; }
  bool wantsSummary() const { return wantsSummary_; }

 private:
  bool wantsSummary_;
};

bool reusesProlongators(const Teuchos::ParameterList& settings) {
  return !settings.isParameter("reuse: type") || settings.get<std::string>("reuse: type") == "RP";
}

/// Whether the set-up has left out directions whose mass it cannot tell from rounding.
bool hasLostMass(const Input& input, const Summary& summary, int constants) {
  if (input.cochains->degree == 0) return false;
  const System& A = *input.system;
  const Comm& comm = A.matrix().comm();
  const KernelRecord& record = A.kernelRecord();
  const long long dropped = sumOverRanks(comm, record.dropped);
  if (summary.levels.size() == 1) return dropped > 0;
  if (sumOverRanks(comm, record.hasTinyEnergy ? 1 : 0) == 0) return false;
  // Without an essential boundary the constants of the potential lanes are dropped, and are no fields at all.
  const bool hasConstants = maxOverRanks(comm, Kernels::largestMagnitude(A.constrained())) == 0;
  return dropped > (hasConstants ? constants : 0);
}

Summary summaryOf(Multigrid::Hierarchy& hierarchy, const Method& method, const Input& input) {
  const Cochains& cochains = *input.cochains;
  Summary summary{method.name, cochains.degree, {}, 1, method.notes};
  if (cochains.isReversed) {
    summary.formDegree = static_cast<int>(cochains.derivatives.size()) - cochains.degree;
    summary.notes.push_back(text("The complex is reversed, as for D D^T: the unknowns are ", cochains.degree,
                                 "-forms on the dual mesh."));
  }
  double entries = 0;
  double inSmoothers = 0;

  int potentialLanes = 0;
  for (int l = 0; l < hierarchy.GetNumLevels(); ++l) {
    const auto level = hierarchy.GetLevel(l)->Get<XpetraOperatorPtr>("A");
    if (level.is_null()) break;
    const auto A = systemOf(input.system->context(), level);
    const Matrix& matrix = A->matrix();
    const Comm& comm = matrix.comm();
    summary.levels.push_back(
        {globalSize(*matrix.rows), sumOverRanks(comm, matrix.local.entries()), A->roles().used,
         ranksWithRows(*matrix.rows), static_cast<int>(maxOverRanks(comm, matrix.columns->sources())),
         std::llround(maxOverRanks(comm, 8.0 * matrix.lanes() * matrix.columns->ghosts()))});
    if (sumOverRanks(matrix.comm(), A->hasNegatedRows() ? 1 : 0) > 0) summary.isIndefinite = true;
    entries += static_cast<double>(summary.levels.back().entries) * A->roles().used;
    inSmoothers += totalOverRanks(comm, addedEntriesOfSmoother(*hierarchy.GetLevel(l)));
    potentialLanes = A->roles().used - A->roles().vectors;
  }
  if (const std::string note = noteOfSmoother(*hierarchy.GetLevel(hierarchy.GetNumLevels() - 1));
      !note.empty())
    summary.notes.push_back(note);
  if (hasLostMass(input, summary, potentialLanes)) {
    summary.notes.push_back(
        text("The mass is zero, or lost in the rounding of A, in some or all of the domain. The ",
             cochains.degree == 1 ? "gradient" : "exact", " part of the solution is undetermined there; its ",
             cochains.degree == 1 ? "curl" : "derivative", " is not affected."));
  }
  if (summary.isIndefinite)
    summary.notes.emplace_back(
        "A is indefinite, which CG cannot solve. For K - w^2 M, the preconditioner of K + w^2 M is the "
        "best.");
  if (entries > 0) {
    summary.operatorComplexity = entries / static_cast<double>(summary.levels.front().entries);
    summary.totalComplexity = (entries + inSmoothers) / static_cast<double>(summary.levels.front().entries);
  }
  return summary;
}

}  // namespace

Input inputOfHierarchy(const CrsMatrixPtr& A, const Teuchos::ParameterList& settings, bool isRecomputed) {
  UserData data = userDataOf(settings);
  if (isRecomputed && reusesProlongators(settings)) data.checksDerivatives = false;
  return checkedInput(contextIn(settings), A, data, methodNamed(methodNameIn(settings)).readsMasses);
}

Multigrid::Multigrid(const Input& input, const Teuchos::ParameterList& settings, const Multigrid* before)
    : context_(input.system->context()) {
  const SetUpScope surroundings;
  if (reusesProlongators(settings))
    reuse_ = std::make_shared<Reuse>(before == nullptr ? nullptr : before->reuse_.get());
  const Input compact = withCompactNodes(input);
  setUp(compact, settings,
        [&] { FinestLevel::place(*hierarchy_, levelOperator(compact.system, false), compact); });
  if (reuse_) reuse_->finish();
}

Multigrid::Multigrid(const Input& input, const Teuchos::ParameterList& settings, const Aggregates& aggregates)
    : context_(input.system->context()) {
  const SetUpScope surroundings;
  setUp(input, settings, [&] {
    FinestLevel::place(*hierarchy_, packedOperator(input.system), input);
    hierarchy_->GetLevel(0)->Set("Aggregates", toMueLu(aggregates, *input.system));
  });
}

void Multigrid::setUp(const Input& input, const Teuchos::ParameterList& settings,
                      const std::function<void()>& fillFinestLevel) {
  unknowns_ = input.realForm ? input.realForm->unknowns : input.system->unknowns();
  const Method method = configuredMethod(settings, input);
  factories_ = method.list;

  bool printsSummary = false;
  failTogetherAfter(*unknowns_->getComm(), [&]() -> std::string {
    try {
      const Interpreter interpreter(factories_, unknowns_->getComm(), reuse_);
      verbosity_ = interpreter.verbosity();
      printsSummary = interpreter.wantsSummary();
      hierarchy_ = interpreter.CreateHierarchy();
      fillFinestLevel();
      interpreter.SetupHierarchy(*hierarchy_);
      return "";
    } catch (const std::logic_error& error) {
      return "MueLu cannot build the hierarchy. Check \"Factories\" and \"Hierarchy\". MueLu says: " +
             gistOf(error.what());
    }
  });
  hierarchy_->IsPreconditioner(true);

  summary_ = summaryOf(*hierarchy_, method, input);
  for (int l = hierarchy_->GetNumLevels() - 1; l >= 0; --l)
    closeLevel(*hierarchy_->GetLevel(l), l + 1 == hierarchy_->GetNumLevels());
  const bool isIndefinite = summary_.isIndefinite || (settings.isParameter("problem: indefinite") &&
                                                      settings.get<bool>("problem: indefinite"));
  if (input.realForm) realForm_.emplace(*input.realForm, input.system->unknowns(), isIndefinite);
  if (printsSummary && unknowns_->getComm()->getRank() == 0) {
    *MueLu::VerboseObject::GetMueLuOStream() << summary_ << std::flush;
  }
}

void Multigrid::apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode, Scalar alpha,
                      Scalar beta) const {
  if (realForm_ && mode != Teuchos::NO_TRANS)
    fail(
        "The preconditioner of a complex system has no transpose. Use a solver that needs none, such as "
        "GMRES.");
  const Timer timer(context_, "apply");
  const auto fromZero = [this](const MultiVector& B, MultiVector& result) { cycle(B, result, true); };
  application_.run(unknowns_, X, Y, alpha, beta, [&](const MultiVector& B, MultiVector& result) {
    realForm_ ? realForm_->apply(fromZero, B, result) : fromZero(B, result);
  });
}

void Multigrid::cycle(const MultiVector& B, MultiVector& X, bool fromZero) const {
  using Wrapped = Xpetra::TpetraMultiVector<Scalar, LocalOrdinal, GlobalOrdinal, Node>;
  const VerbosityScope scope(verbosity_);
  const Wrapped rightSide(Teuchos::rcpFromRef(const_cast<MultiVector&>(B)));
  Wrapped solution(Teuchos::rcpFromRef(X));
  hierarchy_->Iterate(rightSide, solution, 1, fromZero);
}

const MultiVector* Multigrid::applyWithResidual(const MultiVector& B, MultiVector& X) const {
  const auto run = [&] { apply(B, X, Teuchos::NO_TRANS, 1, 0); };
  if (hierarchy_->GetNumLevels() > 1 && !realForm_) return finalResidual(*hierarchy_->GetLevel(0), run);
  run();
  return nullptr;
}

}  // namespace KForm::Details
