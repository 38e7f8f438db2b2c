#include "cochain/KForm_Obstacles.hpp"

#include "cochain/KForm_Bases.hpp"
#include "cochain/KForm_Potentials.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Vectors.hpp"

namespace KForm::Details {

std::optional<Matrix> boundaryParts(const Cochains& cochains, const Array<const double>& constrained) {
  const Matrix& gradient = cochains.derivatives.front();
  Array<const double> isFixed = constrained;
  for (int k = cochains.degree - 1; k > 0; --k)
    isFixed = weightedSquares(cochains.derivatives[k], isFixed, 1);
  return boundaryParts(gradient, Kernels::signs(isFixed));
}

std::optional<Field> withObstaclesShrunk(const Matrix& parts, const Matrix& gradient,
                                         const Field& coordinates) {
  const Comm& comm = gradient.comm();
  // A few obstacles cost fewer iterations than the long edges around them would.
  constexpr int mostLeftAlone = 8;
  const auto isOnBoundary = Kernels::rowSums(parts.local);
  const auto inverseSizes = Kernels::reciprocals(transposeTimes(parts, isOnBoundary));
  const auto isPart = Kernels::signs(inverseSizes);
  if (totalOverRanks(comm, Vectors::dot(isPart, isPart)) <= mostLeftAlone) return std::nullopt;
  const Periods periods = periodsOf(gradient, coordinates);
  if (periods.along[0] + periods.along[1] + periods.along[2] > 0) return std::nullopt;

  const auto meanOnParts = [&](const Array<double>& values) {
    return times(parts, Vectors::products(inverseSizes, transposeTimes(parts, values)));
  };
  std::vector<Array<double>> moves;
  const auto squares = filled("squared moves", isOnBoundary.size(), 0.0);
  for (int axis = 0; axis < coordinates.width; ++axis) {
    const auto x = Kernels::laneOf(coordinates.values, coordinates.width, axis);
    moves.push_back(meanOnParts(x));
    Vectors::update(-1, Vectors::products(x, isOnBoundary), 1, moves.back());
    Vectors::update(1, Vectors::products(moves.back(), moves.back()), 1, squares);
  }
  // An obstacle has at most half the radius of the widest part, which is the outer wall if there is one.
  const auto squaredRadii = meanOnParts(squares);
  const auto isObstacle = Kernels::converted<double, double>("flags", isOnBoundary);
  Kernels::replaceWhereAbove(squaredRadii, maxOverRanks(comm, Kernels::largestMagnitude(squaredRadii)) / 4,
                             filled("zeros", isOnBoundary.size(), 0.0), isObstacle);
  if (maxOverRanks(comm, Kernels::largestMagnitude(isObstacle)) == 0) return std::nullopt;
  Field moved{coordinates.width, Kernels::converted<double, double>("coordinates", coordinates.values)};
  for (int axis = 0; axis < coordinates.width; ++axis) {
    const auto x = Kernels::laneOf(coordinates.values, coordinates.width, axis);
    Vectors::update(1, Vectors::products(moves[axis], isObstacle), 1, x);
    Kernels::setLane(moved.values, moved.width, axis, x);
  }
  return moved;
}

}  // namespace KForm::Details
