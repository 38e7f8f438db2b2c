#include "input/KForm_RowScales.hpp"

#include <cfloat>

#include "input/KForm_RowFactorKernels.hpp"
#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_GraphKernels.hpp"
#include "linalg/KForm_Graphs.hpp"
#include "linalg/KForm_Vectors.hpp"

namespace KForm::Details {
namespace {

/// The matrix that gives each row the value of the row that its label names.
Matrix lookUpOf(const Matrix& A, const Array<const double>& labels) {
  return labelMatrix(A.context(), A.rows, labels, filled("ones", labels.size(), 1.0));
}

/// For each row, the lowest value among the rows with the same label.
Array<double> lowestOfGroup(const Matrix& lookUp, const Array<const double>& values) {
  const Halo& halo = *lookUp.columns;
  const auto lowest = filled<double>("lowest values", halo.size(), INFINITY);
  Kernels::scatterLowest(values, lookUp.local.columns, lowest);
  halo.agreeOnLowest(lowest);
  return times(lookUp, slice(lowest, 0, halo.owned()));
}

/// From each row's strongest link, that of its group.
StrongestLinks linksOfGroups(const Matrix& lookUp, const StrongestLinks& ofRows) {
  const auto weakness = lowestOfGroup(lookUp, ofRows.weakness);
  Kernels::withdrawLosers(ofRows.weakness, weakness, ofRows.target);
  const auto target = lowestOfGroup(lookUp, ofRows.target);
  Kernels::withdrawLosers(ofRows.target, target, ofRows.factor);
  return {weakness, target, lowestOfGroup(lookUp, ofRows.factor)};
}

/// Step 3. Returns the look-up of the final labels.
Matrix jumpToRoots(const Matrix& A, Array<double>& labels, Array<double>& scales) {
  for (;;) {
    Matrix lookUp = lookUpOf(A, labels);
    const auto above = times(lookUp, labels);
    Vectors::update(-1, above, 1, labels);
    const bool isFinal = maxOverRanks(A.comm(), Kernels::largestMagnitude(labels)) == 0;
    labels = above;
    if (isFinal) return lookUp;
    scales = Vectors::products(scales, times(lookUp, scales));
  }
}

}  // namespace

std::optional<Array<double>> symmetrisingScales(const Matrix& A) {
  const Halo& halo = *A.columns;
  const Matrix transposed = transpose(A);
  const auto mirrored =
      Kernels::mirroredEntries(A.local, halo.numbering(), transposed.local, transposed.columns->numbering());
  const auto diagonal = halo.extended(Kernels::diagonalOf(A.local), 1);
  auto labels = globalIndicesOf(*A.rows);
  auto scales = filled("row scales", A.local.rows, 1.0);
  const auto isResolved = [&](const Array<const double>& values) {
    const bool fits = Kernels::largestMagnitude(values) < 1 / DBL_EPSILON &&
                      Kernels::indicesUpTo(values, DBL_EPSILON).size() == 0;
    return sumOverRanks(A.comm(), fits ? 0 : 1) == 0;
  };
  Matrix lookUp = lookUpOf(A, labels);
  for (;;) {
    const StrongestLinks links =
        linksOfGroups(lookUp, Kernels::strongestLinks(A.local, mirrored, diagonal, halo.extended(labels, 1),
                                                      halo.extended(scales, 1)));
    const auto returns = times(lookUpOf(A, links.target), links.target);
    if (sumOverRanks(A.comm(), Kernels::hangRoots(halo.numbering().first, links, returns, labels, scales)) ==
        0)
      break;
    lookUp = jumpToRoots(A, labels, scales);
    if (!isResolved(scales)) return std::nullopt;
  }
  scales = Vectors::products(scales, Kernels::reciprocals(lowestOfGroup(lookUp, scales)));
  return isResolved(scales) ? std::optional(scales) : std::nullopt;
}

}  // namespace KForm::Details
