#include "cochain/holes/KForm_Reduction.hpp"

#include "cochain/holes/KForm_ReductionKernels.hpp"
#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Graphs.hpp"
#include "linalg/KForm_ProductKernels.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details {
namespace {

Array<double> entriesInColumns(const Matrix& D) {
  return transposeTimes(patternOf(D), filled("ones", D.local.rows, 1.0));
}

Matrix selectionOfZeros(const Context& context, const Array<const double>& flags, const MapPtr& cells) {
  return selection(context, Kernels::indicesUpTo(flags, 0), cells);
}

/// D S, without the entries that have cancelled.
Matrix substituted(const Matrix& D, const Matrix& S) {
  const auto scales = allocate<double>("scales", D.local.rows);
  Kernels::absoluteProduct(D.local, D.columns->extended(Kernels::rowSums(absolute(S).local), 1), scales);
  const Matrix product = multiply(D, S);
  return product.with(Kernels::withoutCancelled(product.local, scales, importedRounding));
}

/// The pivots of one step.
struct Pivots {
  Matrix entries;       ///< See Kernels::wonPivots.
  Matrix keptColumns;   ///< A selection.
  Matrix substitution;  ///< The values of all columns, from those of the kept ones.
};

class Reduction {
 public:
  Reduction(Matrix B, Matrix D, Array<double> weights, Array<double> anchors)
      : B_(std::move(B)),
        D_(std::move(D)),
        context_(D_.context()),
        weights_(std::move(weights)),
        anchors_(std::move(anchors)),
        sizes_(filled("sizes", B_.local.rows, 1.0)),
        stages_(1) {
    stiffest_ = largestInColumns(D_, weights_);
    history_ = Kernels::flagsOfValue(stiffest_, 0);  // A cell in no row is closed from the start.
    const double largest = maxOverRanks(D_.comm(), Kernels::largestMagnitude(weights_));
    Vectors::update(1, stiffest_, largest > 0 ? largest : 1, history_);
  }

  ClosedForms run() {
    // It takes a few steps on D to merge the cells that one step on B has made parallel.
    constexpr int stepsOnRows = 2;
    do {
      for (bool hasChanged = true; hasChanged;) {
        hasChanged = eliminatePotentials();
        for (int step = 0; step < stepsOnRows && eliminateRows(); ++step) hasChanged = true;
      }
    } while (noteClosedCells());
    return {notedForms(), notedInBasis(), globalSize(*B_.rows)};
  }

 private:
  /// The cells after a step.
  struct Stage {
    std::optional<Matrix> toEarlier;  ///< The values on the cells before the step, from those after it.
    Array<double> isDetermined = {};  ///< For a step on D, 1 for each earlier cell that was a pivot.
    Array<int> noted = {};
  };

  Array<double> isClosed() const { return Kernels::softenedFlags(stiffest_, history_); }

  /// Positive for each anchor, and each potential that touches a closed cell.
  Array<double> isPinned() const {
    auto flags = weightedSquares(B_, isClosed(), 1);
    Vectors::update(1, anchors_, 1, flags);
    return flags;
  }

  /// Empty if M has no pivot. The columns that `isEmpty` flags are dropped too.
  std::optional<Pivots> pivotsOf(const Matrix& M, const Array<const double>& weights,
                                 const Array<double>& longest, const Kernels::PivotSizes& sizes,
                                 const Array<const double>& isEmpty = {}) {
    const std::uint64_t first = M.local.rows > 0 ? M.rows->getMinGlobalIndex() : 0;
    const auto bids =
        Kernels::pivotBids(M.local, weights, M.columns->extended(largestInColumns(M, weights), 1),
                           M.columns->extended(longest, 1), sizes, first + Kernels::scrambled(++steps_));
    M.columns->agreeOnLowest(bids.lowest);
    M.columns->agreeOnLowest(bids.lowestAsPivot);
    const Matrix entries = M.with(Kernels::wonPivots(M.local, bids));
    if (sumOverRanks(M.comm(), entries.local.entries()) == 0) return std::nullopt;
    const auto isDropped = entriesInColumns(entries);
    if (isEmpty.size() > 0) Vectors::update(1, isEmpty, 1, isDropped);
    const Matrix keptColumns = selectionOfZeros(context_, isDropped, M.columns->map());
    const Matrix kept = transpose(keptColumns);
    return Pivots{entries, keptColumns, add(kept, multiply(multiply(transpose(entries), M), kept))};
  }

  /// One step on B. Returns false if it has no pivot.
  bool eliminatePotentials() {
    const auto entries = entriesInColumns(B_);
    const auto isBarred = filled("flags", entries.size(), 0.0);
    Kernels::replaceWhereAbove(entries, 2, isPinned(), isBarred);
    const auto isForced = globalSize(*D_.rows) == 0 ? entries : Array<double>();
    const auto ofPotentials = B_.columns->extended(transposeTimes(patternOf(B_), sizes_), 1);
    const auto pivots = pivotsOf(B_, history_, Kernels::longestPivotRows(entries, isForced, isBarred),
                                 {ofPotentials, sizes_}, Kernels::flagsOfValue(entries, 0));
    if (!pivots) return false;
    const Matrix keptCells =
        selectionOfZeros(context_, Kernels::rowsLongerThan(pivots->entries.local, 0), B_.rows);
    const Matrix injection = transpose(keptCells);
    B_ = substituted(multiply(keptCells, B_), pivots->substitution);
    anchors_ = times(pivots->keptColumns, anchors_);
    moveOn(multiply(D_, injection), injection);
    return true;
  }

