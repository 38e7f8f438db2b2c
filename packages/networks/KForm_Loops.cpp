#include "networks/KForm_Loops.hpp"

#include <cmath>
#include <numeric>
#include <queue>
#include <random>
#include <unordered_set>

#include "homology/KForm_Echelon.hpp"
#include "homology/KForm_Residue.hpp"
#include "networks/KForm_ClosingLoops.hpp"

namespace KForm::Details {
namespace {

struct Loop {
  std::vector<int> nodes;
  std::vector<std::pair<int, int>> edges;  ///< With the sign in which the loop runs through each.
  double length = 0;
  Residue circulation;
};

/// None is zero, since sensors may coincide.
std::vector<double> edgeLengthsOf(const HostMatrix& gradient, const Table& points) {
  constexpr double leastShare = 1e-3;  // Of the average length.
  std::vector<double> lengths(gradient.rows);
  for (int edge = 0; edge < gradient.rows; ++edge) {
    const int* ends = &gradient.indices[gradient.offsets[edge]];
    for (int axis = 0; axis < points.columns; ++axis)
      lengths[edge] += std::pow(points(ends[0], axis) - points(ends[1], axis), 2);
    lengths[edge] = std::sqrt(lengths[edge]);
  }
  const double average = std::accumulate(lengths.begin(), lengths.end(), 0.0) / gradient.rows;
  for (double& length : lengths) length = std::isnormal(average) ? std::max(length / average, leastShare) : 1;
  return lengths;
}

/// Finds loops along which a closed form does not add up to zero. Lengths count average edges.
class LoopFinder {
 public:
  LoopFinder(const HostMatrix& gradient, const std::vector<double>& lengths) : visits_(gradient.columns) {
    const HostMatrix edgesAt = transposed(gradient);
    links_.reserve(edgesAt.indices.size());
    // The nodes are numbered breadth first, so that a search stays within a small part of the memory.
    std::vector<int> numbers(edgesAt.rows, -1);
    const auto numberOf = [&](int node) {
      if (numbers[node] < 0) {
        numbers[node] = static_cast<int>(nodes_.size());
        nodes_.push_back(node);
      }
      return numbers[node];
    };
    for (int unseen = 0; starts_.size() <= numbers.size(); starts_.push_back(links_.size())) {
      while (nodes_.size() < starts_.size()) numberOf(unseen++);
      const int node = nodes_[starts_.size() - 1];
      for (auto e = edgesAt.offsets[node]; e < edgesAt.offsets[node + 1]; ++e) {
        const int edge = edgesAt.indices[e];
        const int* ends = &gradient.indices[gradient.offsets[edge]];
        links_.push_back({numberOf(ends[0] + ends[1] - node),
                          edge,
                          edgesAt.values[e] > 0 ? -1 : 1,
                          static_cast<float>(lengths[edge]),
                          {}});
      }
    }
  }

  /// Takes the form, and returns a tightened loop for each way in which it circulates within the reach of a
  /// root. Any such loop crosses an edge on which the form is not zero, so only those give roots, and not too
  /// near each other. It takes no further root once work() has reached `mostWork`.
  std::vector<Loop> loopsWithin(double reach, const std::vector<Residue>& form, std::size_t mostWork) {
    constexpr double spacingShare =
        0.25;  // Of a loop's length, or of the longest that the search would find.
    for (Link& link : links_) link.value = link.sign > 0 ? form[link.edge] : -form[link.edge];
    work_ += links_.size();
    std::vector<Loop> loops;
    std::unordered_set<long long> circulations;
    std::vector<bool> isNearRoot(visits_.size());
    for (int root = 0; root < static_cast<int>(visits_.size()) && work_ < mostWork; ++root) {
      const auto isZero = [](const Link& link) { return link.value == 0; };
      if (isNearRoot[root] ||
          std::all_of(links_.data() + starts_[root], links_.data() + starts_[root + 1], isZero))
        continue;
      Loop loop = shortestFrom(root, reach);
      const double spacing = spacingShare * (loop.nodes.empty() ? 2 * reach : loop.length / 2);
      for (const int node : settled_)
        isNearRoot[node] = isNearRoot[node] || visits_[node].distance <= spacing;
      if (!loop.nodes.empty() && circulations.insert(loop.circulation.magnitude()).second)
        loops.push_back(tightened(std::move(loop)));
    }
    for (Loop& loop : loops) {
      for (int& node : loop.nodes) node = nodes_[node];
    }
    return loops;
  }

