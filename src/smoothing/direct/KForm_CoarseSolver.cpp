#include "smoothing/direct/KForm_CoarseSolver.hpp"

#include "base/KForm_Compatibility.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_CoarseSystem.hpp"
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
  GatheredSolver(SystemPtr coarse, NullSpaceTolerance tolerance)
      : SystemSmoother(std::move(coarse)), halo_(gatheringHalo(system().context(), system().matrix().rows)) {
    const int lanes = system().lanes();
    const Matrix all = withGhostRows(system().matrix(), *halo_);
    const auto scales =
        halo_->extended(tolerance ? system().energies().reference : roundingOf(system()), lanes);
    halo_->reserved(solution_, lanes);
    gathers_ = halo_->size() == globalSize(*all.rows);
    runTogether(all.comm(), [&] {
      if (!gathers_) return;
      const GlobalRows rows =
          Kernels::globalRows(all.local, Kernels::sequence(all.local.rows), all.columns->numbering());
      inverse_ = pseudoInverse(rows, toHost(scales), tolerance);
    });
  }

  NullSpaceFindings findings() const override {
    return Smoother::findings() + NullSpaceFindings{inverse_.dropped};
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
    for (std::size_t j = 0; j < B.getNumVectors(); ++j) {
      const auto b = halo_->withGhosts(readColumn(B, j), lanes);
      if (gathers_) {
        Vectors::apply(halo_->context(), inverse_.matrix, b, solution_, 1, 0);
      } else {
        Kernels::setZero(solution_);
      }
      Kernels::copy(halo_->summed(solution_, lanes), writeColumn(X, j));
    }
  }

  HaloPtr halo_;
  bool gathers_ = false;
  PseudoInverse inverse_;
  Array<double> solution_;  // For each row, on the rank that gathers them.
  mutable MultiVector residual_;
};

}  // namespace

SmootherPtr coarseSolver(SystemPtr system, NullSpaceTolerance nullSpaceTolerance) {
  return std::make_shared<GatheredSolver>(std::move(system), nullSpaceTolerance);
}

}  // namespace KForm::Details
