#include "smoothing/direct/KForm_CoarseSolver.hpp"

#include "base/KForm_Compatibility.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "smoothing/direct/KForm_PseudoInverse.hpp"

namespace KForm::Details {
namespace {

/// A halo that gathers all rows on the first rank that owns any. Its own rows and then its ghosts are thus in
/// global order.
HaloPtr gatheringHalo(const Context& context, const MapPtr& rows) {
  const bool gathers = localSize(*rows) > 0 && rows->getMinGlobalIndex() == 0;
  const auto all = Kernels::sequence(gathers ? static_cast<int>(globalSize(*rows)) : 0);
  return std::make_shared<Halo>(context, rows, Kernels::converted<GlobalIndex, int>("all rows", all));
}

class GatheredSolver : public SystemSmoother {
 public:
  GatheredSolver(SystemPtr coarse, KernelTolerance tolerance)
      : SystemSmoother(std::move(coarse)), halo_(gatheringHalo(system().context(), system().matrix().rows)) {
    const int lanes = system().lanes();
    const Matrix all = withGhostRows(system().matrix(), *halo_);
    const auto scales = halo_->extended(tolerance ? system().reference() : system().rounding(), lanes);
    gathers_ = halo_->size() == globalSize(*all.rows);
    runTogether(all.comm(), [&] {
      if (!gathers_) return;
      const GlobalRows rows =
          Kernels::globalRows(all.local, Kernels::sequence(all.local.rows), all.columns->numbering());
      const PseudoInverse result = pseudoInverse(rows, toHost(scales), tolerance);
      inverse_ = result.matrix;
      system().kernelRecord().dropped += result.dropped;
    });
  }

  void smooth(const MultiVector& B, MultiVector& X, Pass /*pass*/, bool fromZero) const override {
    if (fromZero) {
      solve(B, X);
      return;
    }
    reserve(residual_, system().unknowns(), B.getNumVectors());
    system().residual(B, X, residual_);
    solve(residual_, residual_);
    X.update(1, residual_, 1);
  }

 private:
  void solve(const MultiVector& B, MultiVector& X) const {
    const int lanes = system().lanes();
    halo_->reserved(solution_, lanes);
    for (std::size_t j = 0; j < B.getNumVectors(); ++j) {
      const auto b = halo_->extended(readColumn(B, j), lanes, gathered_);
      if (gathers_) {
        Vectors::apply(halo_->context(), inverse_, b, solution_, 1, 0);
      } else {
        Kernels::setZero(solution_);
      }
      Kernels::copy(halo_->summed(solution_, lanes), writeColumn(X, j));
    }
  }

  HaloPtr halo_;
  bool gathers_ = false;
  Sparse inverse_;
  mutable Array<double> gathered_;
  mutable Array<double> solution_;
  mutable MultiVector residual_;
};

}  // namespace

SmootherPtr coarseSolver(SystemPtr system, KernelTolerance kernelTolerance) {
  return std::make_shared<GatheredSolver>(std::move(system), kernelTolerance);
}

}  // namespace KForm::Details
