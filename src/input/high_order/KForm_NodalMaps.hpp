#pragma once

// The input of hypre's AMS at any order: the gradient G and the interpolation Pi of vector fields. Both map
// from Lagrange nodes to the unknowns of edge elements. For Nedelec's elements of the first kind the nodes
// are the same. For the second kind, Pi's nodes are usually of one degree less, in a numbering of their own.

#include "input/high_order/KForm_SkeletonKernels.hpp"
#include "linalg/KForm_Matrix.hpp"

namespace KForm::Details {

struct NodalMaps {
  /// If not, each rank's nodes are first those of G and then those of Pi.
  bool sharesNodes = true;
  Matrix gradient;
  /// Pi as unknowns by nodes, with a lane for each axis. The remaining lanes are zero.
  Matrix interpolation;
  /// `interpolation` with G added in gradientLane, on the union of the two patterns.
  Matrix both;
  int dimension = 0;

  /// `components` is Pi with one lane: its column axes * j + a belongs to axis a of node j.
  NodalMaps(const Matrix& nodalGradient, const Matrix& components, int axes);

  /// The interpolants of the constant fields along the axes.
  Field constantFields() const;

  /// Whether the unknowns are Whitney's: each has at most two nodes, and Pi weights them equally.
  bool isOfLowestOrder() const;
};

/// Converts `components`, laid out as for NodalMaps, to a matrix on the given nodes with a lane for each
/// axis.
Matrix byAxes(const Matrix& components, const MapPtr& nodes, int axes, LanePlace place = {});

/// The same on the nodes that the components have by themselves, applied to the constant fields.
Field constantFieldsOf(const Matrix& components, int axes);

/// Widens a matrix of one lane to nodalLanes: with its values in every lane, or in `lane` and zeros
/// elsewhere.
Matrix inAllLanes(const Matrix& A);
Matrix inOneLane(const Matrix& A, int lane);

}  // namespace KForm::Details
