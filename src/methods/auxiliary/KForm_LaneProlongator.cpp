#include "methods/auxiliary/KForm_LaneProlongator.hpp"

#include "cochain/KForm_Bases.hpp"
#include "cochain/KForm_EdgeVectors.hpp"
#include "cochain/KForm_Obstacles.hpp"
#include "cochain/KForm_Potentials.hpp"
#include "cochain/holes/KForm_Tubes.hpp"
#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Graphs.hpp"
#include "linalg/KForm_Lanes.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "methods/auxiliary/KForm_LaneKernels.hpp"
#include "precision/KForm_RoundingKernels.hpp"

namespace KForm::Details {
namespace {

bool hasEdgeBasis(const Cochains& cochains) {
  return cochains.degree == 1 && cochains.nullspace && cochains.nullspace->width < maxLanes;
}

/// The potential lanes D_{k-1} Pi_{k-1}, without the columns of D_{k-1} that reach a constrained row.
Matrix potentialLanes(const Cochains& cochains, const Field& lowerBasis,
                      const Array<const double>& constrained) {
  const auto& D = cochains.derivatives;
  const int k = cochains.degree;
  Matrix free = freePotentials(D[k - 1], constrained);
  if (k == 1) return free;
  Matrix nodesOfCells = D[0];
  for (int j = 1; j < k - 1; ++j) nodesOfCells = multiply(D[j], nodesOfCells);
  return multiply(free, nodesOfCells.with(Kernels::laneWeights(lowerBasis, {}, nodesOfCells.local, 0)));
}

/// The same for faces, in the mesh whose tubes have collapsed. The edges on those are free.
Matrix potentialLanes(const Cochains& cochains, const Field& edgeBasis,
                      const Array<const double>& constrained, const Tubes& tubes) {
  const Matrix& gradient = cochains.derivatives[0];
  const Matrix& curl = cochains.derivatives[1];
  const auto isFixed =
      Vectors::products(weightedSquares(curl, constrained, 1), Kernels::flagsOfValue(tubes.isOnTube, 0));
  const Matrix free = curl.with(Kernels::masked(curl.local, constrained, curl.columns->extended(isFixed, 1)));
  const Matrix ends = multiply(gradient, tubes.merge);
  return multiply(free, ends.with(Kernels::laneWeights(edgeBasis, {}, ends.local, 0)));
}

/// The constant forms of each degree up to A's, with the obstacles shrunk to points.
std::vector<Field> laneBases(const System& A, Cochains cochains, const std::optional<Matrix>& parts) {
  const bool isGiven = hasEdgeBasis(cochains);
  if (parts) {
    const Matrix& gradient = cochains.derivatives.front();
    const auto points =
        isGiven ? coordinatesOfEdgeVectors(gradient, cochains.nullspace.value()) : cochains.coordinates;
    if (const auto shrunk = points ? withObstaclesShrunk(*parts, gradient, *points) : std::nullopt) {
      cochains.coordinates = shrunk;
      return formBases(cochains, cochains.degree);
    }
  }
  if (!isGiven) return formBases(cochains, cochains.degree);
  return {Field{1, {}}, normalised(cochains.nullspace.value(), A.matrix().comm())};
}

/// The same with the tubes collapsed, which also takes the area from the faces of each small obstacle.
std::vector<Field> laneBases(Cochains cochains, const Tubes& tubes) {
  cochains.coordinates = withRingsShrunk(tubes.merge, cochains.coordinates.value());
  return formBases(cochains, cochains.degree);
}

Matrix withoutFlaggedRows(const Matrix& lanes, const Array<const double>& flags) {
  return multiply(
      labelMatrix(lanes.context(), lanes.rows, globalIndicesOf(*lanes.rows), Kernels::flagsOfValue(flags, 0)),
      lanes);
}

}  // namespace

bool supportsLanes(const Cochains& cochains) {
  return cochains.interpolation || hasEdgeBasis(cochains) || hasFormBasis(cochains, cochains.degree);
}

TransferPtr laneTransfer(const System& A, const Cochains& cochains, double damping) {
  const int k = cochains.degree;
  if (k == 2 && cochains.interpolation) {
    return std::make_shared<Transfer>(A, withoutFlaggedRows(*cochains.interpolation, A.constrained()),
                                      LaneRoles{maxLanes / 2, maxLanes, -1, damping});
  }
  const auto& constrained = A.constrained();
  const auto tubes = tubesOf(cochains, constrained);
  const auto parts = boundaryParts(cochains, constrained);
  const std::vector<Field> bases = tubes ? laneBases(cochains, *tubes) : laneBases(A, cochains, parts);
  const Matrix potentials = tubes ? potentialLanes(cochains, bases[1], constrained, *tubes)
                                  : potentialLanes(cochains, bases[k - 1], constrained);
  const int vectorCount = bases[k].width;
  const int potentialCount = bases[k - 1].width;
  // D in the first potential lane, with zeros in the vector lanes.
  const auto withoutVectors = [&](const Matrix& D) {
    return D.with(Kernels::laneWeights(bases[k], filled("flags", D.local.rows, 1.0), D.local, 1));
  };
  Matrix P =
      cochains.interpolation
          ? add(withoutFlaggedRows(*cochains.interpolation, constrained), withoutVectors(potentials))
          : potentials.with(Kernels::laneWeights(bases[k], constrained, potentials.local, potentialCount));
  LaneRoles roles{vectorCount, vectorCount + potentialCount, -1, damping};
  if (k > 1) return std::make_shared<Transfer>(A, P, roles);
  if (const auto floating =
          parts ? floatingPotentials(cochains.derivatives.front(), constrained) : std::nullopt)
    P = add(P, withoutVectors(*floating));
  if (sumOverRanks(P.comm(), Kernels::fitsSingles(potentials.local.values) ? 0 : 1) == 0)
    roles.gradient = vectorCount;
  return std::make_shared<Transfer>(A, P, roles);
}

}  // namespace KForm::Details
