#include "methods/ksa/KForm_AdaptiveCandidates.hpp"

#include "methods/ksa/KForm_CandidateKernels.hpp"
#include "precision/KForm_Rounding.hpp"
#include "smoothing/KForm_SmootherChoice.hpp"

namespace KForm::Details {
namespace {

double energyNorm(const System& A, const Tpetra::Vector<>& x) {
  Tpetra::Vector<> product(A.unknowns(), false);
  A.apply(x, product, 1, 0);
  return std::sqrt(std::max(product.dot(x), 0.0));
}

Field fieldOf(const std::vector<Tpetra::Vector<>>& vectors) {
  Field field;
  for (const auto& vector : vectors) field = Kernels::appended(field, readColumn(vector, 0));
  return field;
}

/// Orthonormalises candidate c against the earlier ones. The span stays the same, but a null vector of A no
/// longer dominates every candidate.
void orthonormalise(std::vector<Tpetra::Vector<>>& candidates, std::size_t c) {
  for (std::size_t before = 0; before < c; ++before)
    candidates[c].update(-candidates[c].dot(candidates[before]), candidates[before], 1);
  if (const double norm = candidates[c].norm2(); norm > 0) candidates[c].scale(1 / norm);
}

/// One step of subspace iteration: x <- A^-1 diag(A) x for each candidate x, and then Gram-Schmidt. `cycles`
/// applications of `cycle` approximate A^-1.
void refine(const System& A, const Smoother& cycle, int cycles, std::vector<Tpetra::Vector<>>& candidates) {
  const MapPtr& map = A.unknowns();
  Tpetra::Vector<> diagonal(map, false);
  Kokkos::deep_copy(writeColumn(diagonal, 0), A.diagonal());
  MultiVector loads(map, candidates.size(), false);
  MultiVector block(map, candidates.size(), false);
  for (std::size_t c = 0; c < candidates.size(); ++c)
    loads.getVectorNonConst(c)->elementWiseMultiply(1, diagonal, candidates[c], 0);
  for (int i = 0; i < cycles; ++i) cycle.smooth(loads, block, Pass::Before, i == 0);
  for (std::size_t c = 0; c < candidates.size(); ++c) {
    Tpetra::deep_copy(candidates[c], *block.getVector(c));
    orthonormalise(candidates, c);
  }
}

}  // namespace

Field adaptiveCandidates(const SystemPtr& A, const Aggregates& aggregates, const AdaptiveOptions& options,
                         const CycleMaker& makeCycle) {
  constexpr int firstSweeps = 4;  // Smoother sweeps replace the cycle until there is a candidate.
  // A cycle that reduces the error by goodRate needs no more candidates. Nor can a reduction be measured once
  // the energy is rounding.
  constexpr double goodRate = 0.1;
  const double fastEnough =
      std::max(std::pow(goodRate, options.cycles), std::sqrt(roundingMargin * assemblyRounding));
  const MultiVector zero(A->unknowns(), 1);
  std::vector<Tpetra::Vector<>> candidates;
  SmootherPtr solver = defaultSmoother(A, firstSweeps);
  for (GlobalIndex c = 0; c < options.candidates; ++c) {
    if (c > 0) {
      solver.reset();
      solver = makeCycle({A, fieldOf(candidates), aggregates});
    }
    Tpetra::Vector<> error(A->unknowns(), false);
    fillProbe(c, error);
    const double initial = energyNorm(*A, error);
    for (int cycle = 0; cycle < options.cycles; ++cycle) solver->smooth(zero, error, Pass::Before, false);
    if (c > 0 && energyNorm(*A, error) <= fastEnough * initial) return fieldOf(candidates);
    if (const double largest = error.normInf(); largest > 0) error.scale(1 / largest);
    candidates.push_back(error);
    orthonormalise(candidates, c);
  }
  const long long coarseSize = options.candidates * sumOverRanks(A->matrix().comm(), aggregates.count);
  if (options.refiningCycles > 0 && coarseSize > innerCoarseSize)
    refine(*A, *solver, options.refiningCycles, candidates);
  return fieldOf(candidates);
}

}  // namespace KForm::Details
