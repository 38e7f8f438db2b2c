#include "smoothing/KForm_InnerCycle.hpp"

#include "aggregation/KForm_GraphAggregation.hpp"
#include "smoothing/KForm_CoarseSolver.hpp"
#include "smoothing/KForm_GaussSeidel.hpp"

namespace KForm::Details {
namespace {

class VCycle : public Smoother {
 public:
  VCycle(const SystemPtr& A, TransferPtr transfer, SmootherPtr coarse)
      : Smoother(A), relaxation_(A, 1, true), transfer_(std::move(transfer)), coarse_(std::move(coarse)) {}

  void smooth(const MultiVector& B, MultiVector& X, Pass /*pass*/, bool fromZero) const override {
    reserve(residual_, system().unknowns(), B.getNumVectors());
    reserve(coarseB_, transfer_->coarseUnknowns(), B.getNumVectors());
    reserve(coarseX_, transfer_->coarseUnknowns(), B.getNumVectors());
    relaxation_.smooth(B, X, Pass::Before, fromZero);
    relaxation_.residualAfterSmoothing(B, X, residual_);
    transfer_->restrictTo(residual_, coarseB_, 1);
    coarse_->smooth(coarseB_, coarseX_, Pass::Before, true);
    transfer_->prolong(coarseX_, X, 1, 1);
    relaxation_.smooth(B, X, Pass::After, false);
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
                      int degree) {
  const KsaLevel level = ksaLevel(*A, candidates, aggregates, degree, 4);
  const SystemPtr coarse = coarseSystem(*A, *level.transfer, defaultKernelTolerance);
  const long long size = globalSize(*coarse->unknowns());
  if (size <= 200 || 3 * size > 2 * globalSize(*A->unknowns())) {
    return std::make_shared<VCycle>(A, level.transfer, coarseSolver(coarse, defaultKernelTolerance, 500));
  }
  const Aggregates next = standardAggregates(System(blockGraph(*coarse, level.coarse)), 0);
  return std::make_shared<VCycle>(A, level.transfer, cycleFrom(coarse, level.coarse, next, 1));
}

double energyNorm(const System& A, const Tpetra::Vector<>& x) {
  Tpetra::Vector<> product(A.unknowns(), false);
  A.apply(x, product, 1, 0);
  return std::sqrt(std::max(product.dot(x), 0.0));
}

}  // namespace

SmootherPtr ksaCycle(const SystemPtr& A, const Field& candidates, const Aggregates& aggregates) {
  return cycleFrom(A, finestCandidates(*A, candidates), aggregates, 2);
}

Field adaptiveCandidates(const SystemPtr& A, const Aggregates& aggregates, int count, int cycles) {
  constexpr double fastEnough = 0.1;
  const MultiVector zero(A->unknowns(), 1);
  Tpetra::Vector<> error(A->unknowns(), false);
  Field candidates;
  for (GlobalIndex c = 0; c < count; ++c) {
    const SmootherPtr solver =
        c == 0 ? std::make_shared<GaussSeidel>(A, 4, true) : ksaCycle(A, candidates, aggregates);
    Kernels::fillRandom((c * 0x100000 + A->matrix().comm().getRank()) << 32, writeColumn(error, 0));
    const double initial = energyNorm(*A, error);
    for (int cycle = 0; cycle < cycles; ++cycle) solver->smooth(zero, error, Pass::Before, false);
    if (c > 0 && energyNorm(*A, error) <= std::max(std::pow(fastEnough, cycles), 1e-7) * initial) break;
    const double largest = error.normInf();
    if (largest > 0) error.scale(1 / largest);
    candidates = Kernels::appended(candidates, readColumn(error, 0));
  }
  return candidates;
}

}  // namespace KForm::Details
