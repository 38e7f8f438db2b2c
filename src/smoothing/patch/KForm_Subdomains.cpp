#include "smoothing/patch/KForm_Subdomains.hpp"

#include <algorithm>
#include <numeric>

#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Graphs.hpp"
#include "linalg/KForm_ProductKernels.hpp"
#include "smoothing/direct/KForm_SparseCholesky.hpp"

namespace KForm::Details {
namespace {

/// A connected set moves to one rank if it has at most max(this constant, average nodes of a rank) nodes.
constexpr int nodesThatOneRankTakes = 5000;

/// Selects the nodes whose patches this rank takes.
Matrix nodesOfThisRank(const Matrix& graph) {
  const double average = static_cast<double>(globalSize(*graph.rows)) / graph.comm().getSize();
  return gatheredComponents(graph.context(), graph.rows, componentLabels(graph),
                            Kernels::signs(Kernels::rowSums(graph.local)),
                            std::max<double>(nodesThatOneRankTakes, average));
}

/// Halves sets of a rank's nodes across their longest axis until each is cheap enough to factorise.
class Bisection {
 public:
  Bisection(const Sparse& graph, const Field& points, double budget)
      : graph_{toHost(graph.offsets), toHost(graph.columns)},
        points_(toHost(points.values)),
        width_(points.width),
        budget_(budget),
        places_(graph.rows, -1),
        parts_(graph.rows) {
    std::vector<int> all(graph.rows);
    std::iota(all.begin(), all.end(), 0);
    if (graph.rows > 0) divide(all);
  }

  /// A row for each part, with its nodes.
  Sparse parts(const Context& context) const {
    return Kernels::transpose(context, Kernels::selection(toDevice("parts", parts_)), count_);
  }

 private:
  void divide(std::vector<int> nodes) {
    if (nodes.size() == 1 ||
        eliminationOf(subgraph(nodes)).operations <= budget_ * static_cast<double>(nodes.size())) {
      for (const int node : nodes) parts_[node] = count_;
      ++count_;
      return;
    }
    const int axis = longestAxis(nodes);
    const auto middle = nodes.begin() + static_cast<std::ptrdiff_t>(nodes.size() / 2);
    std::nth_element(nodes.begin(), middle, nodes.end(),
                     [&](int a, int b) { return at(a, axis) < at(b, axis); });
    divide({nodes.begin(), middle});
    divide({middle, nodes.end()});
  }

  double at(int node, int axis) const { return points_[static_cast<std::size_t>(node) * width_ + axis]; }

  int longestAxis(const std::vector<int>& nodes) const {
    std::vector<double> extents(width_);
    for (int axis = 0; axis < width_; ++axis) {
      const auto [low, high] = std::minmax_element(nodes.begin(), nodes.end(),
                                                   [&](int a, int b) { return at(a, axis) < at(b, axis); });
      extents[axis] = at(*high, axis) - at(*low, axis);
    }
    return static_cast<int>(std::max_element(extents.begin(), extents.end()) - extents.begin());
  }

  HostGraph subgraph(const std::vector<int>& nodes) {
    for (std::size_t n = 0; n < nodes.size(); ++n) places_[nodes[n]] = static_cast<int>(n);
    HostGraph part;
    for (const int node : nodes) {
      for (int e = graph_.offsets[node]; e < graph_.offsets[node + 1]; ++e) {
        const int other = graph_.columns[e];
        if (other < graph_.size() && places_[other] >= 0) part.columns.push_back(places_[other]);
      }
      part.offsets.push_back(static_cast<int>(part.columns.size()));
    }
    for (const int node : nodes) places_[node] = -1;
    return part;
  }

  HostGraph graph_;
  std::vector<double> points_;
  int width_;
  double budget_;
  std::vector<int> places_;  // Each node's position in the current set, or -1.
  std::vector<int> parts_;
  int count_ = 0;
};

/// A row for each subdomain, with its nodes. Factorising the subdomains' node graphs may take `budget`
/// multiplications for each node of the whole mesh.
Matrix nodeGroups(const Matrix& graph, const Field& coordinates, double budget) {
  const Matrix own = nodesOfThisRank(graph);
  const Field points = selected(own, coordinates);
  const double share =
      static_cast<double>(globalSize(*own.rows)) / static_cast<double>(globalSize(*graph.rows));
  const Sparse parts = Bisection(multiply(multiply(own, graph), transpose(own)).local, points, budget / share)
                           .parts(graph.context());
  return multiply(
      blockDiagonal(graph.context(), contiguousMap(parts.rows, graph.rows->getComm()), own.rows, parts), own);
}

}  // namespace

std::vector<Matrix> subdomainsByColour(const System& A, const Matrix& patches, const Field& coordinates,
                                       double budget) {
  if (sumOverRanks(patches.comm(), patches.local.entries()) == 0) return {};
  const Matrix members = patternOf(transpose(patches));
  const Matrix graph = patternOf(multiply(multiply(members, A.matrix()), patches));
  // With m rows for each node, factorising A costs m^3 times as much as factorising the node graph. Here
  // m = 2/3 rowsPerNode, since the separators between nodes are thinner than whole patches.
  const auto nodes = static_cast<double>(globalSize(*graph.rows));
  const double rowsPerNode = static_cast<double>(globalSize(*A.matrix().rows)) / nodes;
  const double entriesPerNode = totalOverRanks(graph.comm(), A.matrix().local.entries()) / nodes;
  const Matrix groups =
      nodeGroups(graph, coordinates, budget * entriesPerNode / std::pow(rowsPerNode * 2 / 3, 3));
  const Matrix subdomains = multiply(groups, members);
  std::vector<Matrix> selections;
  for (const auto& colour : colourClasses(multiply(multiply(groups, graph), transpose(groups)))) {
    const Sparse rows = Kernels::multiply(A.context(), Kernels::selection(colour), subdomains.local,
                                          subdomains.columns->size());
    selections.push_back(columnSelection(subdomains, rows.columns));
  }
  return selections;
}

}  // namespace KForm::Details
