#include "input/high_order/KForm_FaceLanes.hpp"

#include "cochain/KForm_Potentials.hpp"
#include "input/high_order/KForm_FaceKernels.hpp"
#include "input/high_order/KForm_NodalMaps.hpp"
#include "linalg/KForm_Graphs.hpp"
#include "linalg/KForm_Lanes.hpp"

namespace KForm::Details {
namespace {

constexpr int spaceAxes = 3;

Matrix joinedLanes(const System& A, const Matrix& curl, const Matrix& ontoEdges, const Matrix& ontoFaces) {
  return add(ontoFaces, multiply(unconstrainedColumns(A, curl), ontoEdges));
}

}  // namespace

Matrix lanesOfInterpolations(const System& A, const Matrix& curl, const Matrix& ontoEdges,
                             const Matrix& ontoFaces) {
  const bool sharesNodes = globalSize(*ontoEdges.columns->map()) == globalSize(*ontoFaces.columns->map());
  const int first = sharesNodes ? 0 : ontoEdges.columns->owned() / spaceAxes;
  const MapPtr nodes = contiguousMap(first + ontoFaces.columns->owned() / spaceAxes, curl.rows->getComm());
  return joinedLanes(A, curl, byAxes(ontoEdges, nodes, spaceAxes, {0, spaceAxes, maxLanes}),
                     byAxes(ontoFaces, nodes, spaceAxes, {first, 0, maxLanes}));
}

Matrix lanesOfEdgeVectors(const System& A, const Matrix& gradient, const Matrix& curl,
                          const Field& edgeVectors) {
  constexpr int width = spaceAxes + 2;
  const auto edges = allocate<double>("edges", std::size_t{width} * gradient.local.rows);
  for (int axis = 0; axis < spaceAxes; ++axis)
    Kernels::setLane(edges, width, axis, Kernels::laneOf(edgeVectors.values, spaceAxes, axis));
  const auto indices = globalIndicesOf(*gradient.columns->map());
  Kernels::setLane(edges, width, spaceAxes, times(patternOf(gradient), indices));
  Kernels::setLane(edges, width, spaceAxes + 1, times(gradient, indices));
  const Field areas = Kernels::areaVectors(curl.local, {width, curl.columns->extended(edges, width)});
  const Matrix corners = multiply(curl, gradient);
  return joinedLanes(A, curl, gradient.with(Kernels::spreadOverNodes(gradient.local, edgeVectors, spaceAxes)),
                     corners.with(Kernels::spreadOverNodes(corners.local, areas, 0)));
}

}  // namespace KForm::Details
