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

}  // namespace

Matrix inAllLanes(const Matrix& A) { return inLanes(A, 0, nodalLanes - 1); }

Matrix inOneLane(const Matrix& A, int lane) { return inLanes(A, lane, lane); }

Matrix byAxes(const Matrix& components, const Matrix& gradient, int axes) {
  return multiply(components,
                  blockDiagonal(components.context(), components.columns->map(), gradient.columns->map(),
                                Kernels::componentsToLanes(gradient.columns->owned(), axes)));
}

NodalMaps::NodalMaps(Matrix nodalGradient, const Matrix& components, int axes)
    : gradient(std::move(nodalGradient)),
      interpolation(byAxes(components, gradient, axes)),
      both(add(interpolation, inOneLane(gradient, gradientLane))),
      dimension(axes) {}

Field NodalMaps::constantFields() const { return Kernels::laneSums(interpolation.local, dimension); }

}  // namespace KForm::Details
