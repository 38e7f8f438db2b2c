#pragma once

// Loops that are independent by construction, each found in a time in proportion to its length.
//
// The *stage* of an edge is the last cocycle that is not zero on it, or -1. Take an edge of stage c, and
// close it by a path of earlier stages. Cocycle c circulates along that loop, and no later one does. So the
// loops of all stages have a triangular matrix of circulations.

#include <array>

#include "io/KForm_HostMatrices.hpp"

namespace KForm::Details {

struct ClosedPath {
  std::vector<int> nodes;  ///< In their order along the loop.
  std::vector<int> edges;  ///< In any order.
};

class ClosingLoops {
 public:
  /// The cocycles must all vanish on a spanning forest, and each must be the last on some edge. Those of
  /// Cohomology are such. The gradient must outlive this.
  ClosingLoops(const HostMatrix& gradient, const HostMatrix& cocycles);

  /// A loop of that stage. A breadth-first search from both ends of the edge races a walk up the forest, and
  /// gets a fixed number of links for each step of the walk. The first to join the ends gives the loop.
  ClosedPath loopOf(int stage);

 private:
  struct Link {
    int node = -1;
    int edge = -1;
    int stage = -1;
  };

  /// A breadth-first search that can pause after any link.
  struct Search {
    std::vector<int> queue;
    std::size_t head = 0;
    std::size_t nextLink = 0;
  };

  struct Mark {
    int side = -1;
    Link back;  ///< Towards that side's end of the edge.
  };

  const int* endsOf(int edge) const { return &gradient_.indices[gradient_.offsets[edge]]; }
  void growForest();

  /// Lets one side look along one more link. Returns that link if it leads to the other side, or else null.
  const Link* advance(int side, int stage);

  /// The loop through the closing edge, and the link by which that side has met the other.
  ClosedPath throughMeeting(int closing, int side, const Link& meeting) const;

  const HostMatrix& gradient_;
  std::vector<std::size_t> starts_;  // Of each node among the links.
  std::vector<Link> links_;          // Those of a node are sorted by their stage.
  std::vector<Link> parents_;
  std::vector<int> depths_;
  std::vector<int> closingEdges_;  // For each stage.
  std::vector<Mark> marks_;
  std::array<Search, 2> searches_;
};

}  // namespace KForm::Details
