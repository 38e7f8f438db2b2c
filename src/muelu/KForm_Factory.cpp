#include "muelu/KForm_Factory.hpp"

#include <MueLu_FactoryManagerBase.hpp>

#include "base/KForm_Timer.hpp"
#include "cochain/KForm_NodalKernels.hpp"
#include "cochain/KForm_NodalProlongator.hpp"
#include "muelu/KForm_FinestLevel.hpp"
#include "smoothing/KForm_SmootherChoice.hpp"
#include "smoothing/KForm_ThinCellChoice.hpp"
#include "smoothing/patch/KForm_SubdomainSmoother.hpp"

namespace KForm::Details {
namespace {

const MueLu::FactoryBase* firstOfKForm(const MueLu::FactoryBase* factory) {
  if (dynamic_cast<const ProlongatorFactory*>(factory) != nullptr) return factory;
  return factory == nullptr ? nullptr : firstOfKForm(inputFactoryOf(factory, "P"));
}

}  // namespace

const MueLu::FactoryBase* inputFactoryOf(const MueLu::FactoryBase* reader, const std::string& input) {
  const auto* factory = dynamic_cast<const MueLu::Factory*>(reader);
  if (factory == nullptr || !factory->GetParameterList().isType<FactoryReference>(input)) return nullptr;
  return factory->GetFactory(input).get();
}

const MueLu::FactoryBase* discretisationFactory(MueLu::Level& level, const MueLu::FactoryBase* prolongator) {
  if (level.GetPreviousLevel().is_null()) return FinestLevel::above(level);
  const auto manager = level.GetFactoryManager();
  if (prolongator == nullptr &&
      (manager.is_null() || level.IsKept("P", MueLu::NoFactory::get(), MueLu::UserData)))
    return nullptr;
  const auto* found = firstOfKForm(prolongator == nullptr ? manager->GetFactory("P").get() : prolongator);
  // MueLu's own prolongators start from "Ptent" unless they are told otherwise.
  if (found != nullptr || manager.is_null() || !manager->hasFactory("Ptent")) return found;
  return firstOfKForm(manager->GetFactory("Ptent").get());
}

Context contextOfHierarchy(MueLu::Level& level) {
  const FinestLevel* finest = FinestLevel::above(level);
  return finest == nullptr ? defaultContext() : finest->context();
}

void announceSetUp(MueLu::Level& level, const MueLu::FactoryBase& reader) {
  const FinestLevel* finest = level.GetPreviousLevel().is_null() ? FinestLevel::above(level) : nullptr;
  if (finest != nullptr) level.DeclareInput(FinestLevel::setUpEntry, finest, &reader);
}

CochainsPtr cochainsIn(const Discretisation& discretisation, MueLu::Level& level) {
  if (discretisation.cochains) return discretisation.cochains;
  if (FinestLevel::above(level) == nullptr)
    fail({Code::Usage},
         "The finest level lacks the user data, which one of its factories needs. Call KForm::setFinestLevel "
         "before the set-up.");
  fail({Code::Parameter, "Factories"}, "Level ", level.GetLevelID(),
       " has no derivatives, which one of its factories needs. Only the first level of the lowest order has "
       "them, and those that a commuting prolongator leads to.");
}

void OneLevelFactory::DeclareInput(MueLu::Level& level) const {
  for (const auto& name : inputs()) request(level, name);
}

PendingSmootherPtr OneLevelFactory::pendingSmoother(MueLu::Level& level, std::function<SmootherPtr()> make,
                                                    const std::string& note, ComplexSmoothing complex,
                                                    SmootherMaker remake) const {
  auto smoother = std::make_shared<PendingSmoother>(*operatorOn(level, "A"), std::move(make), note,
                                                    std::move(complex), std::move(remake));
  if (!resources().defersSmoothers) smoother->made();
  return smoother;
}

void declarePacked(Teuchos::ParameterList& valid) {
  valid.set("packed", false,
            "Whether lanes and graphs stay in a form that only KForm's factories can read, which is faster.");
}

void SmootherFactory::declare(Teuchos::ParameterList& valid) const { declareThinCells(valid); }

void SmootherFactory::Build(MueLu::Level& level) const {
  const SystemPtr A = systemOn(level);
  const auto known = discretisationOn(level);
  const HighOrder* highOrder = known->highOrder ? &*known->highOrder : nullptr;
  const CochainsPtr cochains = highOrder != nullptr ? highOrder->cochains : known->cochains;
  std::vector<Matrix> subdomains;
  if (cochains && solvesThinCells(GetParameterList())) {
    subdomains = reusedOrMade<std::vector<Matrix>>(
        level, *A, [&] { return subdomainsOfThinCells(*A, *cochains, highOrder, GetParameterList()); });
  }
  const auto makeFor = [subdomains, make = makerOn(level)](const SystemPtr& system) {
    const Timer timer(system->context(), "smoother set-up");
    return withSubdomainSolves(*system, make(system), subdomains);
  };
  const auto remake = [makeFor, context = A->context()](const SystemPtr& other) {
    return makeFor(std::make_shared<System>(other->in(context)));
  };
  const auto smoother = pendingSmoother(
      level, [A, makeFor] { return makeFor(A); }, "", {complexMakerOn(level, A), subdomains},
      level.GetLevelID() == 0 && resources().reuse ? remake : SmootherMaker());
  // Ifpack2 may refuse its parameters, which should not wait for all coarser levels.
  if (namesIfpack2(GetParameterList())) smoother->made();
  Set(level, "PreSmoother", levelSmoother(A, smoother, Pass::Before));
  Set(level, "PostSmoother", levelSmoother(A, smoother, Pass::After));
}

void GraphFactory::Build(MueLu::Level& level) const {
  const auto A = scalarSystemOn(level);
  const Timer timer(A->context(), "node graph");
  const SystemPtr graph = graphFor(*A, level);
  storeOperator(level, "A", parameter<bool>("packed") ? packedOperator(graph) : levelOperator(graph, false),
                this);
}

void ProlongatorFactory::DeclareInput(MueLu::Level& fine, MueLu::Level& /*coarse*/) const {
  for (const auto& name : inputs()) request(fine, name);
}

void ProlongatorFactory::store(MueLu::Level& coarse, const Coarsening& result) const {
  store(coarse, levelOperator(result.transfer, parameter<bool>("packed")), result.coarse);
}

void ProlongatorFactory::store(MueLu::Level& coarse, const XpetraOperatorPtr& P,
                               const Discretisation& discretisation) const {
  storeOperator(coarse, "P", P, this);
  if (coarse.IsRequested("Discretisation", this))
    Set<DiscretisationPtr>(coarse, "Discretisation", std::make_shared<Discretisation>(discretisation));
}

void KeptPFactory::Build(MueLu::Level& fine, MueLu::Level& coarse) const {
  const auto A = fineSystem(fine);
  store(coarse, reusedOrMade<Coarsening>(fine, *A, [&] {
          // Reuse keeps this transfer, so it must share its arrays with the level's Tpetra matrix. Otherwise
          // P would be held twice.
          Coarsening result = coarsen(*A, fine);
          result.transfer =
              std::make_shared<Transfer>(result.transfer->sharedWithTpetra(!parameter<bool>("packed")));
          return result;
        }));
}

void DerivedPFactory::declare(Teuchos::ParameterList& valid) const {
  const Truncation defaults;
  declarePacked(valid);
  declareNumber(valid, "nodal: max entries", defaults.entries, 1, maxNodalEntries,
                "The most entries that a row of the nodal prolongator keeps.");
  declareNumber(valid, "nodal: drop tol", defaults.tolerance, 0.0, 1.0,
                "Entries below this share of their row's largest are dropped from it too.");
}

void DerivedPFactory::DeclareInput(MueLu::Level& fine, MueLu::Level& coarse) const {
  if (GetFactory("P").is_null())
    fail({Code::Parameter, "Factories"},
         "A factory that derives a prolongator has no nodal one. Name its factory as \"P\".");
  request(fine, "A");
  request(fine, "Discretisation");
  request(coarse, "P");
}

void DerivedPFactory::Build(MueLu::Level& fine, MueLu::Level& coarse) const {
  const auto A = scalarSystemOn(fine);
  const auto cochains = cochainsOn(fine);
  const MapPtr nodes =
      cochains->degree == 0 ? A->matrix().rows : cochains->derivatives.front().columns->map();
  const auto given = operatorOn(coarse, "P");
  const Timer timer(A->context(), "derived prolongator");
  const Truncation truncation{parameter<int>("nodal: max entries"), parameter<double>("nodal: drop tol")};
  const CoarseLevel level = derive(
      *A, *cochains, partitionOfUnity(*A, *cochains, nodalMatrixOf(A->context(), given, nodes), truncation));
  store(coarse, {level.transfer, {std::make_shared<Cochains>(level.coarse)}});
}

}  // namespace KForm::Details
