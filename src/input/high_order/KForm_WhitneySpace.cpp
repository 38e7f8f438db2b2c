#include "input/high_order/KForm_WhitneySpace.hpp"

#include "base/KForm_Timer.hpp"
#include "cochain/KForm_Cochains.hpp"
#include "cochain/KForm_EdgeVectors.hpp"
#include "input/high_order/KForm_Skeleton.hpp"
#include "input/high_order/KForm_WhitneyKernels.hpp"
#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_FieldKernels.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details {
namespace {

/// The rows of the gradient G for the unknowns on entities (edges, faces or cells) with `count` vertices.
/// These rows determine a nodal function y within those entities, once y is known on their boundaries.
class EntityRows {
 public:
  EntityRows(const Matrix& gradient, const Matrix& verticesOfUnknowns, const Matrix& verticesOfNodes,
             int count)
      : chosen_(
            selectionOfValue(gradient.context(), entriesInRows(verticesOfUnknowns), count, gradient.rows)),
        gradient_(multiply(chosen_, gradient)) {
    const auto isElsewhere =
        Kernels::flagsOfValue(Kernels::flagsOfValue(entriesInRows(verticesOfNodes), count), 0);
    within_ = withoutZeros(
        gradient_.with(Kernels::masked(gradient_.local, {}, gradient_.columns->extended(isElsewhere, 1))));
    normal_ = gram(within_);
  }

  const Matrix& chosen() const { return chosen_; }

  /// target - G y, on these rows.
  Array<double> misfit(const Array<double>& target, const Array<double>& y) const {
    auto rest = times(chosen_, target);
    Vectors::update(-1, times(gradient_, y), 1, rest);
    return rest;
  }

  /// Minimises |misfit| over the values of y within the entities, by CG on the normal equations. Those have
  /// one small block for each entity, and the blocks are nearly identical, so CG needs few steps on any mesh.
  void fit(const Array<double>& target, const Array<double>& y) const {
    constexpr int maxSteps = 200;
    const Comm& comm = normal_.comm();
    const auto residual = transposeTimes(within_, misfit(target, y));
    const auto direction = Kernels::converted<double, double>("direction", residual);
    double squares = totalOverRanks(comm, Vectors::dot(residual, residual));
    const double enough = std::pow(roundingMargin * assemblyRounding, 2) * squares;
    for (int step = 0; step < maxSteps && squares > enough; ++step) {
      const auto image = times(normal_, direction);
      const double energy = totalOverRanks(comm, Vectors::dot(direction, image));
      if (!(energy > 0)) return;
      Vectors::update(squares / energy, direction, 1, y);
      Vectors::update(-squares / energy, image, 1, residual);
      const double before = std::exchange(squares, totalOverRanks(comm, Vectors::dot(residual, residual)));
      Vectors::update(1, residual, squares / before, direction);
    }
  }

