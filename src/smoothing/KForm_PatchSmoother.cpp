#include "smoothing/KForm_PatchSmoother.hpp"

#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Graphs.hpp"
#include "linalg/KForm_RoundingKernels.hpp"
#include "smoothing/KForm_PatchKernels.hpp"

namespace KForm::Details {
namespace {

/// The rounding in the energy of a patch's vector, as a share of what the diagonal gives it, unless the
/// pivots show more.
constexpr double pivotRounding = 2 * Kernels::assemblyRounding;

/// A row for each patch, and one for each unknown that is in none.
Matrix coveringPatches(const Matrix& patches) {
  const Matrix alone =
      selection(Kernels::indicesUpTo(Kernels::rowSums(patternOf(patches).local), 0), patches.rows);
  const GlobalRows all = Kernels::stack(globalRows(transpose(patternOf(patches))), globalRows(alone));
  return localised(contiguousMap(all.rows, patches.rows->getComm()), patches.rows, all);
}

PatchFactors factorsOf(const Matrix& patches, const Matrix& rows, KernelTolerance tolerance) {
  const auto factorise = [&](PivotRule rule) {
    return Kernels::factorisePatches(patches.local, patches.columns->numbering(), rows.local,
                                     rows.columns->numbering(), rule);
  };
  if (tolerance) return factorise({*tolerance, false});
  PatchFactors factors = factorise({pivotRounding, true});
  const double shown = maxOverRanks(rows.comm(), factors.shownRounding);
  if (shown <= pivotRounding / 2) return factors;
  factors = {};
  return factorise({Kernels::roundingMargin * shown, true});
}

class PatchSmoother : public SystemSmoother {
 public:
  PatchSmoother(const SystemPtr& A, const Matrix& patches, KernelTolerance tolerance)
      : SystemSmoother(A),
        members_(patches.columns),
        rows_(withGhostRows(A->matrix(), *members_)),
        factors_(factorsOf(patches, rows_, tolerance)),
        x_(allocate<double>("patch solution", members_->size())),
        ghosts_(allocate<double>("ghosts", rows_.columns->ghosts())) {
    colours_ = colourClasses(withoutZeros(galerkinProduct(transpose(patches), absolute(A->matrix()))));
    A->kernelRecord().dropped += factors_.dropped;
    if (factors_.dropped > 0) A->kernelRecord().hasTinyEnergy = true;
  }

  void smooth(const MultiVector& B, MultiVector& X, Pass pass, bool fromZero) const override {
    const auto owned = slice(x_, 0, members_->owned());
    const auto forOthers = slice(x_, members_->owned(), members_->size());
    for (std::size_t j = 0; j < B.getNumVectors(); ++j) {
      const auto b = members_->extended(readColumn(B, j), 1, b_);
      fromZero ? Kokkos::deep_copy(owned, 0.0) : Kokkos::deep_copy(owned, readColumn(X, j));
      for (std::size_t step = 0; step < colours_.size(); ++step) {
        const auto& colour = colours_[pass == Pass::Before ? step : colours_.size() - 1 - step];
        rows_.columns->fetch(owned, 1, ghosts_);
        Kokkos::deep_copy(forOthers, 0.0);
        Kernels::relaxPatches(factors_, colour, rows_.local, members_->owned(), b, ghosts_, x_);
        members_->summed(x_, 1);
      }
      Kokkos::deep_copy(writeColumn(X, j), owned);
    }
  }

 private:
  HaloPtr members_;
  Matrix rows_;  // Of all the members.
  PatchFactors factors_;
  std::vector<Array<int>> colours_;
  Array<double> x_;  // The owned values, and then the changes to other ranks' members.
  Array<double> ghosts_;
  mutable Array<double> b_;
};

}  // namespace

SmootherPtr patchSmoother(SystemPtr system, const Matrix& patches, KernelTolerance kernelTolerance) {
  return std::make_shared<PatchSmoother>(system, coveringPatches(patches), kernelTolerance);
}

}  // namespace KForm::Details
