#include "muelu/KForm_FinestLevel.hpp"

#include <MueLu_Hierarchy.hpp>

#include "muelu/KForm_Repartition.hpp"

namespace KForm::Details {
namespace {

using InputPtr = std::shared_ptr<const Input>;
using FinestLevelPtr = Teuchos::RCP<const FinestLevel>;

/// The level's entry that holds the discretisation from the check until Build.
constexpr const char* checkedEntry = "Checked data";

void storeChecked(MueLu::Level& level, const Input& input) {
  level.Set<InputPtr>(checkedEntry,
                      std::make_shared<Input>(Input{input.system, {}, input.cochains, input.highOrder}));
}

void dropChecked(MueLu::Level& level) {
  level.RemoveKeepFlag(checkedEntry, MueLu::NoFactory::get(), MueLu::UserData);
}

}  // namespace

FinestLevel::FinestLevel(Context context, MueLuHierarchy& hierarchy, Source source)
    : context_(std::move(context)), hierarchy_(hierarchy), source_(std::move(source)) {}

void FinestLevel::place(MueLuHierarchy& hierarchy, const XpetraOperatorPtr& A, const Details::Input& input,
                        Source source) {
  MueLu::Level& finest = *hierarchy.GetLevel(0);
  storeOperator(finest, "A", A, MueLu::NoFactory::get());
  storeChecked(finest, input);
  finest.Set<FinestLevelPtr>(
      "User data", Teuchos::rcp(new FinestLevel(input.system->context(), hierarchy, std::move(source))));
}

const FinestLevel* FinestLevel::above(MueLu::Level& level) {
  if (!level.GetPreviousLevel().is_null()) return above(*level.GetPreviousLevel());
  return level.IsAvailable("User data") ? level.Get<FinestLevelPtr>("User data").get() : nullptr;
}

void FinestLevel::endHierarchyAt(long long size) const { hierarchy_.SetMaxCoarseSize(size); }

void FinestLevel::checkAgain(MueLu::Level& level) const {
  if (level.IsAvailable(checkedEntry)) return;
  const auto A = level.Get<XpetraOperatorPtr>("A");
  // The application may have put a matrix of its own on the level since.
  if (!carriedSystem(A)) return storeChecked(level, source_.check(matrixOf(tpetraMatrixOf(A))));
  const Details::Input input = source_.check(source_.A);
  const auto fresh = Teuchos::rcp_dynamic_cast<XpetraMatrix>(levelOperator(input.system, false));
  // This view holds the block size, which the application or MueLu's interpreter may have set.
  fresh->CreateView("stridedMaps", Teuchos::rcp_dynamic_cast<const XpetraMatrix>(A));
  level.Set("A", fresh);
  storeChecked(level, input);
}

void FinestLevel::DeclareInput(MueLu::Level& level) const {
  if (!source_.check) return;
  level.GetRequestMode() == MueLu::Level::REQUEST ? checkAgain(level) : dropChecked(level);
}

bool FinestLevel::holdsNodalData(MueLu::Level& level) const {
  const auto isGiven = [](MueLu::Level& holder, const char* name) {
    return holder.IsKept(name, MueLu::NoFactory::get(), MueLu::UserData);
  };
  return isGiven(level, "Aggregates") ||
         (hierarchy_.GetNumLevels() > 1 && isGiven(*hierarchy_.GetLevel(1), "P"));
}

void FinestLevel::Build(MueLu::Level& level) const {
  checkAgain(level);
  const Details::Input& checked = *level.Get<InputPtr>(checkedEntry);
  const Details::Input input = holdsNodalData(level) ? checked : withCompactNodes(checked);
  Set<DiscretisationPtr>(level, "Discretisation",
                         std::make_shared<Discretisation>(
                             Discretisation{input.highOrder ? nullptr : input.cochains, input.highOrder}));
  dropChecked(level);
}

}  // namespace KForm::Details