 private:
  Matrix chosen_;
  Matrix gradient_;
  Matrix within_;
  Matrix normal_;
};

/// The row of `steps` for each column of `byVertices`, ghosts included.
GlobalRows stepsFromColumns(const Matrix& steps, const Matrix& byVertices) {
  return globalRows(withGhostRows(steps, *byVertices.columns));
}

/// See Kernels::whitneyRows. Empty if that fails on some row.
std::optional<Matrix> embeddingFor(const Matrix& images, const Matrix& steps,
                                   const Array<const double>& scales) {
  const auto [weights, failures] = Kernels::whitneyRows(images.local, images.columns->numbering(),
                                                        stepsFromColumns(steps, images), scales);
  if (sumOverRanks(images.comm(), failures) > 0) return std::nullopt;
  const Matrix embedding = localised(images.context(), images.rows, steps.columns->map(), weights);
  // The second bound empties rows that hold only rounding.
  const double largest = maxOverRanks(images.comm(), Kernels::largestMagnitude(scales));
  return embedding.with(Kernels::withoutZeros(embedding.local, importedRounding, computedRounding * largest));
}

/// The edge vectors d: the least-squares solution of rough d + G y = constants on the edges' unknowns, with y
/// = 0 at the vertices. Eliminating y leaves d = (w . constants) / (w . w) on each edge, where w is the part
/// of the edge's column of `rough` that no G y can fit.
Field edgeVectorsOf(const EntityRows& edges, const Matrix& rough, const Field& constants, int nodes) {
  const auto y = filled("offsets", nodes, 0.0);
  const auto ofUnitSteps = times(rough, filled("ones", rough.columns->owned(), 1.0));
  edges.fit(ofUnitSteps, y);
  const auto weights = transposeTimes(edges.chosen(), edges.misfit(ofUnitSteps, y));
  const Matrix onEdge = patternOf(rough);
  const auto inverses = Kernels::reciprocals(transposeTimes(onEdge, Vectors::products(weights, weights)));
  Field vectors{constants.width, allocate<double>("edge vectors", inverses.size() * constants.width)};
  for (int axis = 0; axis < constants.width; ++axis) {
    const auto along = Vectors::products(weights, Kernels::laneOf(constants.values, constants.width, axis));
    Kernels::setLane(vectors.values, vectors.width, axis,
                     Vectors::products(inverses, transposeTimes(onEdge, along)));
  }
  return vectors;
}

/// Solves rough d + G y = constant fields for the edge vectors d, and each node's offset y from the centre of
/// its vertices. `rough` is the embedding that results if every node lies at that centre. y is fitted on the
/// entities in the order of their number of vertices, so edges come first.
std::pair<Field, Field> geometryOf(const NodalMaps& maps, const Matrix& verticesOfUnknowns,
                                   const Matrix& verticesOfNodes, const Matrix& rough) {
  const int nodes = verticesOfNodes.local.rows;
  const auto sizes = entriesInRows(verticesOfNodes);
  std::vector<EntityRows> stages;
  for (int count = 2; count <= maxEntityCorners; ++count) {
    if (count == 2 ||
        maxOverRanks(rough.comm(), Kernels::largestMagnitude(Kernels::flagsOfValue(sizes, count))) > 0)
      stages.emplace_back(maps.gradient, verticesOfUnknowns, verticesOfNodes, count);
  }
  const Field constants = maps.constantFields();
  const int width = constants.width;
  const Field edgeVectors = edgeVectorsOf(stages.front(), rough, constants, nodes);
  const Field offsets{width, allocate<double>("offsets", sizes.size() * width)};
  for (int axis = 0; axis < width; ++axis) {
    const auto target = Kernels::laneOf(constants.values, width, axis);
    Vectors::update(-1, times(rough, Kernels::laneOf(edgeVectors.values, width, axis)), 1, target);
    const auto y = filled("offsets", nodes, 0.0);
    for (const EntityRows& stage : stages) stage.fit(target, y);
    Kernels::setLane(offsets.values, width, axis, y);
  }
  return {edgeVectors, offsets};
}

}  // namespace

std::optional<WhitneySpace> whitneySpaceOf(const NodalMaps& maps) {
  const Timer timer(maps.both.context(), "finding the lowest order");
  const Matrix& G = maps.gradient;
  const auto scales = Kernels::rowSums(absolute(G).local);
  const auto sums = Vectors::magnitudes(Kernels::rowSums(G.local));
  if (sumOverRanks(G.comm(), Kernels::countBelow(scales, sums, 1 / importedRounding)) > 0)
    return std::nullopt;
  const auto vertices = verticesOfNodes(maps);
  if (!vertices) return std::nullopt;
  const auto weightsFor = [&](const GlobalRows& steps, const Field& offsets) {
    return vertices->with(
        Kernels::vertexWeights(vertices->local, vertices->columns->numbering(), steps, offsets));
  };

  Matrix onBothPatterns = patternOf(maps.both);
  onBothPatterns.local.values = Kernels::laneOf(maps.both.local.values, nodalLanes, gradientLane);
  const Matrix roughImages = multiply(onBothPatterns, weightsFor({}, {}));
  const Matrix verticesOfUnknowns = patternOf(roughImages);
  const Matrix gradient = gradientBetween(verticesOfUnknowns);
  const auto rough = embeddingFor(roughImages, stepsFromNodes(gradient, {}), scales);
  if (!rough) return std::nullopt;

  const auto [edgeVectors, offsets] = geometryOf(maps, verticesOfUnknowns, *vertices, *rough);
  const Matrix steps = stepsFromNodes(gradient, edgeVectors);
  const Matrix Q = weightsFor(stepsFromColumns(steps, *vertices), offsets);
  return WhitneySpace{embeddingFor(multiply(maps.both, inAllLanes(Q)), steps, scales).value(), gradient,
                      edgeVectors, verticesOfUnknowns};
}

}  // namespace KForm::Details