  /// How many links the searches have looked along.
  std::size_t work() const { return work_; }

 private:
  struct Link {
    int node;
    int edge;
    int sign;
    float length;
    Residue value;
  };

  struct Visit {
    double distance = INFINITY;
    const Link* link = nullptr;  ///< By which the node was reached,
    int from = -1;               ///< and from where.
    Residue integral;
    bool isSettled = false;
  };

  /// Seen from its far side, a loop can leave a root that was off the hole's rim.
  Loop tightened(Loop loop) {
    for (;;) {
      constexpr double leastGain = 0.999;
      Loop other = shortestFrom(loop.nodes[loop.nodes.size() / 2], loop.length / 2);
      if (other.nodes.empty() || other.length > leastGain * loop.length) return loop;
      loop = std::move(other);
    }
  }

  /// Dijkstra's tree carries the form's integral, and an edge closes a loop where the integrals at its ends
  /// do not fit.
  Loop shortestFrom(int root, double reach) {
    for (const int node : touched_) visits_[node] = {};
    touched_ = {root};
    settled_.clear();
    visits_[root].distance = 0;
    std::priority_queue<std::pair<double, int>, std::vector<std::pair<double, int>>, std::greater<>> open;
    Visit closing;
    for (open.emplace(0, root); !open.empty() && open.top().first <= std::min(reach, closing.distance / 2);) {
      const int node = open.top().second;
      open.pop();
      Visit& visit = visits_[node];
      if (std::exchange(visit.isSettled, true)) continue;
      settled_.push_back(node);
      work_ += starts_[node + 1] - starts_[node];
      for (auto l = starts_[node]; l < starts_[node + 1]; ++l) {
        const Link& link = links_[l];
        Visit& other = visits_[link.node];
        const double distance = visit.distance + link.length;
        if (other.isSettled) {
          if (distance + other.distance < closing.distance &&
              !(visit.integral + link.value == other.integral))
            closing = {distance + other.distance, &link, node, visit.integral + link.value + -other.integral};
        } else if (distance < other.distance) {
          if (other.link == nullptr) touched_.push_back(link.node);
          other = {distance, &link, node, visit.integral + link.value};
          open.emplace(distance, link.node);
        }
      }
    }
    return closing.link == nullptr ? Loop() : loopThrough(closing);
  }

  /// The two paths from the closing edge to the root, without the stem that they share.
  Loop loopThrough(const Visit& closing) const {
    const auto pathFrom = [&](Visit visit) {
      std::vector<Visit> path;
      for (; visit.link != nullptr; visit = visits_[visit.from]) path.push_back(visit);
      return path;
    };
    auto out = pathFrom(closing);
    auto back = pathFrom(visits_[closing.link->node]);
    while (!back.empty() && out.back().link == back.back().link) {
      out.pop_back();
      back.pop_back();
    }
    Loop loop{{}, {}, 0, closing.integral};
    const auto walk = [&](const Link& link, int to, int direction) {
      loop.nodes.push_back(to);
      loop.edges.emplace_back(link.edge, direction * link.sign);
      loop.length += link.length;
    };
    for (auto step = out.rbegin(); step != out.rend(); ++step) walk(*step->link, step->link->node, 1);
    for (const Visit& step : back) walk(*step.link, step.from, -1);
    return loop;
  }

