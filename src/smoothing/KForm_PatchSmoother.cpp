#include "smoothing/KForm_PatchSmoother.hpp"

#include "kernels/KForm_Entries.hpp"
#include "kernels/KForm_Orders.hpp"
#include "kernels/KForm_Patches.hpp"
#include "kernels/KForm_Stars.hpp"

namespace KForm::Details {
namespace {

/// A row for each patch, and one for each unknown that is in none.
Matrix coveringPatches(const Matrix& patches) {
  const Matrix alone =
      selection(Kernels::indicesUpTo(Kernels::rowSums(patternOf(patches).local), 0), patches.rows);
  const GlobalRows all = Kernels::stack(globalRows(transpose(patternOf(patches))), globalRows(alone));
  return localised(contiguousMap(all.rows, patches.rows->getComm()), patches.rows, all);
}

/// A row for each colour, with this rank's patches in it. A couples no two patches of one colour.
Sparse patchesByColour(const Matrix& patches, const Matrix& A) {
  const Matrix couplings = withoutZeros(galerkinProduct(transpose(patches), absolute(A)));
  const Matrix graph = add(couplings, transpose(couplings));
  const Halo& halo = *graph.columns;
  const auto colours = filled("colours", halo.size(), -1.0);
  const auto owned = slice(colours, 0, halo.owned());
  while (sumOverRanks(A.comm(), Kernels::colourSome(graph.local, halo.numbering(), colours)) > 0) {
    halo.fetch(owned, 1, slice(colours, halo.owned(), halo.size()));
  }
  const int count = static_cast<int>(maxOverRanks(A.comm(), Kernels::largestMagnitude(owned))) + 1;
  return Kernels::transpose(Kernels::selection(Kernels::converted<int, double>("colours", owned)), count);
}

class PatchSmoother : public SystemSmoother {
 public:
  PatchSmoother(const SystemPtr& A, const Matrix& patches, double tolerance)
      : SystemSmoother(A),
        members_(patches.columns),
        rows_(withGhostRows(A->matrix(), *members_)),
        factors_(Kernels::factorisePatches(patches.local, members_->numbering(), rows_.local,
                                           rows_.columns->numbering(), tolerance)),
        x_(allocate<double>("patch solution", members_->size())),
        ghosts_(allocate<double>("ghosts", rows_.columns->ghosts())) {
    const Sparse colours = patchesByColour(patches, A->matrix());
    const auto offsets = toHost(colours.offsets);
    for (int c = 0; c < colours.rows; ++c)
      colours_.push_back(slice(colours.columns, offsets[c], offsets[c + 1]));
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

SmootherPtr patchSmoother(SystemPtr system, const Matrix& patches, double kernelTolerance) {
  return std::make_shared<PatchSmoother>(system, coveringPatches(patches), kernelTolerance);
}

}  // namespace KForm::Details
