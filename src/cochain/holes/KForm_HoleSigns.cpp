#include "cochain/holes/KForm_HoleSigns.hpp"

#include "cochain/KForm_Structure.hpp"
#include "cochain/holes/KForm_Contrast.hpp"
#include "cochain/holes/KForm_SignKernels.hpp"
#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Graphs.hpp"
#include "linalg/KForm_Vectors.hpp"

namespace KForm::Details {
namespace {

double countFlagged(const Comm& comm, const Array<const double>& flags) {
  return totalOverRanks(comm, Vectors::dot(flags, flags));
}

/// 1 for each column of D that has an entry in a flagged row.
Array<double> touchedColumns(const Matrix& D, const Array<const double>& flags) {
  return Kernels::signs(weightedSquares(D, flags, 1));
}

/// The number of connected components of the columns, if only the flagged rows link them.
double countComponents(const Matrix& links, const Array<const double>& flags) {
  return countFlagged(links.comm(), labelBearers(componentLabels(links, flags), *links.columns->map()));
}

Array<double> flagsAboveOne(const Array<const double>& counts) {
  auto flags = filled("flags", counts.size(), 0.0);
  Kernels::replaceWhereAbove(counts, 1, filled("ones", counts.size(), 1.0), flags);
  return flags;
}

/// 1 for each flagged node at which the gradient has little energy. Elsewhere the mass dominates, or the
/// node is on an essential boundary whose rows were removed, and a point smoother suffices.
Array<double> withSoftGradients(const System& A, const Matrix& gradient, const Array<double>& isFlagged) {
  const auto energies = transposeTimes(gradient, times(A.matrix(), times(gradient, isFlagged)));
  auto flags = Kernels::converted<double, double>("flags", isFlagged);
  Vectors::update(-softEnergy, weightedSquares(gradient, A.diagonal(), 1), 1, energies);
  Kernels::replaceWhereAbove(energies, 0, filled("zeros", flags.size(), 0.0), flags);
  return flags;
}

/// One end from each group of siblings; see Kernels::descentsOf.
struct Groups {
  Array<double> descents;
  Array<double> isTaken;  ///< For each end.
  Array<double> counts;   ///< See Kernels::countEnds.
};

Groups groupsOfEnds(const System& A, const Cochains& cochains) {
  const Matrix& matrix = A.matrix();
  const Matrix& gradient = cochains.derivatives.front();
  const Halo& nodes = *gradient.columns;
  const Halo& edges = *matrix.columns;
  const Field& points = cochains.coordinates.value();
  const auto descents =
      edges.extended(Kernels::descentsOf(gradient.local, nodes.numbering(),
                                         {points.width, nodes.extended(points.values, points.width)},
                                         nodes.extended(weightedSquares(gradient, A.constrained(), 1), 1)),
                     3);
  const auto isTaken = Kernels::steepestEnds(matrix.local, A.diagonal(), descents);
  const auto counts = [&] {
    return nodes.summed(Kernels::countEnds(gradient.local, nodes.size(), descents, isTaken), 2);
  };

  // Each group has a steepest edge. So only the nodes with several of those need their groups found.
  const auto crowded = Kernels::crowdedEnds(gradient.local, descents, nodes.extended(counts(), 2));
  const MapPtr listed = contiguousMap(static_cast<int>(crowded.size()), matrix.rows->getComm());
  const auto places = filled("places", isTaken.size(), 0.0);
  Kernels::scatterAdd(globalIndicesOf(*listed), crowded, 1, places);
  const GlobalRows links = Kernels::linksOfEnds(matrix.local, edges.extended(A.diagonal(), 1), descents,
                                                crowded, edges.extended(places, 2));
  const auto changes = allocate<double>("changes", crowded.size());
  Kernels::gather(isTaken, crowded, 1, changes);
  Vectors::update(1, labelBearers(componentLabels(localised(A.context(), listed, listed, links)), *listed),
                  -1, changes);
  Kernels::scatterAdd(changes, crowded, 1, isTaken);
  return {descents, isTaken, counts()};
}

/// The saddles of one direction, if the edges that are taken close a loop. Each part of the essential
/// boundary counts as one node.
std::optional<HoleSigns> saddlesOfLoops(const System& A, const Matrix& gradient, const Groups& groups,
                                        int kind) {
  const Comm& comm = gradient.comm();
  if (maxOverRanks(comm, Kernels::largestMagnitude(Kernels::laneOf(groups.counts, 2, kind))) <= 1)
    return std::nullopt;
  const Matrix ends = gradient.with(Kernels::endsOfKind(gradient.local, groups.descents, kind));
  const auto isTaken = Kernels::laneOf(groups.isTaken, 2, kind);

  // The soft edges at a stiff node are no group.
  const auto excess = times(ends, largestInColumns(gradient, A.diagonal()));
  Vectors::update(-1, A.diagonal(), softShare, excess);
  Kernels::replaceWhereAbove(excess, 0, filled("zeros", isTaken.size(), 0.0), isTaken);
  const auto isSaddle = withSoftGradients(A, gradient, flagsAboveOne(transposeTimes(ends, isTaken)));
  if (countFlagged(comm, isSaddle) == 0) return std::nullopt;

  // A graph has a loop if it has more edges than it takes to join its components.
  const double edges = countFlagged(comm, isTaken);
  Vectors::update(1, A.constrained(), 1, isTaken);
  const double loops =
      edges - (countComponents(gradient, A.constrained()) - countComponents(gradient, isTaken));
  if (loops <= 0) return std::nullopt;
  return HoleSigns{isSaddle, loops};
}

bool hasSeveralOpenings(const System& A, const Matrix& curl) {
  const Matrix rows = withGhostRows(curl, *A.matrix().columns);
  const auto isOpen = Kernels::openFaces(A.matrix().local, A.diagonal(), rows.local,
                                         rows.columns->extended(touchedColumns(curl, A.constrained()), 1));
  if (countFlagged(curl.comm(), isOpen) < 2) return false;
  const auto isUntouched = Kernels::flagsOfValue(touchedColumns(curl, isOpen), 0);
  return countComponents(curl, isOpen) - countFlagged(curl.comm(), isUntouched) > 1;
}

}  // namespace

// By Euler's formula, b1 = b0 + b2 - (nodes - edges + faces), where b2 counts the parts without a rim.
double countHandleLoops(const Cochains& cochains, const Array<const double>& isConstrained) {
  const Matrix& gradient = cochains.derivatives[0];
  const Comm& comm = gradient.comm();
  const auto facesAtEdge = transposeTimes(patternOf(cochains.derivatives[1]), isConstrained);
  const auto isEdge = Kernels::signs(facesAtEdge);
  const auto isNode = touchedColumns(gradient, isEdge);
  const MapPtr& nodes = gradient.columns->map();
  const auto labels = componentLabels(gradient, isEdge);
  const auto isOnRim = touchedColumns(gradient, Kernels::flagsOfValue(facesAtEdge, 1));
  const double parts = countFlagged(comm, Vectors::products(labelBearers(labels, *nodes), isNode));
  const double withRim =
      countFlagged(comm, touchedColumns(labelMatrix(gradient.context(), nodes, labels, isOnRim), isOnRim));
  return 2 * parts - withRim -
         (countFlagged(comm, isNode) - countFlagged(comm, isEdge) + countFlagged(comm, isConstrained));
}

bool canShowSigns(const Cochains& cochains) {
  return !cochains.interpolation && (cochains.degree == 2 || (cochains.degree == 1 && cochains.coordinates));
}

std::optional<HoleSigns> signsOfHoles(const System& A, const Cochains& cochains) {
  if (cochains.degree == 2) {
    const Matrix& curl = cochains.derivatives[1];
    if (countHandleLoops(cochains, A.constrained()) <= 0 && !hasSeveralOpenings(A, curl)) return std::nullopt;
    return HoleSigns{filled("flags", curl.columns->owned(), 0.0), INFINITY};
  }
  const Groups groups = groupsOfEnds(A, cochains);
  const auto upwards = saddlesOfLoops(A, cochains.derivatives.front(), groups, 0);
  const bool hasWalls = countFlagged(A.matrix().comm(), A.constrained()) > 0;
  if (!upwards && !hasWalls) return std::nullopt;
  auto downwards = saddlesOfLoops(A, cochains.derivatives.front(), groups, 1);
  if (!downwards) return hasWalls ? upwards : std::nullopt;
  if (!upwards) return downwards;
  Vectors::update(1, upwards->saddles, 1, downwards->saddles);
  downwards->loops = std::max(upwards->loops, downwards->loops);
  return downwards;
}

}  // namespace KForm::Details
