#include "muelu/KForm_Hierarchy.hpp"

#include <MueLu_FactoryFactory.hpp>
#include <MueLu_Hierarchy.hpp>
#include <MueLu_ParameterListInterpreter.hpp>
#include <Xpetra_TpetraMultiVector.hpp>

#include "base/KForm_Text.hpp"
#include "cochain/KForm_Potentials.hpp"
#include "linalg/KForm_Migration.hpp"
#include "muelu/KForm_FinestLevel.hpp"
#include "muelu/KForm_LevelSmoother.hpp"
#include "muelu/KForm_PlanXml.hpp"
#include "muelu/KForm_Scopes.hpp"
#include "smoothing/KForm_Cycle.hpp"

namespace KForm::Details {
namespace {

class Interpreter : public MueLu::ParameterListInterpreter<Scalar, LocalOrdinal, GlobalOrdinal, Node> {
 public:
  Interpreter(Teuchos::ParameterList list, const CommPtr& comm,
              const Teuchos::RCP<Details::FactoryFactory>& factories)
      : ParameterListInterpreter(list, comm, factories),
        wantsSummary_((verbosity_ & (MueLu::Statistics0 | MueLu::Runtime0)) != 0) {
    // MueLu's own table of levels would only warn that packed levels are not matrices.
    verbosity_ = static_cast<MueLu::MsgType>(verbosity_ & ~(MueLu::Warnings0 | MueLu::Statistics0));
    // MueLu then allocates its work vectors in the first cycle, after the set-up's temporary matrices are
    // freed.
    sizeOfMultiVectors_ = 0;
  }

  MueLu::VerbLevel verbosity() const { return verbosity_; }
  bool wantsSummary() const { return wantsSummary_; }

 private:
  bool wantsSummary_;
};

class MueLuCycle : public SystemSmoother {
 public:
  MueLuCycle(SystemPtr A, Teuchos::RCP<MueLuHierarchy> hierarchy)
      : SystemSmoother(std::move(A)), hierarchy_(std::move(hierarchy)) {}

  void smooth(const MultiVector& B, MultiVector& X, Pass /*pass*/, bool fromZero) const override {
    using Wrapped = Xpetra::TpetraMultiVector<Scalar, LocalOrdinal, GlobalOrdinal, Node>;
    const Wrapped rightSide(Teuchos::rcpFromRef(const_cast<MultiVector&>(B)));
    Wrapped solution(Teuchos::rcpFromRef(X));
    hierarchy_->Iterate(rightSide, solution, 1, fromZero);
  }

