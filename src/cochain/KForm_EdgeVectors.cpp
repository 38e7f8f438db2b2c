#include "cochain/KForm_EdgeVectors.hpp"

#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_FieldKernels.hpp"
#include "linalg/KForm_Graphs.hpp"
#include "linalg/KForm_Vectors.hpp"

namespace KForm::Details {
namespace {

/// The owned nodes' positions, as sums of edge vectors along paths from the lowest node of each connected
/// component, which lies at the origin.
Array<double> walkedPoints(const Matrix& gradient, const Field& edgeVectors) {
  const MapPtr& nodes = gradient.columns->map();
  const Sparse byEdge = stepsFromNodes(gradient, edgeVectors).local;
  const auto targets = Kernels::toIndices(Kernels::laneOf(byEdge.values, stepLanes, targetLane));
  const Matrix steps = localised(gradient.context(), nodes, nodes,
                                 {byEdge.rows, stepLanes, byEdge.offsets, targets, byEdge.values});

  const auto aboveLowest = globalIndicesOf(*nodes);
  Vectors::update(-1, componentLabels(gradient), 1, aboveLowest);
  const Halo& halo = *steps.columns;
  const auto fromRoots = Kernels::stepsFromRoots(steps.local);
  const auto points = Kernels::pointsOfPieces(fromRoots, Kernels::flagsOfValue(aboveLowest, 0), halo.size());
  auto owned = slice(points, 0, fromRoots.size());
  // Each round crosses one border between ranks.
  do {
    halo.fetch(owned, stepLanes, slice(points, owned.size(), points.size()));
  } while (sumOverRanks(gradient.comm(), Kernels::placePieces(steps.local, fromRoots, points)) > 0);
  return owned;
}

}  // namespace

Matrix stepsFromNodes(const Matrix& gradient, const Field& edgeVectors) {
  return transpose(
      gradient.with(Kernels::stepsAlongEdges(gradient.local, gradient.columns->numbering(), edgeVectors)));
}

std::optional<Field> coordinatesOfEdgeVectors(const Matrix& gradient, const Field& edgeVectors) {
  // A share of the edge's length. A misfit this small does not change which cells are thin.
  constexpr double maxMisfit = 0.01;
  const int width = edgeVectors.width;
  if (width > targetLane) return std::nullopt;
  const auto points = walkedPoints(gradient, edgeVectors);
  const Field coordinates{width, allocate<double>("coordinates", points.size() / stepLanes * width)};
  const auto lengths = filled("lengths", gradient.local.rows, 0.0);
  const auto misfits = filled("misfits", gradient.local.rows, 0.0);
  for (int axis = 0; axis < width; ++axis) {
    const auto positions = Kernels::laneOf(points, stepLanes, axis);
    Kernels::setLane(coordinates.values, width, axis, positions);
    const auto along = Kernels::laneOf(edgeVectors.values, width, axis);
    Vectors::update(1, Vectors::magnitudes(along), 1, lengths);
    Vectors::update(-1, times(gradient, positions), 1, along);
    Vectors::update(1, Vectors::magnitudes(along), 1, misfits);
  }
  if (sumOverRanks(gradient.comm(), Kernels::countBelow(lengths, misfits, 1 / maxMisfit)) > 0)
    return std::nullopt;
  return coordinates;
}

}  // namespace KForm::Details
