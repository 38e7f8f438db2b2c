#pragma once

// What AMS is given at any order: two maps from the Lagrange nodes of A's order onto A's unknowns.

#include "linalg/KForm_Matrix.hpp"
#include "skeleton/KForm_SkeletonKernels.hpp"

namespace KForm::Details {

struct NodalMaps {
  Matrix gradient;
  /// Of the vectors at the nodes, with a lane for each axis. The lanes after those are zero.
  Matrix interpolation;
  /// The same, with the gradient in gradientLane, on the pattern of both.
  Matrix both;
  int dimension = 0;

  /// The columns of `components` are the axes of the first node, then those of the second, and so on.
  NodalMaps(Matrix nodalGradient, const Matrix& components, int axes);

  /// The interpolants of the constant fields along the axes.
  Field constantFields() const;
};

/// Such components as a matrix on the gradient's nodes, with a lane for each axis.
Matrix byAxes(const Matrix& components, const Matrix& gradient, int axes);

/// A matrix of one lane as four lanes that are all alike, or of which all but one are zero.
Matrix inAllLanes(const Matrix& A);
Matrix inOneLane(const Matrix& A, int lane);

}  // namespace KForm::Details
