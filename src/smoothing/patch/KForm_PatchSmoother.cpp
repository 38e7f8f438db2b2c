#include "smoothing/patch/KForm_PatchSmoother.hpp"

#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Graphs.hpp"
#include "linalg/KForm_Lanes.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_Rounding.hpp"
#include "smoothing/patch/KForm_PatchKernels.hpp"

namespace KForm::Details {
namespace {

/// A row for each patch, and one for each unknown that is in none.
Matrix coveringPatches(const Matrix& patches) {
  const Matrix alone = selection(
      patches.context(), Kernels::indicesUpTo(Kernels::rowSums(patternOf(patches).local), 0), patches.rows);
  const GlobalRows all = Kernels::stack(globalRows(transpose(patternOf(patches))), globalRows(alone));
  return localised(patches.context(), contiguousMap(all.rows, patches.rows->getComm()), patches.rows, all);
}

/// The group key of each member: the sum of (p - stepOfAPatch) over the patches p that contain it. Members of
/// one edge, face or cell are in the same patches, and so share a key. Members of more patches have lower
/// keys. So the interiors of cells are eliminated first, which makes no fill between cells.
Array<double> groupsOf(const Matrix& patches) {
  constexpr long long stepOfAPatch = 1LL
                                     << 40;  // Exceeds any sum of patch indices, and keeps the keys exact.
  const auto weights = filled<double>("weights", patches.local.rows, -stepOfAPatch);
  Vectors::update(1, globalIndicesOf(*patches.rows), 1, weights);
  return patches.columns->extended(transposeTimes(patternOf(patches), weights), 1);
}

PatchFactors factorsOf(const Matrix& patches, const Matrix& rows, NullSpaceTolerance tolerance) {
  const auto groups = groupsOf(patches);
  const auto factorise = [&](PivotRule rule) {
    PatchFactors factors;
    runTogether(rows.comm(), [&] {
      factors =
          Kernels::factorisePatches(patches.context(), patches.local, groups, patches.columns->numbering(),
                                    rows.local, rows.columns->numbering(), rule);
    });
    return factors;
  };
  if (tolerance) return factorise({*tolerance, false});
  // If negative pivots show more rounding than the model assumes, the patches are factorised again.
  PatchFactors factors = factorise({2 * assemblyRounding, true});
  const double shown = maxOverRanks(rows.comm(), factors.observedRounding);
  if (shown <= assemblyRounding) return factors;
  factors = {};
  return factorise({roundingMargin * shown, true});
}

/// The number of consecutive patches that one thread relaxes in turn. They share rows of A, which then stay
/// in the cache. But there must be enough chunks for ranks and threads to work in parallel.
int chunkSizeFor(const Matrix& patches) {
  constexpr int sharedWork = 32;
  if (patches.context().onDevicePath()) return 1;
  const bool isAlone = patches.comm().getSize() == 1 && ExecutionSpace().concurrency() == 1;
  return isAlone ? std::max(patches.local.rows, 1) : sharedWork;
}

/// This rank's chunks, listed by colour. A couples no two chunks of one colour, on any ranks.
std::vector<Array<int>> chunksByColour(const Matrix& A, const Matrix& patches, int chunkSize) {
  const int count = (patches.local.rows + chunkSize - 1) / chunkSize;
  const MapPtr chunks = contiguousMap(count, patches.rows->getComm());
  if (globalSize(*chunks) <= 1) return {Kernels::sequence(count)};
  const Matrix chunkOfPatch =
      blockDiagonal(A.context(), patches.rows, chunks,
                    Kernels::selection(Kernels::sequence(patches.local.rows, chunkSize)));
  return colourClasses(withoutZeros(galerkinProduct(multiply(transpose(patches), chunkOfPatch),
                                                    isComplex(A.lanes()) ? patternOf(A) : absolute(A))));
}

class PatchSmoother : public SystemSmoother {
 public:
  PatchSmoother(const SystemPtr& A, const Matrix& patches, NullSpaceTolerance tolerance, double damping)
      : SystemSmoother(A),
        members_(patches.columns),
        chunkSize_(chunkSizeFor(patches)),
        colours_(chunksByColour(A->matrix(), patches, chunkSize_)),
        rows_(withGhostRows(A->matrix(), *members_)),
        factors_(factorsOf(patches, rows_, tolerance)),
        x_(allocate<double>("patch solution", static_cast<std::size_t>(A->lanes()) * rows_.columns->size())),
        fetched_(allocate<double>("ghosts", static_cast<std::size_t>(A->lanes()) * rows_.columns->ghosts())) {
    factors_.damping = damping;
  }

  NullSpaceFindings findings() const override {
    return Smoother::findings() + NullSpaceFindings{factors_.dropped, factors_.dropped > 0};
  }

  void smooth(const MultiVector& B, MultiVector& X, Pass pass, bool fromZero) const override {
    const Halo& halo = *rows_.columns;
    const int width = rows_.lanes();
    const auto owned = slice(x_, 0, x_.size() - fetched_.size());
    const auto ghosts = slice(x_, owned.size(), x_.size());
    const bool isBackward = pass == Pass::After;
    for (std::size_t j = 0; j < B.getNumVectors(); ++j) {
      const auto b = members_->withGhosts(readColumn(B, j), width);
      fromZero ? Kernels::setZero(owned) : Kernels::copy(readColumn(X, j), owned);
      for (std::size_t step = 0; step < colours_.size(); ++step) {
        halo.fetch(owned, width, fetched_);
        if (halo.ghosts() > 0) Kernels::copy(fetched_, ghosts);
        Kernels::relaxPatches(rows_.context(), factors_,
                              colours_[isBackward ? colours_.size() - 1 - step : step], chunkSize_,
                              isBackward, rows_.local, b, x_);
        if (halo.ghosts() > 0) Vectors::update(-1, fetched_, 1, ghosts);
        halo.summed(x_, width);
      }
      Kernels::copy(owned, writeColumn(X, j));
    }
  }

 private:
  HaloPtr members_;
  int chunkSize_;
  std::vector<Array<int>> colours_;
  Matrix rows_;  // A's rows for all members, including the ghosts.
  PatchFactors factors_;
  Array<double> x_;        // For each column of those rows.
  Array<double> fetched_;  // The ghost values before a colour. Their changes go to the owners.
};

}  // namespace

SmootherPtr patchSmoother(SystemPtr system, const Matrix& patches, NullSpaceTolerance nullSpaceTolerance,
                          double damping) {
  return std::make_shared<PatchSmoother>(system, coveringPatches(patches.in(system->context())),
                                         nullSpaceTolerance, damping);
}

}  // namespace KForm::Details
