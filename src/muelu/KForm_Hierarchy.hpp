#pragma once

// Has MueLu build a hierarchy from XML, and takes the cycle out of it. This header needs none of MueLu's.

#include "base/KForm_Summary.hpp"
#include "input/KForm_Input.hpp"
#include "muelu/KForm_FactoryType.hpp"

namespace KForm::Details {

struct Hierarchy {
  /// If KForm's factories have made all levels, this is KForm's own cycle, which forms each residual in the
  /// sweep before it. MueLu's hierarchy has then been freed. Otherwise it calls MueLu's cycle.
  SmootherPtr cycle;
  Summary summary;             ///< Its levels, complexities and isIndefinite, and the coarsest solver's note.
  NullSpaceFindings findings;  ///< Of all levels and smoothers, on this rank.
  int potentialLanes = 0;      ///< Of the coarsest level.
  bool wantsSummary = false;   ///< Whether the verbosity asks for the summary to be printed.
};

/// `aggregates` are those of an inner cycle's finest level, and otherwise null.
Hierarchy setUpHierarchy(const Teuchos::ParameterList& xml, const Input& input, const FactoryTypes& types,
                         FactoryResources resources, const Aggregates* aggregates = nullptr);

/// Prints to the stream that MueLu prints to.
void printBesideMueLu(const Summary& summary);

}  // namespace KForm::Details
