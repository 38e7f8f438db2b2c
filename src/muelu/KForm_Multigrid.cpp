#include "muelu/KForm_Multigrid.hpp"

#include <MueLu_Hierarchy.hpp>
#include <MueLu_ParameterListInterpreter.hpp>
#include <Xpetra_TpetraMultiVector.hpp>

#include "base/KForm_Text.hpp"
#include "base/KForm_Timer.hpp"
#include "complex/KForm_Checks.hpp"
#include "muelu/KForm_LevelData.hpp"
#include "muelu/KForm_Registry.hpp"
#include "muelu/KForm_Repartition.hpp"
#include "muelu/KForm_Settings.hpp"
#include "muelu/KForm_UserData.hpp"
#include "transfer/KForm_Migration.hpp"

namespace KForm::Details {
namespace {

/// MueLu's verbosity is global, and an application's own hierarchies must keep theirs.
class VerbosityScope {
 public:
  explicit VerbosityScope(MueLu::VerbLevel level) { MueLu::VerboseObject::SetDefaultVerbLevel(level); }
  VerbosityScope(const VerbosityScope&) = delete;
  VerbosityScope& operator=(const VerbosityScope&) = delete;
  ~VerbosityScope() { MueLu::VerboseObject::SetDefaultVerbLevel(before_); }

 private:
  MueLu::VerbLevel before_ = MueLu::VerboseObject::GetDefaultVerbLevel();
};

class Interpreter : public MueLu::ParameterListInterpreter<Scalar, LocalOrdinal, GlobalOrdinal, Node> {
 public:
  Interpreter(Teuchos::ParameterList list, const CommPtr& comm)
      : ParameterListInterpreter(list, comm, factoryFactory()) {
    // MueLu's own table of levels would only warn that packed levels are not matrices.
    verbosity_ = static_cast<MueLu::MsgType>(verbosity_ & ~(MueLu::Warnings0 | MueLu::Statistics0));
  }

