#include "aggregation/KForm_LloydKernels.hpp"

#include <cmath>

#include "cochain/KForm_FormKernels.hpp"
#include "linalg/KForm_Lanes.hpp"

namespace KForm::Details::Kernels {
namespace {

/// A node's distance to its nearest source in the upper 32 bits, and that source's number in the lower 32.
/// The minimum of two such values prefers the lower source at equal distances, so the result does not depend
/// on the order of the threads.
using Reach = std::uint64_t;
constexpr Reach unreached = ~Reach{0};
constexpr Reach oneLink = Reach{1} << 32;

KOKKOS_FORCEINLINE_FUNCTION int sourceOf(Reach reach) { return static_cast<int>(reach % oneLink); }

struct Links {
  int nodes;
  Array<int> offsets;
  Array<int> neighbours;
  Array<int> isConnected;  // 1 if any strength in the row is positive, even a weak one or a ghost's.
};

Links linksOf(const Sparse& A, const Array<const float>& strengths, float threshold) {
  Links links{A.rows, allocate<int>("offsets", A.rows + 1), {}, filled("is connected", A.rows, 0)};
  const auto isLink = KOKKOS_LAMBDA(int e) {
    return strengths(e) > 0 && strengths(e) >= threshold && A.columns(e) < A.rows;
  };
  Kokkos::parallel_for(
      "KForm::links::count", items(A.rows), KOKKOS_LAMBDA(int i) {
        int count = 0;
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
          count += isLink(e) ? 1 : 0;
          if (strengths(e) > 0) links.isConnected(i) = 1;
        }
        links.offsets(i) = count;
      });
  links.neighbours = allocate<int>("neighbours", countsToOffsets(links.offsets));
  Kokkos::parallel_for(
      "KForm::links::fill", items(A.rows), KOKKOS_LAMBDA(int i) {
        int next = links.offsets(i);
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
          if (isLink(e)) links.neighbours(next++) = A.columns(e);
        }
      });
  return links;
}

/// Distances and nearest sources, from the nodes at distance zero (Bell's thesis, Algorithm 6.2). Sweep d
/// extends the front, the nodes at distance d, by one link. It loops over the smaller of two sets: either the
/// front writes to its neighbours, or the unreached nodes read from theirs.
void bellmanFord(const Context& context, const Links& links, const Array<Reach>& reach) {
  for (Reach distance = 0;; ++distance) {
    const Pack<2> counts = sumOverRows<2>(
        context, "KForm::bellmanFord::count", links.nodes, KOKKOS_LAMBDA(int i) {
          return Pack<2>{{reach(i) / oneLink == distance ? 1.0 : 0.0, reach(i) == unreached ? 1.0 : 0.0}};
        });
    if (counts.lane[0] == 0 || counts.lane[1] == 0) return;
    const bool spreads = counts.lane[0] < counts.lane[1];
    Kokkos::parallel_for(
        "KForm::bellmanFord", items(links.nodes), KOKKOS_LAMBDA(int i) {
          const Reach own = loadShared(reach(i));
          if (own / oneLink != (spreads ? distance : unreached / oneLink)) return;
          const int end = links.offsets(i + 1);
          if (spreads) {
            for (int e = links.offsets(i); e < end; ++e)
              lowerShared(reach(links.neighbours(e)), own + oneLink);
            return;
          }
          Reach nearest = unreached;
          for (int e = links.offsets(i); e < end; ++e) {
            const Reach other = loadShared(reach(links.neighbours(e)));
            nearest = other < nearest ? other : nearest;
          }
          if (nearest / oneLink <= distance)
            lowerShared(reach(i), (distance + 1) * oneLink + nearest % oneLink);
        });
  }
}

/// Makes each unreached node that has a connection a centre with probability `chance`. With `apart`, a node
/// must also draw a lower number than all its unreached neighbours. Returns the number of new centres.
int drawCentres(const Links& links, double chance, bool apart, const Array<const Reach>& reach,
                const Array<int>& isCentre) {
  int drawn = 0;
  Kokkos::parallel_reduce(
      "KForm::drawCentres", items(links.nodes),
      KOKKOS_LAMBDA(int i, int& sum) {
        if (reach(i) != unreached || links.isConnected(i) == 0) return;
        bool wins = static_cast<double>(scrambled(i)) * 0x1p-64 <= chance;
        for (int e = links.offsets(i); apart && wins && e < links.offsets(i + 1); ++e) {
          const int j = links.neighbours(e);
          wins = wins && (reach(j) != unreached || scrambled(i) < scrambled(j));
        }
        isCentre(i) = wins ? 1 : 0;
        sum += isCentre(i);
      },
      drawn);
  return drawn;
}