  std::vector<int> nodes_;                 // The caller's number of each node.
  std::vector<std::size_t> starts_ = {0};  // Of each node among the links.
  std::vector<Link> links_;
  std::vector<Visit> visits_;
  std::vector<int> touched_;
  std::vector<int> settled_;
  std::size_t work_ = 0;
};

/// A random combination of the cocycles that adds up to zero along the loops found so far, and almost surely
/// along no others.
std::vector<Residue> formOfTheRest(const HostMatrix& cocycles, const Echelon<Residue>& found,
                                   std::mt19937& generator) {
  std::vector<Residue> weights(cocycles.columns);
  for (int c = 0; c < cocycles.columns; ++c) {
    Residue sum;
    for (const auto& [earlier, factor] : found.endingIn(c)) sum = sum + factor * weights[earlier];
    weights[c] = found.endingIn(c).empty() ? Residue(static_cast<long long>(generator())) : -sum;
  }
  std::vector<Residue> form(cocycles.rows);
  for (int edge = 0; edge < cocycles.rows; ++edge) {
    for (auto e = cocycles.offsets[edge]; e < cocycles.offsets[edge + 1]; ++e)
      form[edge] = form[edge] + Residue::of(cocycles.values[e]) * weights[cocycles.indices[e]];
  }
  return form;
}

SparseRow<Residue> circulationsAlong(const Loop& loop, const HostMatrix& cocycles) {
  SparseRow<Residue> circulations;
  for (const auto& [edge, sign] : loop.edges) {
    for (auto e = cocycles.offsets[edge]; e < cocycles.offsets[edge + 1]; ++e)
      circulations.emplace_back(cocycles.indices[e], Residue::of(sign * cocycles.values[e]));
  }
  return circulations;
}

bool isShorter(const Loop& a, const Loop& b) { return a.length < b.length; }

/// Tight loops, whose circulations are added to `found`. The small holes come first, and the reach doubles
/// whenever it finds no more.
///
/// In the plane, each link lies within the reach of a few roots, and the elimination hardly fills. In a graph
/// with links to everywhere both grow without bound, so the search ends when it has spent its work.
std::vector<Loop> tightLoops(const HostMatrix& gradient, const HostMatrix& cocycles,
                             const std::vector<double>& lengths, Echelon<Residue>& found) {
  constexpr double firstReach = 3;
  // For each edge. Sensors in the plane need up to about 50 in a round, and 250 in all.
  constexpr std::size_t workOfARound = 160;
  constexpr std::size_t workOfAll = 1000;
  const std::size_t edges = gradient.rows;
  LoopFinder finder(gradient, lengths);
  std::mt19937 generator(1);
  std::vector<Loop> loops;
  for (double reach = firstReach; found.rank() < cocycles.columns;) {
    const std::size_t mostWork = std::min(finder.work() + workOfARound * edges, workOfAll * edges);
    auto candidates = finder.loopsWithin(reach, formOfTheRest(cocycles, found, generator), mostWork);
    std::stable_sort(candidates.begin(), candidates.end(), isShorter);
    const int before = found.rank();
    for (Loop& loop : candidates) {
      if (found.work() < workOfARound * edges && found.add(circulationsAlong(loop, cocycles)))
        loops.push_back(std::move(loop));
    }
    if (finder.work() >= mostWork || found.work() >= workOfARound * edges) break;
    if (found.rank() == before) reach *= 2;
  }
  return loops;
}

}  // namespace

std::vector<std::vector<int>> loopsAroundHoles(const HostMatrix& gradient, const HostMatrix& cocycles,
                                               const Table& points) {
  if (cocycles.columns == 0) return {};
  const auto lengths = edgeLengthsOf(gradient, points);
  Echelon<Residue> found(cocycles.columns);
  std::vector<Loop> loops = tightLoops(gradient, cocycles, lengths, found);
  if (found.rank() < cocycles.columns) {
    // The circulations of a closing loop end in its stage, so it completes the echelon form as it is.
    ClosingLoops closing(gradient, cocycles);
    for (int stage = 0; stage < cocycles.columns; ++stage) {
      if (!found.endingIn(stage).empty()) continue;
      ClosedPath path = closing.loopOf(stage);
      Loop& loop = loops.emplace_back();
      loop.nodes = std::move(path.nodes);
      for (const int edge : path.edges) loop.length += lengths[edge];
    }
  }
  std::stable_sort(loops.begin(), loops.end(), isShorter);
  std::vector<std::vector<int>> nodes(loops.size());
  std::transform(loops.rbegin(), loops.rend(), nodes.begin(), [](const Loop& loop) { return loop.nodes; });
  return nodes;
}

}  // namespace KForm::Details
