#include "cochain/holes/KForm_Tubes.hpp"

#include "cochain/KForm_Bases.hpp"
#include "cochain/KForm_Potentials.hpp"
#include "cochain/holes/KForm_HoleSigns.hpp"
#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Graphs.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details {
namespace {

Matrix selectionOfFlagged(const Context& context, const Array<const double>& flags, const MapPtr& cells) {
  return selection(context, Kernels::nonzeroIndices(Kernels::converted<int>("flags", flags)), cells);
}

Matrix onlyColumns(const Matrix& A, const Array<const double>& flags) {
  return A.with(Kernels::masked(A.local, {}, A.columns->extended(Kernels::flagsOfValue(flags, 0), 1)));
}

/// Sets the flags to zero wherever the keys exceed the bound.
void clearWhereAbove(const Array<const double>& keys, double bound, const Array<double>& flags) {
  Kernels::replaceWhereAbove(keys, bound, filled("zeros", flags.size(), 0.0), flags);
}

/// 1 for the nodes in the bounding box's upper side along the axis, -1 for the lower, and 0 for the others.
Array<double> sidesAlong(int axis, const Field& points, const Comm& comm) {
  const auto bounds = Kernels::boundsOf(points, axis);
  const double least = -maxOverRanks(comm, -bounds.first);
  const double most = maxOverRanks(comm, bounds.second);
  const auto offsets = Kernels::laneOf(points.values, points.width, axis);
  Vectors::update(-(least + most) / 2, filled("ones", offsets.size(), 1.0), 1, offsets);
  auto sides = filled("sides", offsets.size(), 0.0);
  Kernels::replaceWhereAbove(Vectors::magnitudes(offsets), (1 - storedRounding) * (most - least) / 2,
                             Kernels::signs(offsets), sides);
  return sides;
}

struct Search {
  Array<double> distances;  ///< From 1, and 0 off the boundary.
  Array<double> isOdd;
  Array<double> links = {};  ///< Flags for the faces that link the nodes of a ring. Empty if all faces do.
};

/// Step 1 for a plate that is one cell thick, where all nodes would be seeds. Its two sides get the distances
/// 1 and 2, and only the walls between them link a ring. Empty for any other mesh.
std::optional<Search> searchOfPlate(const Matrix& N, const Array<double>& sides) {
  const auto isInside = Kernels::flagsOfValue(sides, 0);
  if (maxOverRanks(N.comm(), Kernels::largestMagnitude(isInside)) > 0) return std::nullopt;
  const auto isLower = Kernels::flagsOfValue(sides, -1);
  const auto isUpper = Kernels::flagsOfValue(sides, 1);
  const auto isWall = Kernels::signs(Vectors::products(times(N, isLower), times(N, isUpper)));
  const auto distances = Kernels::converted<double, double>("distances", isLower);
  Vectors::update(2, isUpper, 1, distances);
  return Search{distances, isLower, isWall};
}

/// Step 1, where N links the nodes of each face. A connected part without a seed starts from its lowest node.
/// Each step passes over the whole boundary, so it gives up after maxSteps.
std::optional<Search> searchOf(const Matrix& N, const Array<double>& isSeed, double maxSteps) {
  const MapPtr& nodes = N.columns->map();
  const auto labels = componentLabels(N);
  Array<double> front = labelBearers(labels, *nodes);
  clearWhereAbove(transposeTimes(labelMatrix(N.context(), nodes, labels, isSeed), isSeed), 0, front);
  Vectors::update(1, isSeed, 1, front);
  Search search{filled("distances", front.size(), 0.0), filled("flags", front.size(), 0.0)};
  for (int step = 1; totalOverRanks(N.comm(), Vectors::dot(front, front)) > 0; ++step) {
    if (step > maxSteps) return std::nullopt;
    Vectors::update(step, front, 1, search.distances);
    Vectors::update(step % 2, front, 1, search.isOdd);
    front = Vectors::products(Kernels::signs(transposeTimes(N, times(N, front))),
                              Kernels::flagsOfValue(search.distances, 0));
  }
  return search;
}

/// Step 1 from the seeds on the bounding box. The search runs on the boundary's nodes alone.
std::optional<Search> searchFromBox(const Matrix& N, const Field& points, double maxSteps) {
  const auto sidesAtNode = filled("sides", N.columns->owned(), 0.0);
  for (int axis = 0; axis < points.width; ++axis) {
    const auto sides = sidesAlong(axis, points, N.comm());
    if (auto search = searchOfPlate(N, sides)) return search;
    Vectors::update(1, Vectors::magnitudes(sides), 1, sidesAtNode);
  }
  const Matrix boundary = selectionOfFlagged(
      N.context(), Kernels::signs(transposeTimes(N, filled("ones", N.local.rows, 1.0))), N.columns->map());
  const auto found =
      searchOf(multiply(N, transpose(boundary)), times(boundary, Kernels::signs(sidesAtNode)), maxSteps);
  if (!found) return std::nullopt;
  return Search{transposeTimes(boundary, found->distances), transposeTimes(boundary, found->isOdd)};
}

struct Rings {
  Array<double> isInRing;
  Array<double> labels;           ///< The lowest node of a node's ring, or the node itself.
  Array<double> isTubeFace = {};  ///< For each face of the boundary.
};

Matrix mergeOf(const Rings& rings, const Matrix& N) {
  return labelMatrix(N.context(), N.columns->map(), rings.labels, filled("ones", rings.labels.size(), 1.0));
}

/// Adds the groups of up to `largestRing` flagged nodes to the rings. The flagged faces link them, or all
/// faces.
void addRings(Rings& rings, const Matrix& N, int largestRing, const Array<double>& isCandidate,
              const Array<double>& links) {
  const auto labels = componentLabels(onlyColumns(N, isCandidate), links);
  const Matrix groups = labelMatrix(N.context(), N.columns->map(), labels, isCandidate);
  const auto isSmall = Kernels::signs(isCandidate);
  clearWhereAbove(times(groups, transposeTimes(groups, isCandidate)), largestRing, isSmall);
  Kernels::replaceWhereAbove(isSmall, 0, labels, rings.labels);
  Vectors::update(1, isSmall, 1, rings.isInRing);
}

/// Steps 2 and 3.
Rings ringsOf(const Matrix& N, const Search& search, int largestRing) {
  const auto isOnBoundary = Kernels::signs(search.distances);
  Rings rings{filled("flags", isOnBoundary.size(), 0.0), globalIndicesOf(*N.columns->map())};
  // In a face, the nodes of one parity have the same distance.
  addRings(rings, N, largestRing, search.isOdd, search.links);
  addRings(rings, N, largestRing, Vectors::products(isOnBoundary, Kernels::flagsOfValue(search.isOdd, 0)),
           search.links);
  rings.isTubeFace = Kernels::signs(times(N, rings.isInRing));
  if (search.links.size() > 0) rings.isTubeFace = Vectors::products(rings.isTubeFace, search.links);
  const auto isBeside = Vectors::products(isOnBoundary, Kernels::signs(transposeTimes(N, rings.isTubeFace)));
  clearWhereAbove(rings.isInRing, 0, isBeside);
  addRings(rings, N, largestRing, isBeside, rings.isTubeFace);
  clearWhereAbove(times(N, Kernels::flagsOfValue(rings.isInRing, 0)), 0, rings.isTubeFace);
  return rings;
}

/// For each axis, the squared flux of the unit flow along it through each face.
std::vector<Array<double>> squaredFluxes(Cochains cochains, const Field& points) {
  cochains.coordinates = points;
  const Field areas = formIntegrals(cochains, 2).back();
  std::vector<Array<double>> squares;
  for (int axis = 0; axis < areas.width; ++axis) {
    const auto along = Kernels::laneOf(areas.values, areas.width, axis);
    squares.push_back(Vectors::products(along, along));
  }
  return squares;
}

/// The change of each face's squared fluxes, summed over the axes. Each axis counts relative to its total.
Array<double> relativeGrowth(const std::vector<Array<double>>& before,
                             const std::vector<Array<double>>& after, const Comm& comm) {
  const auto ones = filled("ones", before.front().size(), 1.0);
  auto growth = filled("growth", ones.size(), 0.0);
  for (std::size_t axis = 0; axis < before.size(); ++axis) {
    // No flux crosses the boundary along an axis to which all of it is parallel.
    const double total = std::max(totalOverRanks(comm, Vectors::dot(before[axis], ones)), DBL_EPSILON);
    Vectors::update(1 / total, after[axis], 1, growth);
    Vectors::update(-1 / total, before[axis], 1, growth);
  }
  return growth;
}

/// Step 4. `growth` is relativeGrowth on the faces of the boundary. Returns the gain of the
/// tubes that are left.
double dropHarmfulTubes(Rings& rings, const Matrix& N, const Array<double>& growth) {
  const MapPtr& nodes = N.columns->map();
  const auto shares = Vectors::products(growth, Kernels::reciprocals(times(N, rings.isInRing)));
  const Matrix tubes = labelMatrix(N.context(), nodes, componentLabels(N, rings.isTubeFace), rings.isInRing);
  const auto ofNodes = transposeTimes(N, shares);
  const auto ofTubes = times(tubes, transposeTimes(tubes, ofNodes));
  Kernels::replaceWhereAbove(ofTubes, 0, globalIndicesOf(*nodes), rings.labels);
  clearWhereAbove(ofTubes, 0, rings.isInRing);
  clearWhereAbove(times(N, Kernels::flagsOfValue(rings.isInRing, 0)), 0, rings.isTubeFace);
  return -totalOverRanks(N.comm(), Vectors::dot(ofNodes, rings.isInRing));
}

/// Steps 2 to 4, for the limit on a ring's size that gains most. A high limit admits wide tubes, but it may
/// also join a tube to arcs on the walls. `faces` selects the boundary's faces.
std::optional<Rings> bestRings(Cochains cochains, const Matrix& faces, const Matrix& N,
                               const Search& search) {
  cochains.derivatives = {cochains.derivatives[0], multiply(faces, cochains.derivatives[1])};
  const Field points = normalised(cochains.coordinates.value(), N.comm());
  const auto before = squaredFluxes(cochains, points);
  std::optional<Rings> best;
  double most = 0;
  for (const int largestRing : {8, 16, 32, 64}) {
    Rings rings = ringsOf(N, search, largestRing);
    const auto after = squaredFluxes(cochains, withRingsShrunk(mergeOf(rings, N), points));
    const auto growth = relativeGrowth(before, after, N.comm());
    if (const double gain = dropHarmfulTubes(rings, N, growth); gain > (1 + storedRounding) * most) {
      most = gain;
      best = rings;
    }
  }
  return best;
}

}  // namespace

