#pragma once

// KForm's smoothers as MueLu's levels hold them.

#include <MueLu_SmootherBase.hpp>
#include <functional>

#include "muelu/KForm_LevelData.hpp"
#include "smoothing/KForm_Smoother.hpp"

namespace KForm::Details {

using MueLuSmootherPtr = Teuchos::RCP<MueLu::SmootherBase<Scalar, LocalOrdinal, GlobalOrdinal, Node>>;

/// One pass of a smoother of A, and what the summary is to say of it.
MueLuSmootherPtr levelSmoother(const XpetraOperatorPtr& A, const SmootherPtr& smoother, Pass pass,
                               const std::string& note = "");

std::string noteOfSmoother(MueLu::Level& level);

/// See Smoother::addedEntries.
double addedEntriesOfSmoother(MueLu::Level& level);

/// For a level that nothing but MueLu's cycle will use from now on. That asks for the residual right after
/// the first smoothing, so the smoother forms it on its way. The level's system is freed where the smoother
/// can stand in for it.
void closeLevel(MueLu::Level& level, bool isCoarsest);

/// Runs a cycle that ends with this level's second smoothing. If that forms the residual on its way, returns
/// it, until the next cycle. Otherwise null.
const MultiVector* finalResidual(MueLu::Level& level, const std::function<void()>& cycle);

}  // namespace KForm::Details
