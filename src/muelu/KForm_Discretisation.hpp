#pragma once

#include "cochain/KForm_Bases.hpp"
#include "input/high_order/KForm_HighOrder.hpp"
#include "linalg/KForm_Migration.hpp"

namespace KForm::Details {

/// What is known of a level's unknowns beside their matrix. It is the level entry "Discretisation", which the
/// factory of a level's "P" makes from that of the level above. Each part may be missing.
struct Discretisation {
  CochainsPtr cochains = {};  ///< Null on a level of high order.
  std::optional<HighOrder> highOrder = {};
  std::optional<Candidates> candidates = {};
  SystemPtr nodeGraph = {};  ///< The graph of the cochains' nodes, on a coarse level of cSA.

  bool isEmpty() const { return !cochains && !highOrder && !candidates; }
};

using DiscretisationPtr = std::shared_ptr<const Discretisation>;

/// The discretisation, moved by the same merge of ranks as the level's `rows`. It must be of the lowest
/// order.
Discretisation moved(const Discretisation& given, const MapPtr& rows, const RankMerge& merge);

}  // namespace KForm::Details