std::optional<Tubes> tubesOf(const Cochains& cochains, const Array<const double>& constrained) {
  constexpr int budget = 50;  // Passes over the curl, for the search.
  if (cochains.degree != 2 || !cochains.coordinates || cochains.interpolation) return std::nullopt;
  const double loops = countHandleLoops(cochains, constrained);
  if (loops <= 0) return std::nullopt;
  const Matrix& gradient = cochains.derivatives[0];
  const Matrix& curl = cochains.derivatives[1];
  const Periods periods = periodsOf(gradient, *cochains.coordinates);
  if (periods.along[0] + periods.along[1] + periods.along[2] > 0) return std::nullopt;

  const Matrix faces = selectionOfFlagged(curl.context(), constrained, curl.rows);
  const Matrix edgesOfFaces = absolute(multiply(faces, curl));
  const Matrix N = multiply(edgesOfFaces, absolute(gradient));
  const auto search = searchFromBox(
      N, *cochains.coordinates,
      budget * static_cast<double>(globalSize(*curl.rows)) / static_cast<double>(globalSize(*N.rows)));
  if (!search) return std::nullopt;
  const auto rings = bestRings(cochains, faces, N, *search);
  const double count = rings ? countHandleLoops(cochains, transposeTimes(faces, rings->isTubeFace)) : 0;
  // A tube has one loop, and adds two to the boundary. If most handles stay, their correction serves better
  // on the true mesh.
  if (!rings || 4 * count < loops) return std::nullopt;
  return Tubes{mergeOf(*rings, N), Kernels::signs(transposeTimes(edgesOfFaces, rings->isTubeFace)),
               search->distances, static_cast<long long>(count)};
}

Field withRingsShrunk(const Matrix& merge, const Field& coordinates) {
  const Matrix& Q = merge;
  const auto inverseSizes = Kernels::reciprocals(transposeTimes(Q, Kernels::rowSums(Q.local)));
  Field moved{coordinates.width, allocate<double>("coordinates", coordinates.values.size())};
  for (int axis = 0; axis < moved.width; ++axis) {
    const auto sums = transposeTimes(Q, Kernels::laneOf(coordinates.values, moved.width, axis));
    Kernels::setLane(moved.values, moved.width, axis, times(Q, Vectors::products(inverseSizes, sums)));
  }
  return moved;
}

Matrix tubePotentials(const Tubes& tubes, const Cochains& cochains, const Array<const double>& constrained) {
  const Matrix& curl = cochains.derivatives[1];
  const auto directions =
      Vectors::products(tubes.isOnTube, Kernels::signs(times(cochains.derivatives[0], tubes.distances)));
  const auto labels = componentLabels(onlyColumns(curl, directions), constrained);
  return withoutZeros(freePotentials(
      multiply(curl, labelMatrix(curl.context(), curl.columns->map(), labels, directions)), constrained));
}

}  // namespace KForm::Details
