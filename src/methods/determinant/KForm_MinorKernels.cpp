#include "methods/determinant/KForm_MinorKernels.hpp"

#include <cfloat>

#include "cochain/KForm_NodalKernels.hpp"
#include "linalg/KForm_Dense.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details::Kernels {
namespace {

constexpr int maxCorners = maxSimplexDegree + 1;
constexpr GlobalIndex ground = -1;

/// The rows of the nodal prolongator at the corners of one simplex, as a dense block with ascending columns.
/// Column 0 is the ground. A corner that `nodesOfCells` lacks is the ground itself, with the row (1, 0, ...,
/// 0). No nodal row may have more than maxNodalEntries entries.
class CornerRows {
 public:
  KOKKOS_FUNCTION CornerRows(const Sparse& nodesOfCells, const Numbering& nodes, const GlobalRows& nodal,
                             int cell, int corners)
      : corners_(corners) {
    int rows[maxCorners];
    const int count = nodesOfCells.offsets(cell + 1) - nodesOfCells.offsets(cell);
    for (int c = 0; c < count; ++c) rows[c] = nodesOfCells.columns(nodesOfCells.offsets(cell) + c);
    sortBy(rows, count, [&](int j) { return nodes.global(j); });
    columns_[0] = ground;
    for (int c = 0; c < count; ++c) {
      for (int e = nodal.offsets(rows[c]); e < nodal.offsets(rows[c] + 1); ++e) {
        if (placeOf(nodal.columns(e)) == width_) columns_[width_++] = nodal.columns(e);
      }
    }
    sortBy(columns_, width_, [](GlobalIndex column) { return column; });
    for (int c = 0; c < corners; ++c) {
      double* const row = values_[c];
      for (int j = 0; j < width_; ++j) row[j] = j == 0 ? 1 : 0;
      if (c < corners - count) continue;
      const int i = rows[c - (corners - count)];
      for (int e = nodal.offsets(i); e < nodal.offsets(i + 1); ++e) {
        row[placeOf(nodal.columns(e))] = nodal.values(e);
        row[0] -= nodal.values(e);
      }
      if (fabs(row[0]) < computedRounding) row[0] = 0;
    }
  }

  /// Calls visit(columns, minor) for each minor that is not zero.
  template <class Visit>
  KOKKOS_FUNCTION void forEachMinor(const Visit& visit) const {
    // The weights are of order 1, and so is the scale of a minor.
    int chosen[maxCorners];
    for (int c = 0; c < corners_; ++c) chosen[c] = c;
    for (int moved = corners_ <= width_ ? 0 : -1; moved >= 0;) {
      double block[maxCorners][maxCorners];
      GlobalIndex columns[maxCorners];
      for (int j = 0; j < corners_; ++j) {
        columns[j] = columns_[chosen[j]];
        for (int c = 0; c < corners_; ++c) block[c][j] = values_[c][chosen[j]];
      }
      if (const double value = determinant(block, corners_); fabs(value) > roundingMargin * assemblyRounding)
        visit(columns, value);
      // Advance `chosen` to the next subset of the columns, in lexicographic order.
      moved = corners_ - 1;
      while (moved >= 0 && chosen[moved] == width_ - corners_ + moved) --moved;
      for (int j = moved; moved >= 0 && j < corners_; ++j) chosen[j] = chosen[j == moved ? j : j - 1] + 1;
    }
  }

 private:
  static constexpr int maxColumns = maxCorners * maxNodalEntries + 1;

  KOKKOS_FUNCTION int placeOf(GlobalIndex column) const {
    int place = 0;
    while (place < width_ && columns_[place] != column) ++place;
    return place;
  }

  int corners_;
  int width_ = 1;
  GlobalIndex columns_[maxColumns];
  double values_[maxCorners][maxColumns];
};

/// Allocates rows of the given lengths, and a simplex with `corners` nodes for each of their entries.
Combinations withRoomFor(const Array<int>& counts, int corners) {
  const auto weights = Sparse::fromCounts(counts, 1);
  return {weights, GlobalRows::fromCounts(filled("offsets", weights.entries() + 1, corners), 1)};
}

/// Stores one corner of a simplex in entry e. The ground has no column, so it is stored as a zero in the
/// column `spare`, which may be any valid column.
KOKKOS_INLINE_FUNCTION void storeCorner(const GlobalRows& simplices, int e, GlobalIndex node,
                                        GlobalIndex spare) {
  simplices.columns(e) = node == ground ? spare : node;
  simplices.values(e) = node == ground ? 0 : 1;
}

}  // namespace

