#include "input/high_order/KForm_WhitneyFaces.hpp"

#include "base/KForm_Timer.hpp"
#include "input/high_order/KForm_FaceKernels.hpp"
#include "input/high_order/KForm_Skeleton.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details {
namespace {

/// Entry (i, j) is present if row i of the first pattern shares at least `least` columns with row j of the
/// second.
Matrix rowsSharing(const Matrix& first, const Matrix& second, int least) {
  const Matrix counts = multiply(first, transpose(second));
  return patternOf(counts.with(Kernels::withoutZeros(counts.local, 0, least - 1)));
}

/// Step 2. Of a face's unknowns, that with the largest row of `images` gives the signs, since a moment of a
/// higher degree may vanish on the lowest order.
Matrix curlOntoFaces(const Matrix& images, const Matrix& vertices, const Matrix& sides) {
  const auto surplus = entriesInRows(sides);
  Vectors::update(-1, entriesInRows(vertices), 1, surplus);
  const Matrix onFaces = selectionOfValue(sides.context(), surplus, 0, sides.rows);
  const Matrix cycles = multiply(onFaces, sides);
  const Matrix alike = rowsSharing(cycles, cycles, minFaceSides);
  const auto sizes = times(onFaces, Kernels::rowSums(absolute(images).local));
  const auto leads =
      Kernels::leadsItsRow(alike.local, alike.columns->numbering(), alike.columns->extended(sizes, 1));
  const Matrix rows =
      multiply(multiply(selectionOfValue(sides.context(), leads, 1, cycles.rows), onFaces), images);
  return withoutZeros(rows.with(Kernels::signs(rows.local)));
}

/// Whether E D1 = images, tested on a random vector. `scales` bounds the rows of `images` without
/// cancellation.
bool isCommuting(const Matrix& E, const Matrix& D1, const Matrix& images, const Array<const double>& scales) {
  const auto x = randomValues(*D1.columns->map());
  const auto defects = times(images, x);
  Vectors::update(-1, times(E, times(D1, x)), 1, defects);
  return sumOverRanks(E.comm(), Kernels::countBelow(scales, Vectors::magnitudes(defects),
                                                    1 / (roundingMargin * storedRounding))) == 0;
}

}  // namespace

std::optional<WhitneyFaces> whitneyFacesOf(const Matrix& curl, const WhitneySpace& edges) {
  const Timer timer(curl.context(), "finding the lowest order's faces");
  const Matrix images = multiply(curl, edges.embedding);
  const auto scales = times(absolute(curl), Kernels::rowSums(absolute(edges.embedding).local));
  const Matrix vertices = patternOf(multiply(curl, edges.vertices));
  const Matrix sides = rowsSharing(vertices, patternOf(edges.gradient), 2);
  const Matrix D1 = curlOntoFaces(
      images.with(Kernels::withoutCancelled(images.local, scales, storedRounding)), vertices, sides);
  const Matrix faces = rowsSharing(sides, patternOf(D1), minFaceSides);
  const Matrix E = faces.with(
      Kernels::faceWeights(faces.local, globalRows(withGhostRows(D1, *faces.columns)), globalRows(images)));
  if (!isCommuting(E, D1, images, scales)) return std::nullopt;
  return WhitneyFaces{E.with(Kernels::withoutCancelled(E.local, scales, importedRounding)), D1, vertices};
}

}  // namespace KForm::Details
