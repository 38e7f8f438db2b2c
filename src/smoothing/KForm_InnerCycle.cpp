#include "smoothing/KForm_InnerCycle.hpp"

#include "aggregation/KForm_GraphAggregation.hpp"
#include "smoothing/KForm_CoarseSolver.hpp"
#include "smoothing/KForm_GaussSeidel.hpp"

namespace KForm::Details {
namespace {

constexpr int innerCoarseSize = 200;

class VCycle : public Smoother {
 public:
  VCycle(const SystemPtr& A, TransferPtr transfer, SmootherPtr coarse)
      : Smoother(*A), relaxation_(*A, 1, true), transfer_(std::move(transfer)), coarse_(std::move(coarse)) {}

  void smooth(const MultiVector& B, MultiVector& X, Pass /*pass*/, bool fromZero) const override {
    reserve(residual_, unknowns(), B.getNumVectors());
    reserve(coarseB_, transfer_->coarseUnknowns(), B.getNumVectors());
    reserve(coarseX_, transfer_->coarseUnknowns(), B.getNumVectors());
    relaxation_.smoothWithResidual(B, X, Pass::Before, fromZero, residual_);
    transfer_->restrictTo(residual_, coarseB_, 1);
    coarse_->smooth(coarseB_, coarseX_, Pass::Before, true);
    transfer_->prolong(coarseX_, X, 1, 1);
    relaxation_.smooth(B, X, Pass::After, false);
  }

  void residual(const MultiVector& B, const MultiVector& X, MultiVector& R) const override {
    relaxation_.residual(B, X, R);
  }

 private:
  GaussSeidel relaxation_;
  TransferPtr transfer_;
  SmootherPtr coarse_;
  mutable MultiVector residual_;
  mutable MultiVector coarseB_;
  mutable MultiVector coarseX_;
};

SmootherPtr cycleFrom(const SystemPtr& A, const Candidates& candidates, const Aggregates& aggregates,
                      int degree, KernelTolerance coarseTolerance) {
  const KsaLevel level = ksaLevel(*A, candidates, aggregates, degree, 4);
  const SystemPtr coarse = coarseSystem(*A, *level.transfer, std::nullopt);
  const long long size = globalSize(*coarse->unknowns());
  if (size <= innerCoarseSize || 3 * size > 2 * globalSize(*A->unknowns())) {
    return std::make_shared<VCycle>(A, level.transfer, coarseSolver(coarse, coarseTolerance, 500));
  }
  const Aggregates next = standardAggregates(System(blockGraph(*coarse, level.coarse)), 0);
  return std::make_shared<VCycle>(A, level.transfer,
                                  cycleFrom(coarse, level.coarse, next, 1, coarseTolerance));
}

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

/// Makes candidate c orthonormal to those before it. The span stays, but a kernel vector no longer swamps
/// all.
void orthonormalise(std::vector<Tpetra::Vector<>>& candidates, std::size_t c) {
  for (std::size_t before = 0; before < c; ++before)
    candidates[c].update(-candidates[c].dot(candidates[before]), candidates[before], 1);
  if (const double norm = candidates[c].norm2(); norm > 0) candidates[c].scale(1 / norm);
}

/// One step of subspace iteration, with so many cycles for the inverse.
void refine(const System& A, const Smoother& cycle, int cycles, std::vector<Tpetra::Vector<>>& candidates) {
  const MapPtr& map = A.unknowns();
  Tpetra::Vector<> diagonal(map, false);
  Kokkos::deep_copy(writeColumn(diagonal, 0), A.diagonal());
  Tpetra::Vector<> load(map, false);
  for (std::size_t c = 0; c < candidates.size(); ++c) {
    load.elementWiseMultiply(1, diagonal, candidates[c], 0);
    for (int i = 0; i < cycles; ++i) cycle.smooth(load, candidates[c], Pass::Before, i == 0);
    orthonormalise(candidates, c);
  }
}

}  // namespace

SmootherPtr ksaCycle(const SystemPtr& A, const Field& candidates, const Aggregates& aggregates) {
  return cycleFrom(A, finestCandidates(*A, candidates), aggregates, 2, std::nullopt);
}

Field adaptiveCandidates(const SystemPtr& A, const Aggregates& aggregates, const AdaptiveOptions& options) {
  const double fastEnough = std::max(std::pow(0.1, options.cycles), 1e-7);
  const MultiVector zero(A->unknowns(), 1);
  std::vector<Tpetra::Vector<>> candidates;
  SmootherPtr solver = std::make_shared<GaussSeidel>(*A, 4, true);
  for (GlobalIndex c = 0; c < options.candidates; ++c) {
    if (c > 0) {
      solver.reset();
      solver = cycleFrom(A, finestCandidates(*A, fieldOf(candidates)), aggregates, options.firstDegree,
                         adaptiveKernelTolerance);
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
