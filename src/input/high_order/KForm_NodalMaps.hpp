#pragma once

// The input of hypre's AMS at any order: the gradient G and the interpolation Pi of vector fields. Both map
// from the Lagrange nodes of A's order to A's unknowns.

#include "input/high_order/KForm_SkeletonKernels.hpp"
#include "linalg/KForm_Matrix.hpp"

namespace KForm::Details {

struct NodalMaps {
  Matrix gradient;
  /// Pi as unknowns by nodes, with a lane for each axis. The remaining lanes are zero.
  Matrix interpolation;
  /// `interpolation` with G added in gradientLane, on the union of the two patterns.
  Matrix both;
  int dimension = 0;

  /// `components` is Pi with one lane: its column axes * j + a belongs to axis a of node j.
  NodalMaps(Matrix nodalGradient, const Matrix& components, int axes);

  /// The interpolants of the constant fields along the axes.
  Field constantFields() const;
};

/// Converts `components`, laid out as for NodalMaps, to a matrix with the gradient's columns and a lane for
/// each axis.
Matrix byAxes(const Matrix& components, const Matrix& gradient, int axes);

/// Widens a matrix of one lane to nodalLanes: with its values in every lane, or in `lane` and zeros
/// elsewhere.
Matrix inAllLanes(const Matrix& A);
Matrix inOneLane(const Matrix& A, int lane);

}  // namespace KForm::Details