  /// One step on D. Returns false if it has no pivot.
  bool eliminateRows() {
    // A cell whose potentials are all pinned stays in B, so a row of any length may eliminate it.
    const auto isStuck = Kernels::flagsOfValue(times(patternOf(B_), Kernels::flagsOfValue(isPinned(), 0)), 0);
    const auto pivots =
        pivotsOf(D_, weights_, Kernels::longestPivotRows(entriesInColumns(D_), isStuck, isClosed()),
                 {D_.columns->extended(sizes_, 1)});
    if (!pivots) return false;
    B_ = multiply(pivots->keptColumns, B_);
    moveOn(substituted(D_, pivots->substitution), pivots->substitution);
    stages_.back().isDetermined = entriesInColumns(pivots->entries);
    return true;
  }

  void moveOn(const Matrix& D, const Matrix& toEarlier) {
    const Matrix keptRows =
        selectionOfZeros(context_, Kernels::flagsOfValue(Kernels::rowsLongerThan(D.local, 0), 0), D.rows);
    D_ = multiply(keptRows, D);
    weights_ = times(keptRows, weights_);
    history_ = largestInColumns(toEarlier, history_);
    sizes_ = transposeTimes(patternOf(toEarlier), sizes_);
    stiffest_ = largestInColumns(D_, weights_);
    stages_.push_back({toEarlier});
  }

  /// Notes the closed cells, and unpins their potentials and the anchors. Returns false if there were none.
  bool noteClosedCells() {
    const auto flags = isClosed();
    const auto cells = Kernels::nonzeroIndices(Kernels::converted<int, double>("flags", flags));
    const double anchors = totalOverRanks(D_.comm(), Vectors::dot(anchors_, anchors_));
    Kernels::setZero(anchors_);
    if (sumOverRanks(D_.comm(), static_cast<long long>(cells.size())) == 0) return anchors > 0;
    Kernels::replaceWhereAbove(flags, 0, stiffest_, history_);
    stages_.back().noted = cells;
    noted_ += static_cast<int>(cells.size());
    return true;
  }

  /// Takes the noted cells back through the steps, from the last to the first.
  Matrix notedForms() const {
    MapPtr cells = B_.rows;
    const MapPtr columns = contiguousMap(noted_, cells->getComm());
    std::optional<Matrix> forms;
    int first = 0;
    for (auto stage = stages_.rbegin(); stage != stages_.rend(); ++stage) {
      const int count = static_cast<int>(stage->noted.size());
      if (!forms || sumOverRanks(*cells->getComm(), count) > 0) {
        const Matrix places =
            selection(context_, slice(Kernels::sequence(first + count), first, first + count), columns);
        const Matrix added = multiply(transpose(selection(context_, stage->noted, cells)), places);
        forms = forms ? add(*forms, added) : added;
        first += count;
      }
      if (!stage->toEarlier) break;
      forms = multiply(*stage->toEarlier, *forms);
      cells = forms->rows;
    }
    return withoutZeros(forms.value());
  }

  /// 1 for each noted cell that no later step has set to zero.
  Array<double> notedInBasis() const {
    auto result = allocate<double>("flags", noted_);
    auto flags = filled("flags", B_.local.rows, 1.0);
    std::size_t first = 0;
    for (auto stage = stages_.rbegin(); stage != stages_.rend(); ++stage) {
      Kernels::gather(flags, stage->noted, 1, slice(result, first, first + stage->noted.size()));
      // A cell that is noted twice counts once.
      const auto places = slice(result, first, first + stage->noted.size());
      Kernels::scatterAdd(Vectors::products(places, filled("factors", places.size(), -1.0)), stage->noted, 1,
                          flags);
      first += stage->noted.size();
      if (!stage->toEarlier) break;
      flags = times(*stage->toEarlier, flags);
      Kernels::replaceWhereAbove(stage->isDetermined, 0, stage->isDetermined, flags);
    }
    return result;
  }

  Matrix B_;
  Matrix D_;
  Context context_;
  Array<double> weights_;   // Of the rows of D.
  Array<double> anchors_;   // A flag for each potential.
  Array<double> sizes_;     // Of the cells.
  Array<double> stiffest_;  // For each cell, the largest weight among its rows.
  Array<double> history_;   // The largest that it, or a cell merged into it, has had.
  std::vector<Stage> stages_;
  std::uint64_t steps_ = 0;
  int noted_ = 0;
};

}  // namespace

ClosedForms closedForms(Matrix B, Matrix D, Array<double> weights, Array<double> anchors) {
  return Reduction(std::move(B), std::move(D), std::move(weights), std::move(anchors)).run();
}

}  // namespace KForm::Details
