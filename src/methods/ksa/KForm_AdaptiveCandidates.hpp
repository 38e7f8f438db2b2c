#pragma once

#include "smoothing/KForm_CycleMaker.hpp"

namespace KForm::Details {

struct AdaptiveOptions {
  int candidates = 6;
  int cycles = 10;

  int refiningCycles = 8;
};

/// Adaptive smoothed aggregation (Bell's thesis, sections 2.1.1 and 5.6). Each new candidate is what so many
/// cycles on the ones before it leave of a random error. The search ends early when they leave next to
/// nothing. The early candidates are too rough for a third level, so where there is one, a step of inverse
/// iteration refines them all.
Field adaptiveCandidates(const SystemPtr& A, const Aggregates& aggregates, const AdaptiveOptions& options,
                         const CycleMaker& makeCycle);

}  // namespace KForm::Details