Array<double> orientationsOfNodes(GlobalIndex first, int count) {
  auto result = allocate<double>("orientations", std::size_t{2} * count);
  Kokkos::parallel_for(
      "KForm::orientationsOfNodes", items(count), KOKKOS_LAMBDA(int i) {
        result(2 * i) = static_cast<double>(first + i);
        result(2 * i + 1) = 1;
      });
  return result;
}

Array<double> orientations(const Sparse& D, const Array<const double>& ofFacets, const Sparse& nodesOfCells,
                           int k) {
  auto result = allocate<double>("orientations", std::size_t{2} * D.rows);
  Kokkos::parallel_for(
      "KForm::orientations", items(D.rows), KOKKOS_LAMBDA(int i) {
        // The facet opposite the lowest node has the sign +1 in the ascending orientation, so its entry of D
        // gives the factor. Of all the facets, it has the highest lowest node.
        double lowest = DBL_MAX;
        double highest = -2;
        result(2 * i + 1) = 0;
        for (int e = D.offsets(i); e < D.offsets(i + 1); ++e) {
          const double node = ofFacets(2 * D.columns(e));
          lowest = fmin(lowest, node);
          if (node > highest) result(2 * i + 1) = D.values(e) * ofFacets(2 * D.columns(e) + 1);
          highest = fmax(highest, node);
        }
        result(2 * i) = nodesOfCells.offsets(i + 1) - nodesOfCells.offsets(i) > k ? lowest : -1;
      });
  return result;
}

Combinations minors(const Sparse& nodesOfCells, const Numbering& nodes,
                    const Array<const double>& orientations, const GlobalRows& nodal, int k) {
  const auto counts = allocate<int>("offsets", nodesOfCells.rows + 1);
  Kokkos::parallel_for(
      "KForm::minors::count", items(nodesOfCells.rows), KOKKOS_LAMBDA(int i) {
        counts(i) = 0;
        CornerRows(nodesOfCells, nodes, nodal, i, k + 1)
            .forEachMinor([&](const GlobalIndex* /*columns*/, double /*value*/) { ++counts(i); });
      });
  auto result = withRoomFor(counts, k + 1);
  Kokkos::parallel_for(
      "KForm::minors::fill", items(nodesOfCells.rows), KOKKOS_LAMBDA(int i) {
        int e = result.weights.offsets(i);
        CornerRows(nodesOfCells, nodes, nodal, i, k + 1)
            .forEachMinor([&](const GlobalIndex* columns, double value) {
              for (int c = 0; c <= k; ++c)
                storeCorner(result.simplices, e * (k + 1) + c, columns[c], columns[k]);
              result.weights.columns(e) = e;
              result.weights.values(e++) = orientations(2 * i + 1) * value;
            });
      });
  return result;
}

Combinations boundaries(const GlobalRows& simplices, int k, int first) {
  auto result = withRoomFor(filled("offsets", simplices.rows + 1, k + 1), k);
  Kokkos::parallel_for(
      "KForm::boundaries", items(simplices.rows), KOKKOS_LAMBDA(int i) {
        GlobalIndex corners[maxCorners];
        for (int c = 0, e = simplices.offsets(i); c <= k; ++c, ++e)
          corners[c] = e < simplices.offsets(i + 1) ? simplices.columns(e) : ground;
        sortBy(corners, k + 1, [](GlobalIndex node) { return node; });
        for (int left = 0, e = i * (k + 1); left <= k; ++left, ++e) {
          for (int c = 0; c < k; ++c)
            storeCorner(result.simplices, e * k + c, corners[c < left ? c : c + 1], corners[k]);
          result.weights.columns(e) = first + e;
          result.weights.values(e) = left % 2 == 0 ? 1 : -1;
        }
      });
  return result;
}

}  // namespace KForm::Details::Kernels
