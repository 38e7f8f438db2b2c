#include "networks/KForm_Holes.hpp"

#include <algorithm>
#include <cmath>
#include <queue>
#include <set>
#include <unordered_map>

namespace KForm::Details {
namespace {

struct Loop {
  std::vector<int> nodes;
  std::vector<std::pair<int, double>> edges;  ///< With the sign in which the loop runs through each.
  double length = INFINITY;
};

class LoopFinder {
 public:
  LoopFinder(const HostMatrix& gradient, const Table& points)
      : gradient_(gradient), edgesAt_(transposed(gradient)), points_(points) {}

  /// The shortest loop, seen from the root, along which the closed form does not add up to zero. Dijkstra's
  /// tree carries the form's integral, and an edge closes such a loop where the integrals at its ends do not
  /// fit.
  Loop shortestFrom(int root, const std::vector<double>& form, double negligible) const {
    std::unordered_map<int, Visit> settled;
    std::priority_queue<Visit, std::vector<Visit>, std::greater<>> open;
    open.push({0, root, -1, 0, 0});
    double shortest = INFINITY;
    Visit closing{};
    while (!open.empty() && open.top().distance <= shortest / 2) {
      const Visit visit = open.top();
      open.pop();
      if (!settled.emplace(visit.node, visit).second) continue;
      for (auto e = edgesAt_.offsets[visit.node]; e < edgesAt_.offsets[visit.node + 1]; ++e) {
        const int edge = edgesAt_.indices[e];
        const double sign = -edgesAt_.values[e];
        const int other = otherEnd(edge, visit.node);
        const Visit next{visit.distance + lengthOf(edge), other, edge, sign,
                         visit.integral + sign * form[edge]};
        const auto met = settled.find(other);
        if (met == settled.end()) {
          open.push(next);
        } else if (std::abs(next.integral - met->second.integral) > negligible &&
                   next.distance + met->second.distance < shortest) {
          shortest = next.distance + met->second.distance;
          closing = next;
        }
      }
    }
    return std::isinf(shortest) ? Loop() : loopThrough(closing, settled);
  }

 private:
  struct Visit {
    double distance;
    int node;
    int edge;  ///< By which the node was reached, and in which direction.
    double sign;
    double integral;

    bool operator>(const Visit& other) const { return distance > other.distance; }
  };

  int otherEnd(int edge, int node) const {
    return gradient_.indices[gradient_.offsets[edge]] + gradient_.indices[gradient_.offsets[edge] + 1] - node;
  }

  double lengthOf(int edge) const {
    const int from = gradient_.indices[gradient_.offsets[edge]];
    double squares = points_.columns == 0 ? 1 : 0;
    for (int axis = 0; axis < points_.columns; ++axis)
      squares += std::pow(points_(from, axis) - points_(otherEnd(edge, from), axis), 2);
    return std::sqrt(squares);
  }

  /// The two paths from the closing edge to the root, without the stem that they share.
  Loop loopThrough(const Visit& closing, const std::unordered_map<int, Visit>& settled) const {
    const auto pathFrom = [&](Visit visit) {
      std::vector<Visit> path;
      for (; visit.edge >= 0; visit = settled.at(otherEnd(visit.edge, visit.node))) path.push_back(visit);
      return path;
    };
    auto out = pathFrom(closing);
    auto back = pathFrom(settled.at(closing.node));
    while (!back.empty() && out.back().edge == back.back().edge) {
      out.pop_back();
      back.pop_back();
    }
    Loop loop{{}, {}, 0};
    const auto walk = [&](const Visit& step, int to, double sign) {
      loop.nodes.push_back(to);
      loop.edges.emplace_back(step.edge, sign);
      loop.length += lengthOf(step.edge);
    };
    for (auto step = out.rbegin(); step != out.rend(); ++step) walk(*step, step->node, step->sign);
    for (const Visit& step : back) walk(step, otherEnd(step.edge, step.node), -step.sign);
    return loop;
  }

  const HostMatrix& gradient_;
  HostMatrix edgesAt_;
  const Table& points_;
};

std::vector<double> combined(const Table& forms, const std::vector<double>& weights) {
  std::vector<double> form(forms.rows);
  for (int j = 0; j < forms.columns; ++j) {
    for (int i = 0; i < forms.rows; ++i) form[i] += weights[j] * forms(i, j);
  }
  return form;
}

/// Projects the forms on those that add up to zero along the loop.
void removeCirculation(const Loop& loop, Table& forms) {
  std::vector<double> circulations(forms.columns);
  double squares = 0;
  for (int j = 0; j < forms.columns; ++j) {
    for (const auto& [edge, sign] : loop.edges) circulations[j] += sign * forms(edge, j);
    squares += circulations[j] * circulations[j];
  }
  const auto form = combined(forms, circulations);
  for (int j = 0; j < forms.columns; ++j) {
    for (int i = 0; i < forms.rows; ++i) forms(i, j) -= circulations[j] / squares * form[i];
  }
}

}  // namespace

std::vector<std::vector<int>> loopsAroundHoles(const HostMatrix& gradient, Table harmonics,
                                               const Table& points) {
  const LoopFinder finder(gradient, points);
  std::vector<std::vector<int>> loops;
  for (int hole = 0; hole < harmonics.columns; ++hole) {
    // The forms that are left are strongest at the rim of a hole that has no loop yet.
    std::vector<double> strengths(harmonics.rows);
    for (std::size_t v = 0; v < harmonics.values.size(); ++v)
      strengths[v % strengths.size()] += std::pow(harmonics.values[v], 2);
    const auto peak =
        static_cast<int>(std::max_element(strengths.begin(), strengths.end()) - strengths.begin());
    std::vector<double> weights(harmonics.columns);
    for (int j = 0; j < harmonics.columns; ++j) weights[j] = harmonics(peak, j);
    const auto form = combined(harmonics, weights);

    Loop best = finder.shortestFrom(gradient.indices[gradient.offsets[peak]], form, 1e-4 * form[peak]);
    if (best.nodes.empty()) break;
    // Seen from its far side, the loop can leave a root that was off the rim.
    for (int again = 0; again < 2; ++again) {
      const Loop loop = finder.shortestFrom(best.nodes[best.nodes.size() / 2], form, 1e-4 * form[peak]);
      if (loop.length < best.length) best = loop;
    }
    removeCirculation(best, harmonics);
    loops.push_back(best.nodes);
  }
  return loops;
}

std::vector<std::vector<int>> nodesAroundVoids(const Simplices& complex, const Table& harmonics) {
  std::vector<std::vector<int>> voids;
  for (int j = 0; j < harmonics.columns; ++j) {
    double peak = 0;
    for (int i = 0; i < harmonics.rows; ++i) peak = std::max(peak, std::abs(harmonics(i, j)));
    std::set<int> nodes;
    for (int i = 0; i < harmonics.rows; ++i) {
      if (std::abs(harmonics(i, j)) >= 0.4 * peak)
        nodes.insert(complex.simplex(2, i), complex.simplex(2, i + 1));
    }
    voids.emplace_back(nodes.begin(), nodes.end());
  }
  return voids;
}

}  // namespace KForm::Details