  MueLu::VerbLevel verbosity() const { return verbosity_; }
};

bool reusesProlongators(const Teuchos::ParameterList& settings) {
  return !settings.isParameter("reuse: type") || settings.get<std::string>("reuse: type") == "RP";
}

/// Frees what the factories left on the levels for each other.
void dropSetUpData(Multigrid::Hierarchy& hierarchy) {
  for (int l = 0; l < hierarchy.GetNumLevels(); ++l) {
    closeLevel(*hierarchy.GetLevel(l), l + 1 == hierarchy.GetNumLevels());
    for (const char* name : {"Complex", "Node graph", "Candidates", "High order", "Stop"}) {
      if (hierarchy.GetLevel(l)->IsAvailable(name))
        hierarchy.GetLevel(l)->Delete(name, MueLu::NoFactory::get());
    }
  }
}

/// Whether the set-up has left out directions whose mass it cannot tell from rounding.
bool hasLostMass(const Input& input, const Summary& summary, int constants) {
  if (input.complex->degree == 0) return false;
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
  const Complex& complex = *input.complex;
  Summary summary{method.name, complex.degree, {}, 1, method.notes};
  if (complex.isReversed) {
    summary.formDegree = static_cast<int>(complex.derivatives.size()) - complex.degree;
    summary.notes.push_back(text("The complex is reversed, as for D D^T: the unknowns are ", complex.degree,
                                 "-forms on the dual mesh."));
  }
  double entries = 0;
  int potentialLanes = 0;
  for (int l = 0; l < hierarchy.GetNumLevels(); ++l) {
    const auto level = hierarchy.GetLevel(l)->Get<XpetraOperatorPtr>("A");
    if (level.is_null()) break;
    const auto A = systemOf(level);
    const Matrix& matrix = A->matrix();
    const Comm& comm = matrix.comm();
    summary.levels.push_back(
        {globalSize(*matrix.rows), sumOverRanks(comm, matrix.local.entries()), A->roles().used,
         ranksWithRows(*matrix.rows), static_cast<int>(maxOverRanks(comm, matrix.columns->sources())),
         std::llround(maxOverRanks(comm, 8.0 * matrix.lanes() * matrix.columns->ghosts()))});
    if (sumOverRanks(matrix.comm(), A->hasNegatedRows() ? 1 : 0) > 0) summary.isIndefinite = true;
    entries += static_cast<double>(summary.levels.back().entries) * A->roles().used;
    potentialLanes = A->roles().used - A->roles().vectors;
  }
  if (hasLostMass(input, summary, potentialLanes)) {
    summary.notes.push_back(
        text("The mass is zero, or lost in the rounding of A, in some or all of the domain. The ",
             complex.degree == 1 ? "gradient" : "exact", " part of the solution is undetermined there; its ",
             complex.degree == 1 ? "curl" : "derivative", " is not affected."));
  }
  if (summary.isIndefinite)
    summary.notes.emplace_back(
        "A is indefinite, which CG cannot solve. For K - w^2 M, the preconditioner of K + w^2 M is the "
        "best.");
  if (entries > 0) summary.operatorComplexity = entries / static_cast<double>(summary.levels.front().entries);
  return summary;
}

}  // namespace

void placeInput(const Input& input, Multigrid::Hierarchy& hierarchy) {
  MueLu::Level& finest = *hierarchy.GetLevel(0);
  storeOperator(finest, "A", levelOperator(input.system, false), MueLu::NoFactory::get());
  input.highOrder ? finest.Set("High order", *input.highOrder) : finest.Set("Complex", input.complex);
  finest.Set<Stop>("Stop", [&hierarchy](long long size) { hierarchy.SetMaxCoarseSize(size); });
}

Input inputOfHierarchy(const CrsMatrixPtr& A, const Teuchos::ParameterList& settings, bool isRecomputed) {
  UserData data = userDataOf(settings);
  if (isRecomputed && reusesProlongators(settings)) data.checksDerivatives = false;
  return checkedInput(A, data, methodNameIn(settings) == "determinant");
}

Multigrid::Multigrid(const Input& input, const Teuchos::ParameterList& settings, const Multigrid* before) {
  if (reusesProlongators(settings))
    reuse_ = std::make_shared<Reuse>(before == nullptr ? nullptr : before->reuse_.get());
  setUp(withCompactNodes(input), settings);
  if (reuse_) reuse_->finish();
}

void Multigrid::setUp(const Input& input, const Teuchos::ParameterList& settings) {
  unknowns_ = input.realForm ? input.realForm->unknowns : input.system->unknowns();

  const Method method = configuredMethod(settings, input);
  factories_ = method.list;

  const VerbosityScope quiet(MueLu::None);
  try {
    const Interpreter interpreter(factories_, unknowns_->getComm());
    verbosity_ = interpreter.verbosity();
    hierarchy_ = interpreter.CreateHierarchy();
    placeInput(input, *hierarchy_);
    if (reuse_) hierarchy_->GetLevel(0)->Set("Reuse", reuse_);
    interpreter.SetupHierarchy(*hierarchy_);
  } catch (const std::logic_error& error) {
    fail("MueLu cannot build the hierarchy. Check \"Factories\" and \"Hierarchy\". MueLu says: ",
         gistOf(error.what()));
  }
  hierarchy_->IsPreconditioner(true);
  summary_ = summaryOf(*hierarchy_, method, input);
  dropSetUpData(*hierarchy_);
  const bool isIndefinite = summary_.isIndefinite || (settings.isParameter("problem: indefinite") &&
                                                      settings.get<bool>("problem: indefinite"));
  if (input.realForm) realForm_.emplace(*input.realForm, input.system->unknowns(), isIndefinite);
  if ((verbosity_ & MueLu::Runtime0) != 0 && unknowns_->getComm()->getRank() == 0) {
    *MueLu::VerboseObject::GetMueLuOStream() << summary_ << std::flush;
  }
}

void Multigrid::apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode, Scalar alpha,
                      Scalar beta) const {
  if (realForm_ && mode != Teuchos::NO_TRANS)
    fail(
        "The preconditioner of a complex system has no transpose. Use a solver that needs none, such as "
        "GMRES.");
  using Wrapped = Xpetra::TpetraMultiVector<Scalar, LocalOrdinal, GlobalOrdinal, Node>;
  const Timer timer("apply");
  const VerbosityScope scope(verbosity_);
  const auto cycle = [this](const MultiVector& B, MultiVector& result) {
    const Wrapped rightSide(Teuchos::rcpFromRef(const_cast<MultiVector&>(B)));
    Wrapped solution(Teuchos::rcpFromRef(result));
    hierarchy_->Iterate(rightSide, solution, 1, true);
  };
  application_.run(unknowns_, X, Y, alpha, beta, [&](const MultiVector& B, MultiVector& result) {
    realForm_ ? realForm_->apply(cycle, B, result) : cycle(B, result);
  });
}

}  // namespace KForm::Details
