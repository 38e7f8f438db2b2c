#include "methods/flow/KForm_FlowKernels.hpp"

#include "cochain/KForm_NodalKernels.hpp"
#include "precision/KForm_Rounding.hpp"
#include "precision/KForm_SemiDefinite.hpp"

namespace KForm::Details::Kernels {
namespace {

constexpr int maxDemands = 2 * maxNodalEntries;

/// Sets ends[0] and ends[1] to the positions of a coarse edge's start and end in row i of `demands`, or to -1
/// for the ground. Returns false if one of the edge's nodes is not in that row.
KOKKOS_INLINE_FUNCTION bool findEnds(const GlobalRows& demands, int i, const GlobalRows& gradient, int edge,
                                     int* ends) {
  ends[0] = ends[1] = -1;
  for (int g = gradient.offsets(edge); g < gradient.offsets(edge + 1); ++g) {
    int d = demands.offsets(i);
    while (d < demands.offsets(i + 1) && demands.columns(d) != gradient.columns(g)) ++d;
    if (d == demands.offsets(i + 1)) return false;
    ends[gradient.values(g) > 0 ? 1 : 0] = d - demands.offsets(i);
  }
  return true;
}

/// Calls visit(from, to) for each edge that subgraph i lacks. Both are positions in row i of the demands, and
/// -1 is the ground. Every new edge ends at the node whose demand has the largest magnitude.
template <class Visit>
KOKKOS_INLINE_FUNCTION void forEachMissingEdge(const Subgraphs& graphs, int i, double scale,
                                               const Visit& visit) {
  const double* demands = graphs.demands.values.data() + graphs.demands.offsets(i);
  const int n = graphs.demands.offsets(i + 1) - graphs.demands.offsets(i);
  int labels[maxDemands + 1];  // The component of each node. Index 0 is the ground.
  labels[0] = 0;
  for (int p = 1; p <= n; ++p) labels[p] = p;
  const auto join = [&](int from, int to) {
    const int old = labels[from + 1];
    const int label = labels[to + 1];
    for (int p = 0; p <= n; ++p) labels[p] = labels[p] == old ? label : labels[p];
    return old != label;
  };
  for (int e = graphs.flows.offsets(i); e < graphs.flows.offsets(i + 1); ++e)
    join(graphs.ends(2 * e), graphs.ends(2 * e + 1));
  int root = 0;
  double sum = 0;
  for (int p = 0; p < n; ++p) {
    root = fabs(demands[p]) > fabs(demands[root]) ? p : root;
    sum += demands[p];
  }
  for (int p = 0; p < n; ++p) {
    if (join(p, root)) visit(p, root);
  }
  if (fabs(sum) > computedRounding * scale && join(-1, root)) visit(-1, root);
}

/// Adds `sign` times the flow of least 2-norm that meets `demands` to row i of `values`. That flow is G u,
/// where G is the subgraph's gradient and G^T G u = demands. The potential u overwrites `demands`.
KOKKOS_INLINE_FUNCTION void addSmallestFlow(const Subgraphs& graphs, int i, double* demands, double sign,
                                            const Array<double>& values) {
  const int n = graphs.demands.offsets(i + 1) - graphs.demands.offsets(i);
  double laplacian[maxDemands][maxDemands];
  for (int p = 0; p < n; ++p) {
    for (int q = 0; q <= p; ++q) laplacian[p][q] = 0;
  }
  for (int e = graphs.flows.offsets(i); e < graphs.flows.offsets(i + 1); ++e) {
    const int high = larger(graphs.ends(2 * e), graphs.ends(2 * e + 1));
    const int low = graphs.ends(2 * e) + graphs.ends(2 * e + 1) - high;
    laplacian[high][high] += 1;
    if (low < 0) continue;
    laplacian[low][low] += 1;
    laplacian[high][low] -= 1;
  }
  solveSemiDefinite(laplacian, demands, n);
  const auto potential = [&](int place) { return place < 0 ? 0 : demands[place]; };
  for (int e = graphs.flows.offsets(i); e < graphs.flows.offsets(i + 1); ++e)
    values(e) += sign * (potential(graphs.ends(2 * e + 1)) - potential(graphs.ends(2 * e)));
}

}  // namespace

Subgraphs subgraphs(const GlobalRows& demands, const Sparse& candidates, const GlobalRows& gradient) {
  const auto counts = allocate<int>("offsets", demands.rows + 1);
  Kokkos::parallel_for(
      "KForm::subgraphs::count", items(demands.rows), KOKKOS_LAMBDA(int i) {
        int ends[2];
        counts(i) = 0;
        for (int c = candidates.offsets(i); c < candidates.offsets(i + 1); ++c)
          counts(i) += findEnds(demands, i, gradient, candidates.columns(c), ends) ? 1 : 0;
      });
  Subgraphs graphs{demands, Sparse::fromCounts(counts, 1), {}};
  graphs.ends = allocate<int>("ends", std::size_t{2} * graphs.flows.entries());
  Kokkos::parallel_for(
      "KForm::subgraphs::fill", items(demands.rows), KOKKOS_LAMBDA(int i) {
        int ends[2];
        for (int c = candidates.offsets(i), e = graphs.flows.offsets(i); c < candidates.offsets(i + 1); ++c) {
          if (!findEnds(demands, i, gradient, candidates.columns(c), ends)) continue;
          graphs.ends(2 * e) = ends[0];
          graphs.ends(2 * e + 1) = ends[1];
          graphs.flows.columns(e++) = candidates.columns(c);
        }
      });
  return graphs;
}

GlobalRows missingEdges(const Subgraphs& graphs, const Array<const double>& scales) {
  const GlobalRows demands = graphs.demands;
  const auto firsts = allocate<int>("first edges", demands.rows + 1);
  Kokkos::parallel_for(
      "KForm::missingEdges::count", items(demands.rows), KOKKOS_LAMBDA(int i) {
        firsts(i) = 0;
        forEachMissingEdge(graphs, i, scales(i), [&](int /*from*/, int /*to*/) { ++firsts(i); });
      });
  auto edges = GlobalRows::fromCounts(filled("offsets", countsToOffsets(firsts) + 1, 2), 1);
  Kokkos::parallel_for(
      "KForm::missingEdges::fill", items(demands.rows), KOKKOS_LAMBDA(int i) {
        int e = 2 * firsts(i);
        forEachMissingEdge(graphs, i, scales(i), [&](int from, int to) {
          edges.columns(e) = demands.columns(demands.offsets(i) + larger(from, 0));
          edges.values(e++) = from < 0 ? 0 : -1;
          edges.columns(e) = demands.columns(demands.offsets(i) + to);
          edges.values(e++) = 1;
        });
      });
  return edges;
}

void solveFlows(const Subgraphs& graphs) {
  Kokkos::deep_copy(graphs.flows.values, 0.0);
  Kokkos::parallel_for(
      "KForm::solveFlows", items(graphs.flows.rows), KOKKOS_LAMBDA(int i) {
        double demands[maxDemands];
        for (int d = graphs.demands.offsets(i), p = 0; d < graphs.demands.offsets(i + 1); ++d)
          demands[p++] = graphs.demands.values(d);
        addSmallestFlow(graphs, i, demands, 1, graphs.flows.values);
      });
}

void projectOntoCycles(const Subgraphs& graphs, const Array<double>& values) {
  Kokkos::parallel_for(
      "KForm::projectOntoCycles", items(graphs.flows.rows), KOKKOS_LAMBDA(int i) {
        double delivered[maxDemands + 1] = {};  // Each node's net inflow. Index 0 is the ground.
        for (int e = graphs.flows.offsets(i); e < graphs.flows.offsets(i + 1); ++e) {
          delivered[graphs.ends(2 * e) + 1] -= values(e);
          delivered[graphs.ends(2 * e + 1) + 1] += values(e);
        }
        addSmallestFlow(graphs, i, delivered + 1, -1, values);
      });
}

}  // namespace KForm::Details::Kernels
