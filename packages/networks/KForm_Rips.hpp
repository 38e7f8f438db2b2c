#pragma once

// Sensor networks (Bell's thesis, chapter 8).

#include "homology/KForm_Simplices.hpp"

namespace KForm::Details {

inline constexpr double defaultMostSimplices = 3e7;

/// The simplices of points that are at most the radius apart, up to the points' dimension. A radius for which
/// a sample of the points predicts more than `most` is refused, with one that would do.
Simplices ripsComplex(const Table& points, double radius, double most = defaultMostSimplices);

/// 2 / n^(1 / dimension): the reach of the repulsion, and the thesis's broadcast radius.
double repulsionRadius(int n, int dimension);

/// Seeded random points in the unit square or cube, pushed apart within it (equation 8.4). Those are then
/// removed that lie in a regular pattern of square or cubic holes, with so many along each axis.
Table repulsionNetwork(int n, int dimension, int holesPerSide);

}  // namespace KForm::Details
