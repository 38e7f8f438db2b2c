#include "complex/KForm_ThinCells.hpp"

#include "complex/KForm_Bases.hpp"
#include "distributed/KForm_Graphs.hpp"
#include "kernels/KForm_Aspects.hpp"
#include "kernels/KForm_Entries.hpp"

namespace KForm::Details {
namespace {

Array<double> thinCellFlags(const Matrix& gradient, const Field& coordinates, const Periods& periods,
                            double aspect) {
  const MapPtr& nodes = gradient.columns->map();
  const Sparse ends =
      transpose(gradient.with(Kernels::higherEnds(gradient.local, gradient.columns->numbering()))).local;
  const GlobalRows own{ends.rows, 1, ends.offsets, Kernels::toIndices(ends.values), ends.values};
  const Matrix above = localised(nodes, nodes, own);
  const Halo& halo = *above.columns;
  const GlobalRows lists = gradient.comm().getSize() == 1 ? own : globalRows(withGhostRows(above, halo));
  const Field points{coordinates.width, halo.extended(coordinates.values, coordinates.width)};
  return Kernels::signs(halo.summed(
      Kernels::nodesOfThinCells(above.local, lists, halo.numbering(), points, periods, aspect), 1));
}

}  // namespace

std::optional<Array<double>> nodesOfThinCells(const Complex& complex, double aspect) {
  if (complex.degree == 0 || complex.isReversed || !complex.coordinates || complex.coordinates->width < 2)
    return std::nullopt;
  const Matrix& gradient = complex.derivatives.front();
  const auto count = [&](const Array<double>& flags) {
    return totalOverRanks(gradient.comm(), Kernels::dot(flags, flags));
  };
  auto flags = thinCellFlags(gradient, *complex.coordinates, {}, aspect);
  if (count(flags) == 0) return std::nullopt;
  // The cells across a periodic seam only look thin. So do those at a node that stands for a whole electrode.
  // Either makes far more of them than a few slivers.
  constexpr double fewNodes = 100;
  if (count(flags) <= fewNodes) return flags;
  const Periods periods = periodsOf(gradient, *complex.coordinates);
  const Matrix regular = withoutDenseColumns(gradient);
  const bool isPeriodic = periods.along[0] + periods.along[1] + periods.along[2] > 0;
  if (isPeriodic || sumOverRanks(gradient.comm(), gradient.local.entries() - regular.local.entries()) > 0)
    flags = thinCellFlags(regular, *complex.coordinates, periods, aspect);
  return count(flags) > 0 ? std::optional(flags) : std::nullopt;
}

Array<double> shortEdges(const Matrix& gradient, const Field& coordinates) {
  constexpr double shortShare = 0.1;
  const Matrix ends = patternOf(gradient);
  const Field points{coordinates.width, gradient.columns->extended(coordinates.values, coordinates.width)};
  const auto lengths = Kernels::edgeLengths(gradient.local, points);
  const auto counts = transposeTimes(ends, filled("ones", lengths.size(), 1.0));
  const auto averages = Kernels::products(transposeTimes(ends, lengths), Kernels::reciprocals(counts));
  Kernels::update(shortShare / 2, times(ends, averages), -1, lengths);
  return Kernels::flagsOfValue(Kernels::signs(lengths), 1);
}

}  // namespace KForm::Details
