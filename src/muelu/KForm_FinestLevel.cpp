#include "muelu/KForm_FinestLevel.hpp"

#include <MueLu_Hierarchy.hpp>

namespace KForm::Details {
namespace {

using FinestLevelPtr = Teuchos::RCP<const FinestLevel>;

DiscretisationPtr discretisationOf(const Input& input) {
  return std::make_shared<Discretisation>(
      Discretisation{input.highOrder ? nullptr : input.cochains, input.highOrder});
}

}  // namespace

FinestLevel::FinestLevel(MueLuHierarchy& hierarchy, const Details::Input& input, Check check)
    : hierarchy_(hierarchy), checked_(discretisationOf(input)), check_(std::move(check)) {}

void FinestLevel::place(MueLuHierarchy& hierarchy, const XpetraOperatorPtr& A, const Details::Input& input,
                        Check check) {
  MueLu::Level& finest = *hierarchy.GetLevel(0);
  storeOperator(finest, "A", A, MueLu::NoFactory::get());
  finest.Set<FinestLevelPtr>("User data", Teuchos::rcp(new FinestLevel(hierarchy, input, std::move(check))));
}

const FinestLevel* FinestLevel::above(MueLu::Level& level) {
  if (!level.GetPreviousLevel().is_null()) return above(*level.GetPreviousLevel());
  return level.IsAvailable("User data") ? level.Get<FinestLevelPtr>("User data").get() : nullptr;
}

void FinestLevel::endHierarchyAt(long long size) const { hierarchy_.SetMaxCoarseSize(size); }

void FinestLevel::DeclareInput(MueLu::Level& level) const {
  level.DeclareInput("A", MueLu::NoFactory::get(), this);
}

void FinestLevel::Build(MueLu::Level& level) const {
  if (!checked_)
    checked_ = discretisationOf(check_(matrixOf(tpetraMatrixOf(level.Get<XpetraOperatorPtr>("A")))));
  Set(level, "Discretisation", std::exchange(checked_, nullptr));
}

}  // namespace KForm::Details