/// Sets `reach` to each node's distance from its nearest centre, and that centre's index in `centres`.
void voronoi(const Context& context, const Links& links, const Array<const int>& centres,
             const Array<Reach>& reach) {
  Kokkos::deep_copy(reach, unreached);
  Kokkos::parallel_for(
      "KForm::voronoi", items(static_cast<int>(centres.size())),
      KOKKOS_LAMBDA(int c) { reach(centres(c)) = c; });
  bellmanFord(context, links, reach);
}

/// Moves each centre to the node of its region that is farthest from the border. With a wide stencil most
/// nodes tie, so ties go to the larger share of neighbours inside the region, then to the present centre, and
/// then to the lowest index. Returns the number of centres that moved.
int recentre(const Context& context, const Links& links, const Array<const Reach>& regions,
             const Array<int>& centres) {
  constexpr int maxShare = 0xFFF;
  const auto depths = allocate<Reach>("depths", links.nodes);
  const auto shares = allocate<int>("shares", links.nodes);
  Kokkos::parallel_for(
      "KForm::recentre::border", items(links.nodes), KOKKOS_LAMBDA(int i) {
        const int region = sourceOf(regions(i));
        const int count = links.offsets(i + 1) - links.offsets(i);
        int inside = 0;
        for (int e = links.offsets(i); e < links.offsets(i + 1); ++e)
          inside += sourceOf(regions(links.neighbours(e))) == region ? 1 : 0;
        depths(i) = inside < count ? 0 : unreached;
        shares(i) = static_cast<int>(static_cast<long long>(maxShare) * inside / larger(count, 1));
      });
  bellmanFord(context, links, depths);
  const auto best = filled("best centres", centres.size(), unreached);
  Kokkos::parallel_for(
      "KForm::recentre::choose", items(links.nodes), KOKKOS_LAMBDA(int i) {
        if (regions(i) == unreached || depths(i) == unreached) return;
        const int region = sourceOf(regions(i));
        const Reach merit =
            (depths(i) / oneLink * (maxShare + 1) + shares(i)) * 2 + (centres(region) == i ? 1 : 0);
        lowerShared(best(region), (oneLink - 2 - merit % (oneLink - 1)) * oneLink + i);
      });
  int moved = 0;
  Kokkos::parallel_reduce(
      "KForm::recentre::move", items(static_cast<int>(centres.size())),
      KOKKOS_LAMBDA(int c, int& count) {
        if (best(c) == unreached || centres(c) == sourceOf(best(c))) return;
        centres(c) = sourceOf(best(c));
        ++count;
      },
      moved);
  return moved;
}

}  // namespace

Aggregates lloydAggregates(const Context& context, const Sparse& A, const Array<const float>& strengths,
                           double threshold, double size, int iterations) {
  const Links links = linksOf(A, strengths, static_cast<float>(threshold));
  const auto reach = filled("reach", A.rows, unreached);
  const auto isCentre = filled("is centre", A.rows, 0);
  Array<int> centres;
  // A component that is left without a centre draws again, with twice the chance.
  for (int round = 0; std::ldexp(1 / size, round) < 2; ++round) {
    if (drawCentres(links, std::ldexp(1 / size, round), round > 0, reach, isCentre) == 0) continue;
    centres = nonzeroIndices(isCentre);
    voronoi(context, links, centres, reach);
  }
  for (int iteration = 0; iteration < iterations; ++iteration) {
    // The last few centres keep moving for many iterations, but hardly change the aggregates.
    constexpr double settledShare = 0.05;
    const int moved = recentre(context, links, reach, centres);

    if (moved > 0) voronoi(context, links, centres, reach);
    if (moved <= settledShare * static_cast<double>(centres.size())) break;
  }
  Aggregates aggregates{static_cast<int>(centres.size()), allocate<int>("aggregates", A.rows)};
  Kokkos::parallel_for(
      "KForm::lloydAggregates", items(A.rows),
      KOKKOS_LAMBDA(int i) { aggregates.ofNode(i) = reach(i) == unreached ? -1 : sourceOf(reach(i)); });
  return aggregates;
}

}  // namespace KForm::Details::Kernels
