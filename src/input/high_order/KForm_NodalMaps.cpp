#include "input/high_order/KForm_NodalMaps.hpp"

#include "linalg/KForm_FieldKernels.hpp"

namespace KForm::Details {
namespace {

Matrix inLanes(Matrix A, int first, int last) {
  const auto values = A.local.values;
  A.local.lanes = nodalLanes;
  A.local.values = filled("lanes", values.size() * nodalLanes, 0.0);
  for (int lane = first; lane <= last; ++lane) Kernels::setLane(A.local.values, nodalLanes, lane, values);
  return A;
}

/// A with so many empty columns after this rank's own.
Matrix withMoreColumns(const Matrix& A, int count) {
  const int owned = A.columns->owned();
  return multiply(
      A, blockDiagonal(A.context(), A.columns->map(), contiguousMap(owned + count, A.rows->getComm()),
                       Kernels::selection(Kernels::sequence(owned))));
}

}  // namespace

Matrix inAllLanes(const Matrix& A) { return inLanes(A, 0, nodalLanes - 1); }

Matrix inOneLane(const Matrix& A, int lane) { return inLanes(A, lane, lane); }

Matrix byAxes(const Matrix& components, const MapPtr& nodes, int axes, LanePlace place) {
  return multiply(components,
                  blockDiagonal(components.context(), components.columns->map(), nodes,
                                Kernels::componentsToLanes(components.columns->owned(), axes, place)));
}

Field constantFieldsOf(const Matrix& components, int axes) {
  const MapPtr nodes = contiguousMap(components.columns->owned() / axes, components.rows->getComm());
  return Kernels::laneSums(byAxes(components, nodes, axes).local, axes);
}

NodalMaps::NodalMaps(const Matrix& nodalGradient, const Matrix& components, int axes)
    : sharesNodes(globalSize(*components.columns->map()) == axes * globalSize(*nodalGradient.columns->map())),
      gradient(sharesNodes ? nodalGradient
                           : withMoreColumns(nodalGradient, components.columns->owned() / axes)),
      interpolation(byAxes(components, gradient.columns->map(), axes,
                           {sharesNodes ? 0 : nodalGradient.columns->owned()})),
      both(add(interpolation, inOneLane(gradient, gradientLane))),
      dimension(axes) {}

Field NodalMaps::constantFields() const { return Kernels::laneSums(interpolation.local, dimension); }

bool NodalMaps::isOfLowestOrder() const {
  return sumOverRanks(both.comm(), Kernels::rowsBeyondWhitney(both.local)) == 0;
}

}  // namespace KForm::Details
