#pragma once

// Sets up a cycle from XML:
//
//   1. MueLu's interpreter makes the factories, and MueLu runs them level by level.
//   2. The smoothers are made, from the coarsest level up.
//   3. KForm's cycle is put together from the smoothers and the prolongators, or MueLu's is wrapped.
//
// This header includes none of MueLu's.

#include "base/KForm_Summary.hpp"
#include "input/KForm_Input.hpp"
#include "muelu/KForm_FactoryType.hpp"
#include "smoothing/KForm_Cycle.hpp"

namespace KForm::Details {

struct Hierarchy {
  /// KForm's own cycle (KForm_Cycle.hpp) if KForm's factories have made every level's A, P and smoothers, and
  /// the XML asks for nothing that only MueLu's cycle does. MueLu's hierarchy has then been freed. Otherwise
  /// a wrapper around MueLu's cycle.
  SmootherPtr cycle;
  /// The parts of KForm's own cycle, from fine to coarse. Under MueLu's cycle, and beside another, `coarsest`
  /// is null.
  std::vector<CycleLevel> levels;
  SmootherPtr coarsest;
  CycleShape shape;
  SmootherMaker finestSmoother;  ///< Null unless withFinestSystem can serve.
  Summary summary;               ///< Only the levels, complexities, isIndefinite and coarsest solver's note.
  NullSpaceFindings findings;    ///< Of all levels and smoothers, on this rank.
  int potentialLanes = 0;        ///< How many lanes of the coarsest level hold potentials.
  bool wantsSummary = false;     ///< Whether the verbosity asks for the summary to be printed.
  std::optional<long long> conductors;  ///< countConductors, for an edge system with lanes.
};

/// A level of KForm's own cycle before its smoother is made.
struct BareLevel {
  SystemPtr A;
  TransferPtr fromBelow;  ///< Null on the coarsest level.
  ComplexSmoothing complex;
  std::function<SmootherPtr()> smoother;  ///< The real one. On the coarsest level it is the solver.
};

/// May build another cycle on the levels, and returns whether it has. The real smoothers are then made only
/// if the real cycle is ever applied.
using OtherCycleMaker = std::function<bool(const std::vector<BareLevel>&, CycleShape)>;

/// `aggregates` is null, except for an inner cycle, whose finest level comes with its aggregates.
Hierarchy setUpHierarchy(const Teuchos::ParameterList& xml, const Input& input, const FactoryTypes& types,
                         FactoryResources resources, const Aggregates* aggregates = nullptr,
                         const OtherCycleMaker& makeOther = nullptr);

/// The same coarse levels under a smoother of another matrix.
Hierarchy withFinestSystem(Hierarchy hierarchy, const SystemPtr& A);

/// Prints to the stream that MueLu prints to.
void printBesideMueLu(const Summary& summary);

}  // namespace KForm::Details
