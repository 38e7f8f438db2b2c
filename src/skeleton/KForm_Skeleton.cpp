#include "skeleton/KForm_Skeleton.hpp"

#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Graphs.hpp"
#include "linalg/KForm_Vectors.hpp"

namespace KForm::Details {
namespace {

Array<double> columnSums(const Matrix& A) { return transposeTimes(A, filled("ones", A.local.rows, 1.0)); }

/// Replaces each node within a line by the line's ends until none is left, which takes a step for each axis.
Matrix throughLines(const Matrix& parents, Matrix vertices, int dimension) {
  for (int axis = 0; axis < dimension; ++axis) vertices = multiply(parents, vertices);
  return patternOf(vertices);
}

}  // namespace

Array<double> entriesInRows(const Matrix& A) {
  return Kernels::converted<double, int>("lengths", Kernels::rowLengths(A.local.offsets));
}

Matrix selectionOfValue(const Array<const double>& values, double value, const MapPtr& map) {
  return selection(
      Kernels::nonzeroIndices(Kernels::converted<int, double>("flags", Kernels::flagsOfValue(values, value))),
      map);
}

std::optional<Matrix> verticesOfNodes(const NodalMaps& maps) {
  const Matrix pattern = patternOf(maps.both);
  const MapPtr& nodes = pattern.columns->map();
  const auto length = static_cast<int>(-maxOverRanks(pattern.comm(), -Kernels::shortestRow(pattern.local)));
  if (length <= 2) return std::nullopt;

  // On the boundary of a tensor basis a line's nodes may have as many lines each. Its ends are then those
  // that have the least share in the interpolation.
  const Matrix lines = pattern.with(Kernels::lineVotes(maps.both.local, length));
  const auto scores = columnSums(lines);
  const Matrix ends = lines.with(Kernels::endsOfLines(lines.local, lines.columns->extended(scores, 1)));
  Matrix inner = ends;
  inner.local.values = Kernels::flagsOfValue(ends.local.values, 0);
  const auto isNotInner = Kernels::flagsOfValue(columnSums(inner), 0);
  const Matrix parents = add(multiply(transpose(withoutZeros(inner)), withoutZeros(ends)),
                             merging(nodes, globalIndicesOf(*nodes), isNotInner));

  // A line has a row for each of its nodes but one. Within a prism's triangle, a node ends too few of them.
  auto isVertex = filled("is vertex", scores.size(), 0.0);
  Kernels::replaceWhereAbove(scores, (maps.dimension - 0.5) * (length - 1), isNotInner, isVertex);
  const Matrix itself = transpose(selectionOfValue(isVertex, 1, nodes));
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
  const Matrix onEdges = selectionOfValue(entriesInRows(verticesOfUnknowns), 2, verticesOfUnknowns.rows);
  const Matrix graph = gram(multiply(onEdges, verticesOfUnknowns));
  const GlobalRows edges = Kernels::edgesUpwards(graph.local, graph.columns->numbering());
  return localised(contiguousMap(edges.rows, vertices->getComm()), vertices, edges);
}

}  // namespace KForm::Details
