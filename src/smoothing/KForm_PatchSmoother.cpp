#include "smoothing/KForm_PatchSmoother.hpp"

#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Graphs.hpp"
#include "linalg/KForm_RoundingKernels.hpp"
#include "linalg/KForm_Vectors.hpp"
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

/// A key for each member, which those of one edge, face or cell share, since they are in the same patches. It
/// is lower for members of more patches. So the insides of cells come first, which make no fill between
/// cells.
Array<double> groupsOf(const Matrix& patches) {
  constexpr double stepOfAPatch = 0x1p40;  // Above any sum of the patches' numbers, which stays exact.
  const auto weights = filled("weights", patches.local.rows, -stepOfAPatch);
  Vectors::update(1, globalIndicesOf(*patches.rows), 1, weights);
  return patches.columns->extended(transposeTimes(patternOf(patches), weights), 1);
}

PatchFactors factorsOf(const Matrix& patches, const Matrix& rows, KernelTolerance tolerance) {
  const auto groups = groupsOf(patches);
  const auto factorise = [&](PivotRule rule) {
    PatchFactors factors;
    runTogether(rows.comm(), [&] {
      factors = Kernels::factorisePatches(patches.local, groups, patches.columns->numbering(), rows.local,
                                          rows.columns->numbering(), rule);
    });
    return factors;
  };
  if (tolerance) return factorise({*tolerance, false});
  PatchFactors factors = factorise({pivotRounding, true});
  const double shown = maxOverRanks(rows.comm(), factors.shownRounding);
  if (shown <= pivotRounding / 2) return factors;
  factors = {};
  return factorise({Kernels::roundingMargin * shown, true});
}

/// Consecutive patches share rows of A, which stay in the cache if one thread takes them in turn. Ranks and
/// threads need enough such chunks to work side by side.
int chunkSizeFor(const Matrix& patches) {
  constexpr int sharedWork = 32;
  if (onDevicePath()) return 1;
  const bool isAlone = patches.comm().getSize() == 1 && ExecutionSpace().concurrency() == 1;
  return isAlone ? std::max(patches.local.rows, 1) : sharedWork;
}

/// Lists of chunks that are not coupled, also between the ranks.
std::vector<Array<int>> chunksByColour(const Matrix& A, const Matrix& patches, int chunkSize) {
  const int count = (patches.local.rows + chunkSize - 1) / chunkSize;
  const MapPtr chunks = contiguousMap(count, patches.rows->getComm());
  if (globalSize(*chunks) <= 1) return {Kernels::sequence(count)};
  const Matrix chunkOfPatch = blockDiagonal(
      patches.rows, chunks, Kernels::selection(Kernels::sequence(patches.local.rows, chunkSize)));
  return colourClasses(
      withoutZeros(galerkinProduct(multiply(transpose(patches), chunkOfPatch), absolute(A))));
}

class PatchSmoother : public SystemSmoother {
 public:
  PatchSmoother(const SystemPtr& A, const Matrix& patches, KernelTolerance tolerance)
      : SystemSmoother(A),
        members_(patches.columns),
        chunkSize_(chunkSizeFor(patches)),
        colours_(chunksByColour(A->matrix(), patches, chunkSize_)),
        rows_(withGhostRows(A->matrix(), *members_)),
        factors_(factorsOf(patches, rows_, tolerance)),
        x_(allocate<double>("patch solution", rows_.columns->size())),
        fetched_(allocate<double>("ghosts", rows_.columns->ghosts())) {
    A->kernelRecord().dropped += factors_.dropped;
    if (factors_.dropped > 0) A->kernelRecord().hasTinyEnergy = true;
  }

  void smooth(const MultiVector& B, MultiVector& X, Pass pass, bool fromZero) const override {
    const Halo& halo = *rows_.columns;
    const auto owned = slice(x_, 0, halo.owned());
    const auto ghosts = slice(x_, halo.owned(), halo.size());
    const bool isBackward = pass == Pass::After;
    for (std::size_t j = 0; j < B.getNumVectors(); ++j) {
      const auto b = members_->extended(readColumn(B, j), 1, b_);
      fromZero ? Kernels::setZero(owned) : Kernels::copy(readColumn(X, j), owned);
      for (std::size_t step = 0; step < colours_.size(); ++step) {
        halo.fetch(owned, 1, fetched_);
        if (halo.ghosts() > 0) Kernels::copy(fetched_, ghosts);
        Kernels::relaxPatches(factors_, colours_[isBackward ? colours_.size() - 1 - step : step], chunkSize_,
                              isBackward, rows_.local, b, x_);
        if (halo.ghosts() > 0) Vectors::update(-1, fetched_, 1, ghosts);
        halo.summed(x_, 1);
      }
      Kernels::copy(owned, writeColumn(X, j));
    }
  }

 private:
  HaloPtr members_;
  int chunkSize_;
  std::vector<Array<int>> colours_;
  Matrix rows_;  // Of all the members.
  PatchFactors factors_;
  Array<double> x_;        // For each column of those rows.
  Array<double> fetched_;  // The ghosts before a colour. What it changes of them goes to their owners.
  mutable Array<double> b_;
};

}  // namespace

SmootherPtr patchSmoother(SystemPtr system, const Matrix& patches, KernelTolerance kernelTolerance) {
  return std::make_shared<PatchSmoother>(system, coveringPatches(patches), kernelTolerance);
}

}  // namespace KForm::Details
