#include "input/high_order/KForm_Skeleton.hpp"

#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Graphs.hpp"
#include "linalg/KForm_Vectors.hpp"

namespace KForm::Details {
namespace {

Array<double> columnSums(const Matrix& A) { return transposeTimes(A, filled("ones", A.local.rows, 1.0)); }

/// The pattern of parents^dimension * vertices. `parents` maps an inner node to the ends of its lines, and
/// any other node to itself. An end may be inner to another line, so one product is needed for each axis.
Matrix throughLines(const Matrix& parents, Matrix vertices, int dimension) {
  for (int axis = 0; axis < dimension; ++axis) vertices = multiply(parents, vertices);
  return patternOf(vertices);
}

/// The number of nodes on a line. Rows of two nodes beside longer ones mean hanging nodes, unless `rows` is
/// the gradient alone: its row for the mean along an edge has just the edge's ends at any order.
std::optional<int> lengthOfLines(const Matrix& rows, bool hasInterpolation) {
  const double longest = maxOverRanks(rows.comm(), Kernels::longestRow(rows.local));
  if (longest <= 2) return longest == 2 ? std::optional(2) : std::nullopt;
  const double shortest =
      -maxOverRanks(rows.comm(), -Kernels::shortestRow(rows.local, hasInterpolation ? 1 : 3));
  return shortest > 2 ? std::optional(static_cast<int>(shortest)) : std::nullopt;
}

}  // namespace

Array<double> entriesInRows(const Matrix& A) {
  return Kernels::converted<double, int>("lengths", Kernels::rowLengths(A.local.offsets));
}

Matrix selectionOfValue(const Context& context, const Array<const double>& values, double value,
                        const MapPtr& map) {
  return selection(
      context,
      Kernels::nonzeroIndices(Kernels::converted<int, double>("flags", Kernels::flagsOfValue(values, value))),
      map);
}

std::optional<Matrix> verticesOfNodes(const NodalMaps& maps) {
  const Matrix pattern = patternOf(maps.both);
  const MapPtr& nodes = pattern.columns->map();
  const Matrix rows = maps.sharesNodes ? maps.both : inOneLane(maps.gradient, gradientLane);
  const auto length = lengthOfLines(rows, maps.sharesNodes);
  if (!length) return std::nullopt;

  // A node's score is about the number of shortest rows that contain it. On the boundary of a tensor-product
  // basis, all nodes of a line may tie. Its ends are then the nodes with the least weight in the
  // interpolation.
  const Matrix lines = rows.with(Kernels::lineVotes(rows.local, *length));
  const auto scores = columnSums(lines);
  const Matrix ends = lines.with(Kernels::endsOfLines(lines.local, lines.columns->extended(scores, 1)));
  Matrix inner = ends;
  inner.local.values = Kernels::flagsOfValue(ends.local.values, 0);
  const auto innerRows = columnSums(inner);
  const auto isNotInner = Kernels::flagsOfValue(innerRows, 0);
  const Matrix parents = add(multiply(transpose(withoutZeros(inner)), withoutZeros(ends)),
                             labelMatrix(maps.both.context(), nodes, globalIndicesOf(*nodes), isNotInner));

  // A node within an edge is inner to the rows of one line, so this bound asks for `dimension` lines. That
  // excludes the nodes within a prism's triangle, which are inner to no line but end fewer.
  const double inverse =
      maxOverRanks(pattern.comm(), Kernels::largestMagnitude(Kernels::reciprocals(innerRows)));
  const double rowsOfALine = inverse > 0 ? 1 / inverse : 1;
  auto isVertex = filled("is vertex", scores.size(), 0.0);
  Kernels::replaceWhereAbove(scores, (maps.dimension - 0.5) * rowsOfALine, isNotInner, isVertex);
  const Matrix itself = transpose(selectionOfValue(maps.both.context(), isVertex, 1, nodes));
  Matrix vertices = throughLines(parents, itself, maps.dimension);

  // Any other node has the vertices that all its unknowns have in common.
  Vectors::update(-1, isVertex, 1, isNotInner);
  const auto isKnown = pattern.columns->extended(Kernels::flagsOfValue(isNotInner, 0), 1);
  const Matrix others = withoutZeros(pattern.with(Kernels::masked(pattern.local, {}, isKnown)));
  if (sumOverRanks(pattern.comm(), others.local.entries()) == 0) return vertices;
  const Matrix counts = multiply(transpose(others), patternOf(multiply(pattern, vertices)));
  vertices =
      throughLines(parents, add(itself, counts.with(Kernels::largestInRows(counts.local))), maps.dimension);
  const double lost = Vectors::dot(columnSums(pattern), Kernels::flagsOfValue(entriesInRows(vertices), 0));
  if (totalOverRanks(pattern.comm(), lost) > 0) return std::nullopt;
  return vertices;
}

Matrix gradientBetween(const Matrix& verticesOfUnknowns) {
  const MapPtr& vertices = verticesOfUnknowns.columns->map();
  const Matrix onEdges = selectionOfValue(verticesOfUnknowns.context(), entriesInRows(verticesOfUnknowns), 2,
                                          verticesOfUnknowns.rows);
  const Matrix graph = gram(multiply(onEdges, verticesOfUnknowns));
  const GlobalRows edges = Kernels::edgesUpwards(graph.local, graph.columns->numbering());
  return localised(verticesOfUnknowns.context(), contiguousMap(edges.rows, vertices->getComm()), vertices,
                   edges);
}

}  // namespace KForm::Details
