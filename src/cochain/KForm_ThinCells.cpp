#include "cochain/KForm_ThinCells.hpp"

#include "cochain/KForm_AspectKernels.hpp"
#include "cochain/KForm_Bases.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Graphs.hpp"
#include "linalg/KForm_Vectors.hpp"

namespace KForm::Details {
namespace {

/// See Kernels::largestAspectRatios.
Array<double> worstAspectsOf(const Matrix& gradient, const Field& coordinates, const Periods& periods,
                             double aspect) {
  const MapPtr& nodes = gradient.columns->map();
  const Sparse ends =
      transpose(gradient.with(Kernels::higherEnds(gradient.local, gradient.columns->numbering()))).local;
  const GlobalRows own{ends.rows, 1, ends.offsets, Kernels::toIndices(ends.values), ends.values};
  const Matrix above = localised(gradient.context(), nodes, nodes, own);
  const Halo& halo = *above.columns;
  const GlobalRows lists = gradient.comm().getSize() == 1 ? own : globalRows(withGhostRows(above, halo));
  const Field points{coordinates.width, halo.extended(coordinates.values, coordinates.width)};
  const auto worst = Kernels::largestAspectRatios(above.local, lists, points, periods, aspect);
  halo.agreeOnLowest(worst);
  return slice(worst, 0, halo.owned());
}

}  // namespace

std::optional<Array<double>> nodesOfThinCells(const Cochains& cochains, double aspect, double spareShare) {
  if (cochains.degree == 0 || cochains.isReversed || !cochains.coordinates || cochains.coordinates->width < 2)
    return std::nullopt;
  const Matrix& gradient = cochains.derivatives.front();
  auto worst = worstAspectsOf(gradient, *cochains.coordinates, {}, aspect / 2);
  if (maxOverRanks(gradient.comm(), Kernels::largestMagnitude(worst)) <= aspect * aspect) return std::nullopt;
  const auto flagsAbove = [&](double least) {
    auto flags = filled("nodes of thin cells", worst.size(), 0.0);
    Kernels::replaceWhereAbove(Vectors::magnitudes(worst), least * least,
                               Kernels::signs(Vectors::magnitudes(worst)), flags);
    return flags;
  };
  const auto count = [&](const Array<double>& flags) {
    return totalOverRanks(gradient.comm(), Vectors::dot(flags, flags));
  };

  // Cells across a periodic seam only appear thin, as do those at a node that stands for a whole electrode.
  // Both cases flag a whole surface, so if many nodes are flagged, measure again without these effects.
  const auto nodes = static_cast<double>(globalSize(*gradient.columns->map()));
  if (count(flagsAbove(0)) > std::sqrt(nodes)) {
    const Periods periods = periodsOf(gradient, *cochains.coordinates);
    const Matrix regular = withoutDenseColumns(gradient);
    const bool isPeriodic = periods.along[0] + periods.along[1] + periods.along[2] > 0;
    if (isPeriodic || sumOverRanks(gradient.comm(), gradient.local.entries() - regular.local.entries()) > 0)
      worst = worstAspectsOf(regular, *cochains.coordinates, periods, aspect / 2);
  }
  const auto thin = flagsAbove(aspect);
  if (count(thin) == 0) return std::nullopt;
  const auto wider = flagsAbove(0);
  return count(wider) <= spareShare * nodes ? wider : thin;
}

std::optional<Array<double>> withNodesOfShortEdges(const Cochains& cochains,
                                                   const std::optional<Array<double>>& flags) {
  if (cochains.degree == 0 || cochains.isReversed || !cochains.coordinates) return flags;
  const Matrix gradient = withoutDenseColumns(cochains.derivatives.front());
  const auto counts = transposeTimes(patternOf(gradient), shortEdges(gradient, *cochains.coordinates));
  if (maxOverRanks(gradient.comm(), Kernels::largestMagnitude(counts)) == 0) return flags;
  if (flags) Vectors::update(1, *flags, 1, counts);
  return Kernels::flagsOfValue(Kernels::flagsOfValue(counts, 0), 0);
}

Array<double> shortEdges(const Matrix& gradient, const Field& coordinates) {
  constexpr double shortShare = 0.1;
  const Matrix ends = patternOf(gradient);
  const Field points{coordinates.width, gradient.columns->extended(coordinates.values, coordinates.width)};
  const auto lengths = Kernels::edgeLengths(gradient.local, points);
  const auto counts = transposeTimes(ends, filled("ones", lengths.size(), 1.0));
  const auto averages = Vectors::products(transposeTimes(ends, lengths), Kernels::reciprocals(counts));
  Vectors::update(shortShare / 2, times(ends, averages), -1, lengths);
  return Kernels::flagsOfValue(Kernels::signs(lengths), 1);
}

}  // namespace KForm::Details
