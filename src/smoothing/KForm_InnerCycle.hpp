#pragma once

// kSA cycles that serve inside a factory: to search for candidates, and to treat potentials.

#include "smoothing/KForm_Smoother.hpp"
#include "transfer/KForm_EnergyMinimisation.hpp"

namespace KForm::Details {

/// A V-cycle with the thesis's settings, from the given aggregates of the finest level.
SmootherPtr ksaCycle(const SystemPtr& A, const Field& candidates, const Aggregates& aggregates);

/// Candidates that are found only come near a kernel vector. Inverting what is left of its eigenvalue would
/// amplify rounding by as much, so their coarsest solver gives up such a direction early.
inline constexpr double adaptiveKernelTolerance = 1e-8;

struct AdaptiveOptions {
  int candidates = 6;
  int cycles = 10;
  int firstDegree = 2;
  int refiningCycles = 8;
};

/// Adaptive smoothed aggregation (Bell's thesis, sections 2.1.1 and 5.6). Each new candidate is what so many
/// cycles on the ones before it leave of a random error. The search ends early when they leave next to
/// nothing. The early candidates are too rough for a third level, so where there is one, a step of inverse
/// iteration refines them all.
Field adaptiveCandidates(const SystemPtr& A, const Aggregates& aggregates, const AdaptiveOptions& options);

}  // namespace KForm::Details