 private:
  Teuchos::RCP<MueLuHierarchy> hierarchy_;
};

/// What KForm's cycle needs from a MueLu level. A pointer is null unless one of KForm's factories has made
/// the object.
struct LevelContents {
  PendingSmootherPtr before;
  PendingSmootherPtr after;
  TransferPtr fromBelow;
  bool fitsOwnCycle;
  NullSpaceFindings findings;  ///< Those of the level's matrix.
};

LevelContents contentsOf(MueLuHierarchy& hierarchy, int number) {
  MueLu::Level& level = *hierarchy.GetLevel(number);
  const auto A = level.Get<XpetraOperatorPtr>("A");
  const SystemPtr system = carriedSystem(A);
  LevelContents contents{smootherOn(level, "PreSmoother"), smootherOn(level, "PostSmoother"), nullptr, false,
                         system ? system->energies().findings : NullSpaceFindings()};
  const auto smoothsA = [&](const char* role, Pass pass) {
    const auto smoother = smootherOn(level, role, pass);
    return system && smoother && smoother->smooths(*A);
  };
  if (number + 1 == hierarchy.GetNumLevels()) {
    contents.fitsOwnCycle = smoothsA("PreSmoother", Pass::After) && !level.IsAvailable("PostSmoother");
    return contents;
  }
  MueLu::Level& below = *hierarchy.GetLevel(number + 1);
  contents.fromBelow = carriedTransfer(below.Get<XpetraOperatorPtr>("P"));
  contents.fitsOwnCycle = smoothsA("PreSmoother", Pass::Before) && smoothsA("PostSmoother", Pass::After) &&
                          contents.fromBelow && !below.IsAvailable("Importer");
  return contents;
}

/// The shape of the cycle that the list "Hierarchy" asks for. Empty if only MueLu's cycle can run it: with a
/// stored restriction, or with a W-cycle on some levels only.
std::optional<CycleShape> shapeIn(Teuchos::ParameterList hierarchy) {
  if (!hierarchy.get<bool>("transpose: use implicit") || !hasUniformCycle(hierarchy)) return std::nullopt;
  return CycleShape{hierarchy.get<std::string>("cycle type") == "W" ? 2 : 1,
                    hierarchy.get("coarse grid correction scaling factor", 1.0)};
}

/// Fills in the summary's levels and isIndefinite, and potentialLanes. Returns the number of entries of all
/// levels and lanes.
double describeMatrices(MueLuHierarchy& levels, const Context& context, Hierarchy& result) {
  Summary& summary = result.summary;
  double entries = 0;
  for (int l = 0; l < levels.GetNumLevels(); ++l) {
    const auto level = levels.GetLevel(l)->Get<XpetraOperatorPtr>("A");
    if (level.is_null()) break;
    const auto A = systemOf(context, level);
    const Matrix& matrix = A->matrix();
    const Comm& comm = matrix.comm();
    summary.levels.push_back(
        {globalSize(*matrix.rows), sumOverRanks(comm, matrix.local.entries()), A->roles().used,
         ranksWithRows(*matrix.rows), static_cast<int>(maxOverRanks(comm, matrix.columns->sources())),
         std::llround(maxOverRanks(comm, 8.0 * matrix.lanes() * matrix.columns->ghosts()))});
    if (sumOverRanks(comm, A->energies().hasNegatedRows ? 1 : 0) > 0) summary.isIndefinite = true;
    entries += static_cast<double>(summary.levels.back().entries) * A->roles().used;
    result.potentialLanes = A->roles().used - A->roles().vectors;
  }
  return entries;
}

/// The first level with a potential lane is the one on the nodes.
std::optional<long long> conductorsOn(MueLuHierarchy& levels, const Input& input) {
  if (input.cochains->degree != 1) return std::nullopt;
  for (int l = 1; l < levels.GetNumLevels(); ++l) {
    const SystemPtr nodal = carriedSystem(levels.GetLevel(l)->Get<XpetraOperatorPtr>("A"));
    if (nodal && nodal->roles().used > nodal->roles().vectors) return countConductors(*input.lowest, *nodal);
  }
  return std::nullopt;
}

/// Makes the smoothers from the coarsest level up, and collects their findings. Returns the sum of their
/// addedEntries on this rank. With `onlyCoarsest`, the other levels' findings are those of their matrices.
double makeSmoothers(const std::vector<LevelContents>& levels, bool onlyCoarsest, Hierarchy& result) {
  double added = 0;
  for (auto level = levels.rbegin(); level != levels.rend(); ++level) {
    if (onlyCoarsest && level != levels.rbegin()) {
      result.findings = result.findings + level->findings;
      continue;
    }
    if (level->before) added += level->before->made()->addedEntries();
    if (level->after) level->after->made();
    result.findings = result.findings + (level->before ? level->before->made()->findings() : level->findings);
  }
  if (const auto& coarsest = levels.back().before; coarsest && !coarsest->note().empty())
    result.summary.notes.push_back(coarsest->note());
  return added;
}

SmootherPtr cycleOfParts(const Hierarchy& parts) {
  SmootherPtr cycle = parts.coarsest;
  for (auto level = parts.levels.rbegin(); level != parts.levels.rend(); ++level)
    cycle = cycleAbove(*level, cycle, parts.shape);
  return cycle;
}

SmootherPtr ownCycle(const std::vector<LevelContents>& levels, CycleShape shape, Hierarchy& result) {
  result.coarsest = levels.back().before->made();
  result.shape = shape;
  for (auto level = levels.begin(); level + 1 != levels.end(); ++level)
    result.levels.push_back({level->before->made(), level->after->made(), level->fromBelow});
  if (levels.front().before == levels.front().after) result.finestSmoother = levels.front().before->remake();
  return cycleOfParts(result);
}

/// KForm's own cycle, whose smoothers are made when it is first applied. Only searches apply it, so it may
/// allocate its work vectors in each call.
class DeferredCycle : public SystemSmoother {
 public:
  DeferredCycle(SystemPtr A, std::vector<LevelContents> levels, CycleShape shape)
      : SystemSmoother(std::move(A)), levels_(std::move(levels)), shape_(shape) {}

