#include "networks/KForm_Voids.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "homology/KForm_Echelon.hpp"
#include "homology/KForm_Residue.hpp"
#include "networks/KForm_Neighbourhoods.hpp"

namespace KForm::Details {
namespace {

/// Triangles with their coefficients.
using Surface = std::map<int, double>;

/// Draws a surface in through the tetrahedra, as long as that makes it smaller.
class SurfaceShrinker {
 public:
  SurfaceShrinker(const Simplices& complex, const HostMatrix& divergence, const HostMatrix& cofaces,
                  const Table& points)
      : complex_(complex), divergence_(divergence), cofaces_(cofaces), points_(points) {}

  void shrink(Surface& surface) const {
    std::vector<int> pending;
    for (const auto& entry : surface) pending.push_back(entry.first);
    while (!pending.empty()) {
      const int triangle = pending.back();
      pending.pop_back();
      for (auto c = cofaces_.offsets[triangle];
           c < cofaces_.offsets[triangle + 1] && surface.count(triangle) > 0; ++c) {
        const int cell = cofaces_.indices[c];
        const double factor = surface[triangle] * cofaces_.values[c];
        if (!gains(surface, cell, factor)) continue;
        for (auto e = divergence_.offsets[cell]; e < divergence_.offsets[cell + 1]; ++e) {
          const int face = divergence_.indices[e];
          surface[face] -= factor * divergence_.values[e];
          if (surface[face] == 0) surface.erase(face);
          pending.push_back(face);
        }
      }
    }
  }

 private:
  /// The sum of the sides' squares, or 1 without coordinates.
  double sizeOf(int triangle) const {
    const int* corners = complex_.simplex(2, triangle);
    double size = points_.columns == 0 ? 1 : 0;
    for (int axis = 0; axis < points_.columns; ++axis) {
      for (int c = 0; c < 3; ++c)
        size += std::pow(points_(corners[c], axis) - points_(corners[(c + 1) % 3], axis), 2);
    }
    return size;
  }

  /// Whether taking a multiple of the cell's boundary away makes the surface smaller, by more than rounding.
  bool gains(const Surface& surface, int cell, double factor) const {
    constexpr double leastGain = 1 - 1e-9;
    double before = 0;
    double after = 0;
    for (auto e = divergence_.offsets[cell]; e < divergence_.offsets[cell + 1]; ++e) {
      const auto found = surface.find(divergence_.indices[e]);
      const double coefficient = found == surface.end() ? 0 : found->second;
      const double size = sizeOf(divergence_.indices[e]);
      before += size * std::abs(coefficient);
      after += size * std::abs(coefficient - factor * divergence_.values[e]);
    }
    return after < leastGain * before;
  }

  const Simplices& complex_;
  const HostMatrix& divergence_;
  const HostMatrix& cofaces_;
  const Table& points_;
};

class VoidFinder {
 public:
  VoidFinder(const Simplices& complex, const std::vector<HostMatrix>& derivatives, const HostMatrix& cocycles,
             const Table& points)
      : found(cocycles.columns),
        complex_(complex),
        cocycles_(cocycles),
        neighbourhoods_(derivatives),
        shrinker_(complex, derivatives[2], neighbourhoods_.cofaces(2), points) {}

  /// The nodes around a new void within the reach of the root, if there is one. A surface is drawn towards
  /// its root, which may be off the void's rim, so the search is repeated from the surface's far side.
  std::vector<int> takeVoidNear(int root, int reach) {
    Surface best = smallestNew(root, reach);
    if (best.empty()) return {};
    for (;;) {
      Surface other = smallestNew(farSide_, reach);
      if (other.empty() || other.size() >= best.size()) break;
      best = std::move(other);
    }
    found.add(fluxesThrough(best));
    const std::set<int> nodes = nodesOf(best);
    return {nodes.begin(), nodes.end()};
  }

  Echelon<Residue> found;

 private:
  std::set<int> nodesOf(const Surface& surface) const {
    std::set<int> nodes;
    for (const auto& entry : surface)
      nodes.insert(complex_.simplex(2, entry.first), complex_.simplex(2, entry.first + 1));
    return nodes;
  }

  SparseRow<Residue> fluxesThrough(const Surface& surface) const {
    SparseRow<Residue> fluxes;
    for (const auto& [triangle, factor] : surface) {
      for (auto e = cocycles_.offsets[triangle]; e < cocycles_.offsets[triangle + 1]; ++e)
        fluxes.emplace_back(cocycles_.indices[e], Residue::of(factor) * Residue::of(cocycles_.values[e]));
    }
    return fluxes;
  }

  /// Of the neighbourhood's cycles that are independent of those found. Sets `farSide_`.
  Surface smallestNew(int root, int reach) {
    const Neighbourhood part = neighbourhoods_.around(root, reach);
    const Cohomology cohomology(part.derivatives);
    if (cohomology.cocycles(2).columns == 0) return {};
    const HostMatrix cycles = transposed(cohomology.cycles(2));
    Surface best;
    for (int c = 0; c < cycles.rows; ++c) {
      Surface surface;
      for (auto e = cycles.offsets[c]; e < cycles.offsets[c + 1]; ++e)
        surface[part.cells[2][cycles.indices[e]]] = cycles.values[e];
      if ((best.empty() || surface.size() < best.size()) && !found.reduced(fluxesThrough(surface)).empty())
        best = std::move(surface);
    }
    shrinker_.shrink(best);
    const std::set<int> nodes = nodesOf(best);
    for (const int node : part.cells[0]) farSide_ = nodes.count(node) > 0 ? node : farSide_;
    return best;
  }

  const Simplices& complex_;
  const HostMatrix& cocycles_;
  Neighbourhoods neighbourhoods_;
  SurfaceShrinker shrinker_;
  int farSide_ = 0;
};

}  // namespace

// The small voids come first, and the reach grows whenever it finds no more.
std::vector<std::vector<int>> nodesAroundVoids(const Simplices& complex,
                                               const std::vector<HostMatrix>& derivatives,
                                               const Cohomology& cohomology, const Table& points) {
  const std::vector<int>& seeds = cohomology.seeds(2);
  if (seeds.empty()) return {};
  VoidFinder finder(complex, derivatives, cohomology.cocycles(2), points);
  std::vector<std::vector<int>> voids;
  for (int reach = 2; voids.size() < seeds.size() && reach <= 2 * complex.count(0);) {
    const std::size_t before = voids.size();
    for (int c = 0; c < static_cast<int>(seeds.size()); ++c) {
      if (!finder.found.endingIn(c).empty()) continue;
      auto nodes = finder.takeVoidNear(*complex.simplex(2, seeds[c]), reach);
      if (!nodes.empty()) voids.push_back(std::move(nodes));
    }
    if (voids.size() == before) reach += reach / 2;
  }
  std::stable_sort(voids.begin(), voids.end(),
                   [](const auto& a, const auto& b) { return a.size() > b.size(); });
  return voids;
}

}  // namespace KForm::Details
