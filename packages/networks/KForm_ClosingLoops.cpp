#include "networks/KForm_ClosingLoops.hpp"

#include <algorithm>

namespace KForm::Details {
namespace {

std::vector<int> stagesOf(const HostMatrix& cocycles) {
  std::vector<int> stages(cocycles.rows, -1);
  for (int edge = 0; edge < cocycles.rows; ++edge) {
    for (auto e = cocycles.offsets[edge]; e < cocycles.offsets[edge + 1]; ++e) {
      if (cocycles.values[e] != 0) stages[edge] = std::max(stages[edge], cocycles.indices[e]);
    }
  }
  return stages;
}

/// The first path forwards, and the second backwards.
std::vector<int> joinedPaths(const std::array<std::vector<int>, 2>& paths) {
  std::vector<int> nodes = paths[0];
  nodes.insert(nodes.end(), paths[1].rbegin(), paths[1].rend());
  return nodes;
}

}  // namespace

ClosingLoops::ClosingLoops(const HostMatrix& gradient, const HostMatrix& cocycles)
    : gradient_(gradient), closingEdges_(cocycles.columns, -1), marks_(gradient.columns) {
  const auto stages = stagesOf(cocycles);
  const HostMatrix edgesAt = transposed(gradient);
  starts_.assign(edgesAt.offsets.begin(), edgesAt.offsets.end());
  links_.reserve(edgesAt.indices.size());
  for (int node = 0; node < edgesAt.rows; ++node) {
    for (auto l = starts_[node]; l < starts_[node + 1]; ++l) {
      const int edge = edgesAt.indices[l];
      links_.push_back({endsOf(edge)[0] + endsOf(edge)[1] - node, edge, stages[edge]});
    }
    std::stable_sort(links_.data() + starts_[node], links_.data() + starts_[node + 1],
                     [](const Link& a, const Link& b) { return a.stage < b.stage; });
  }
  growForest();
  const auto depthOf = [&](int edge) { return depths_[endsOf(edge)[0]] + depths_[endsOf(edge)[1]]; };
  for (int edge = 0; edge < gradient.rows; ++edge) {
    if (stages[edge] < 0) continue;
    int& closing = closingEdges_[stages[edge]];
    if (closing < 0 || depthOf(edge) < depthOf(closing)) closing = edge;
  }
}

void ClosingLoops::growForest() {
  parents_.resize(gradient_.columns);
  depths_.assign(gradient_.columns, -1);
  std::vector<int> queue;
  for (int root = 0; root < gradient_.columns; ++root) {
    if (depths_[root] >= 0) continue;
    depths_[root] = 0;
    queue = {root};
    for (std::size_t head = 0; head < queue.size(); ++head) {
      const int node = queue[head];
      for (auto l = starts_[node]; l < starts_[node + 1] && links_[l].stage < 0; ++l) {
        const Link& link = links_[l];
        if (depths_[link.node] >= 0) continue;
        depths_[link.node] = depths_[node] + 1;
        parents_[link.node] = {node, link.edge};
        queue.push_back(link.node);
      }
    }
  }
}

const ClosingLoops::Link* ClosingLoops::advance(int side, int stage) {
  Search& search = searches_[side];
  // The two sides lie in one tree of the forest, so they meet before either runs out of nodes.
  while (search.nextLink == starts_[search.queue[search.head] + 1] || links_[search.nextLink].stage >= stage)
    search.nextLink = starts_[search.queue[++search.head]];
  const Link& link = links_[search.nextLink++];
  Mark& mark = marks_[link.node];
  if (mark.side < 0) {
    mark = {side, {search.queue[search.head], link.edge}};
    search.queue.push_back(link.node);
  }
  return mark.side == side ? nullptr : &link;
}

ClosedPath ClosingLoops::throughMeeting(int closing, int side, const Link& meeting) const {
  std::array<std::vector<int>, 2> paths = {{{searches_[side].queue[searches_[side].head]}, {meeting.node}}};
  std::vector<int> edges = {closing, meeting.edge};
  for (auto& path : paths) {
    for (Link back = marks_[path.back()].back; back.node >= 0; back = marks_[back.node].back) {
      path.push_back(back.node);
      edges.push_back(back.edge);
    }
  }
  return {joinedPaths(paths), edges};
}

ClosedPath ClosingLoops::loopOf(int stage) {
  constexpr int linksForAStep = 32;  // Of each side.
  const int closing = closingEdges_[stage];
  std::array<std::vector<int>, 2> walks;
  for (Search& search : searches_) {
    for (const int node : search.queue) marks_[node] = {};
  }
  for (const int side : {0, 1}) {
    const int end = endsOf(closing)[side];
    walks[side] = {end};
    searches_[side].queue = {end};
    searches_[side].head = 0;
    searches_[side].nextLink = starts_[end];
    marks_[end].side = side;
  }
  std::vector<int> edges = {closing};
  while (walks[0].back() != walks[1].back()) {
    for (int turn = 0; turn < 2 * linksForAStep; ++turn) {
      if (const Link* meeting = advance(turn % 2, stage)) return throughMeeting(closing, turn % 2, *meeting);
    }
    auto& deeper = walks[depths_[walks[0].back()] < depths_[walks[1].back()] ? 1 : 0];
    const Link& up = parents_[deeper.back()];
    deeper.push_back(up.node);
    edges.push_back(up.edge);
  }
  walks[1].pop_back();
  return {joinedPaths(walks), edges};
}

}  // namespace KForm::Details
