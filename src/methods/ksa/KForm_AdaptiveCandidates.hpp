#pragma once

#include "smoothing/KForm_CycleMaker.hpp"

namespace KForm::Details {

struct AdaptiveOptions {
  int candidates = 6;
  int cycles = 10;

  int refiningCycles = 8;
};

/// Finds near-null vectors of A by adaptive smoothed aggregation (Bell's thesis, sections 2.1.1 and 5.6):
/// 1. Apply `options.cycles` iterations to A x = 0, from a random x. For the first candidate an iteration is
///    a few smoother sweeps. For the others it is a kSA cycle built on the candidates so far.
/// 2. If the kSA cycle has reduced the energy norm of x enough, return the candidates so far.
/// 3. Otherwise x, orthonormalised against them, is the next candidate. Repeat up to `options.candidates`.
/// 4. The early candidates are too rough for more than two levels. So if the cycle would have a third level,
///    refine all candidates by a step of inverse iteration, with `options.refiningCycles` cycles as the
///    inverse.
Field adaptiveCandidates(const SystemPtr& A, const Aggregates& aggregates, const AdaptiveOptions& options,
                         const CycleMaker& makeCycle);

}  // namespace KForm::Details
