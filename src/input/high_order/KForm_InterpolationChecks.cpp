#include "input/high_order/KForm_InterpolationChecks.hpp"

#include "base/KForm_Text.hpp"
#include "input/KForm_Checks.hpp"
#include "input/high_order/KForm_HighOrder.hpp"
#include "input/high_order/KForm_Skeleton.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Vectors.hpp"

namespace KForm::Details {
namespace {

constexpr const char* componentRule =
    "Give it the columns of the first node's x, y and z, then those of the second node, and so on.";

/// In both matrices, a row has the nodes of the unknown's edge, face or cell, except for weights that happen
/// to vanish. So the two patterns must largely overlap.
constexpr double minSharedEntries = 0.5;

/// A map of Pi's columns that puts each node's components on the rank that owns the node.
MapPtr componentsOf(const Map& nodes, int axes, const CrsMatrix& Pi) {
  const GlobalOrdinal first = indexRange(*Pi.getDomainMap()).least;
  const GlobalOrdinal firstNode = indexRange(nodes).least;
  std::vector<GlobalOrdinal> indices;
  for (const auto node : localElements(nodes)) {
    for (int axis = 0; axis < axes; ++axis) indices.push_back(first + (node - firstNode) * axes + axis);
  }
  return listedMap(indices, nodes.getComm());
}

/// Each node on the rank that has its first component.
MapPtr nodesOfComponents(const Map& components, int axes) {
  const GlobalOrdinal first = indexRange(components).least;
  std::vector<GlobalOrdinal> nodes;
  for (const auto index : localElements(components)) {
    if ((index - first) % axes == 0) nodes.push_back((index - first) / axes);
  }
  return listedMap(nodes, components.getComm());
}

/// The layout with the most evidence: see Kernels::alignment. `Pi` has the columns in the order of `columns`.
ComponentLayout likeliestLayout(const Matrix& Pi, const Map& columns) {
  const GlobalOrdinal first = indexRange(columns).least;
  std::vector<double> own;
  for (const auto index : localElements(columns)) own.push_back(static_cast<double>(index - first));
  const auto indices = Pi.columns->extended(toDevice("indices", own), 1);
  ComponentLayout best;
  double highest = -1;
  for (const bool isByAxis : {false, true}) {
    for (const int axes : {3, 2}) {
      const ComponentLayout layout{axes, isByAxis ? (globalSize(columns) + axes - 1) / axes : 0};
      const double score = totalOverRanks(Pi.comm(), Kernels::alignment(Pi.local, indices, layout));
      if (score > highest) std::tie(best, highest) = std::pair(layout, score);
    }
  }
  return best;
}

double totalEntries(const Matrix& B) { return totalOverRanks(B.comm(), B.local.entries()); }

/// For maps that share their nodes.
bool sharesEntries(const NodalMaps& maps) {
  const double ofGradient = totalEntries(maps.gradient);
  const double ofInterpolation = totalEntries(maps.interpolation);
  return ofGradient + ofInterpolation - totalEntries(maps.both) >
         minSharedEntries * std::min(ofGradient, ofInterpolation);
}

/// For maps with different nodes. Most rows that reach a node of `first` also have a node of `second` in
/// common, unless that has been eliminated.
bool sharesRowOrder(const Matrix& first, const Matrix& second) {
  const Matrix rowsOfNodes = transpose(patternOf(first));
  const Matrix counts = multiply(rowsOfNodes, patternOf(second));
  const auto rows = times(rowsOfNodes, Kernels::signs(entriesInRows(second)));
  const Matrix common = counts.with(Kernels::withoutCancelled(counts.local, rows, minSharedEntries));
  const auto total = [&](const Matrix& B) {
    return totalOverRanks(B.comm(), Vectors::dot(rows, Kernels::signs(entriesInRows(B))));
  };
  return total(common) >= minSharedEntries * total(counts);
}

}  // namespace

Components checkedComponents(const CrsMatrixPtr& Pi, const std::string& name, const Space& rows,
                             const std::string& cells, const GivenGradient& gradient, const MapPtr& nodes) {
  const auto copyOn = [&](const MapPtr& columns) {
    return withoutInterpolationRounding(
        checkedCopy(gradient.matrix.context(), Pi, name, rows, cells, Space(columns), "nodes"));
  };
  const auto on = [&](const MapPtr& own, int axes) {
    return Components{copyOn(componentsOf(*own, axes, *Pi)), axes, own};
  };
  const MapPtr columns = Pi->getDomainMap();
  for (const int axes : {2, 3}) {
    if (globalSize(*columns) == axes * globalSize(*nodes)) return on(nodes, axes);
  }
  if (maxOverRanks(gradient.matrix.comm(), Kernels::longestRow(gradient.matrix.local)) > 2 &&
      globalSize(*columns) > 0) {
    const ComponentLayout layout = likeliestLayout(copyOn(columns), *columns);
    const bool divides = globalSize(*columns) % layout.axes == 0;
    if (divides && layout.stride == 0) return on(nodesOfComponents(*columns, layout.axes), layout.axes);
    if (divides) fail({Code::Numbering, name}, name, " has its columns axis after axis. ", componentRule);
  }
  fail({Code::Size, name}, name, " has ", globalSize(*columns),
       " columns, which is not 2 or 3 for each of the ", globalSize(*gradient.nodes), " nodes of ",
       term(gradient.name), ". Take both from the same mesh; at a high order their degrees may differ. ",
       componentRule);
}

NodalMaps checkedMaps(const GivenGradient& gradient, const Components& interpolation) {
  NodalMaps maps(gradient.matrix, interpolation.matrix, interpolation.axes);
  if (maps.sharesNodes && !sharesEntries(maps))
    fail({Code::Numbering, "Interpolation"}, "The rows of Interpolation reach other nodes than those of ",
         term(gradient.name), ". Number both alike. ", componentRule);
  return maps;
}

void checkOwnNodes(const NodalMaps& maps, const std::string& gradientName) {
  if (!maps.sharesNodes && !sharesRowOrder(maps.interpolation, maps.gradient))
    fail({Code::Numbering, "Interpolation"}, "The rows of Interpolation are not in the order of those of ",
         term(gradientName), ". Give both for the same numbering of the edge elements.");
}

void checkNodesOfFaces(const Matrix& gradient, const Matrix& curl, const Components& faces) {
  const char* const name = "Face interpolation";
  if (totalEntries(faces.matrix) == 0)
    fail({Code::Value, name}, name, " holds only zeros. Check its assembly, or leave it out.");
  const NodalMaps maps(multiply(absolute(curl), absolute(gradient)), faces.matrix, faces.axes);
  if (totalEntries(maps.gradient) == 0) return;
  // Either of the two may have kept the nodes of a boundary that the other has lost.
  const bool fits = maps.sharesNodes ? sharesEntries(maps)
                                     : sharesRowOrder(maps.interpolation, maps.gradient) ||
                                           sharesRowOrder(maps.gradient, maps.interpolation);
  if (!fits)
    fail({Code::Numbering, name}, "The rows of ", name, " reach other nodes than those of ", term("D1"),
         " do. Number its rows as ", term("A"), "'s are. ", componentRule);
}

}  // namespace KForm::Details