  void smooth(const MultiVector& B, MultiVector& X, Pass pass, bool fromZero) const override {
    Hierarchy parts;
    ownCycle(levels_, shape_, parts)->smooth(B, X, pass, fromZero);
  }

 private:
  std::vector<LevelContents> levels_;
  CycleShape shape_;
};

std::vector<BareLevel> bareLevels(MueLuHierarchy& hierarchy, const std::vector<LevelContents>& levels) {
  std::vector<BareLevel> bare;
  bare.reserve(levels.size());
  for (const LevelContents& level : levels) {
    bare.push_back(
        {carriedSystem(hierarchy.GetLevel(static_cast<int>(bare.size()))->Get<XpetraOperatorPtr>("A")),
         level.fromBelow, level.before == level.after ? level.before->complexForm() : ComplexSmoothing(),
         [smoother = level.before] { return smoother->made(); }});
  }
  return bare;
}

Teuchos::RCP<MueLuHierarchy> builtByMueLu(const Teuchos::ParameterList& xml, const Input& input,
                                          const Teuchos::RCP<FactoryFactory>& factories,
                                          const Aggregates* aggregates, bool& wantsSummary) {
  const SystemPtr& A = input.system;
  Teuchos::RCP<MueLuHierarchy> hierarchy;
  failTogetherAfter(A->matrix().comm(), [&]() -> Message {
    try {
      const Interpreter interpreter(xml, A->unknowns()->getComm(), factories);
      wantsSummary = interpreter.wantsSummary();
      hierarchy = interpreter.CreateHierarchy();
      FinestLevel::place(*hierarchy, aggregates == nullptr ? levelOperator(A, false) : packedOperator(A),
                         input);
      if (aggregates != nullptr) hierarchy->GetLevel(0)->Set("Aggregates", toMueLu(*aggregates, *A));
      interpreter.SetupHierarchy(*hierarchy);
      // Without a verbosity of its own, the cycle would follow the application's global one.
      hierarchy->SetVerbLevel(interpreter.verbosity());
      hierarchy->IsPreconditioner(true);
      return "";
    } catch (const std::logic_error& error) {
      return refusal({Code::Parameter, "Factories"},
                     "MueLu cannot build the hierarchy. Check \"Factories\" and \"Hierarchy\". MueLu says: ",
                     gistOf(error.what()));
    }
  });
  return hierarchy;
}

}  // namespace

Hierarchy setUpHierarchy(const Teuchos::ParameterList& xml, const Input& input, const FactoryTypes& types,
                         FactoryResources resources, const Aggregates* aggregates,
                         const OtherCycleMaker& makeOther) {
  const SetUpScope surroundings;
  resources.defersSmoothers = true;
  Hierarchy result;
  auto built = builtByMueLu(xml, input, factoryFactory(types, resources), aggregates, result.wantsSummary);
  const double entries = describeMatrices(*built, input.system->context(), result);
  result.conductors = conductorsOn(*built, input);

  std::vector<LevelContents> levels;
  auto shape = shapeIn(xml.sublist("Hierarchy"));
  for (int l = 0; l < built->GetNumLevels(); ++l) {
    if (!levels.emplace_back(contentsOf(*built, l)).fitsOwnCycle) shape.reset();
  }
  const bool isDeferred = shape && makeOther && makeOther(bareLevels(*built, levels), *shape);
  if (shape) built = Teuchos::null;
  const double inSmoothers =
      totalOverRanks(input.system->matrix().comm(), makeSmoothers(levels, isDeferred, result));
  if (isDeferred) {
    result.cycle = std::make_shared<DeferredCycle>(input.system, levels, *shape);
  } else {
    result.cycle =
        shape ? ownCycle(levels, *shape, result) : std::make_shared<MueLuCycle>(input.system, built);
  }

  if (entries > 0) {
    const auto finest = static_cast<double>(result.summary.levels.front().entries);
    result.summary.operatorComplexity = entries / finest;
    result.summary.totalComplexity = (entries + inSmoothers) / finest;
  }
  return result;
}

Hierarchy withFinestSystem(Hierarchy hierarchy, const SystemPtr& A) {
  CycleLevel& finest = hierarchy.levels.front();
  finest.before = finest.after = hierarchy.finestSmoother(A);
  hierarchy.cycle = cycleOfParts(hierarchy);
  return hierarchy;
}

void printBesideMueLu(const Summary& summary) {
  *MueLu::VerboseObject::GetMueLuOStream() << summary << std::flush;
}

}  // namespace KForm::Details
