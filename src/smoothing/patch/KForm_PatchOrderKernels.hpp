#pragma once

// An order of a patch's groups that keeps the rows of its factor short. KForm_PatchKernels.hpp defines the
// terms.

#include "base/KForm_Loops.hpp"

namespace KForm::Details::Kernels {

/// The graph of one patch's groups. The *front* holds the groups that are coupled to an eliminated one, and
/// their rows reach back to it. So the next group is the one that adds the fewest members to the front, which
/// is King's ordering.
///
/// Of equal groups, that with fewer neighbours comes first, and then that which the front has reached first.
/// So the interior of a cell still precedes its faces, and a face its edges.
class GroupGraph {
 public:
  /// The star of a vertex has about 75 edges, faces and tetrahedra.
  static constexpr int maxGroups = 192;

  /// Adds the next group, without links. There must be room for it.
  KOKKOS_FUNCTION void append(int members) {
    for (auto& word : links_[count_]) word = 0;
    members_[count_] = members;
    link(count_, count_);
    ++count_;
  }

  KOKKOS_FUNCTION void link(int group, int other) {
    links_[group][other / bits] |= std::uint64_t{1} << other % bits;
  }

  /// Calls visit(group) for each group in the order of elimination. It uses the graph up.
  template <class Visit>
  KOKKOS_FUNCTION void eliminate(const Visit& visit) {
    // A cost holds the three criteria, in falling order of its digits.
    constexpr long long neighbourUnit = maxGroups + 1;
    constexpr long long memberUnit = neighbourUnit * neighbourUnit;
    constexpr long long eliminated = 1LL << 62;
    long long costs[maxGroups];
    for (int group = 0; group < count_; ++group) costs[group] = maxGroups;
    for (int group = 0; group < count_; ++group)
      forNeighbours(group, [&](int other) { costs[other] += members_[group] * memberUnit + neighbourUnit; });
    for (int step = 0; step < count_; ++step) {
      int next = 0;
      for (int group = 1; group < count_; ++group) next = costs[group] < costs[next] ? group : next;
      costs[next] += eliminated;
      visit(next);
      forNeighbours(next, [&](int joining) {
        if (members_[joining] == 0) return;
        forNeighbours(joining, [&](int other) {
          costs[other] -= members_[joining] * memberUnit;
          if (costs[other] % neighbourUnit == maxGroups) costs[other] -= maxGroups - step;
        });
        members_[joining] = 0;
      });
    }
  }

 private:
  static constexpr int bits = 64;

  template <class Visit>
  KOKKOS_FUNCTION void forNeighbours(int group, const Visit& visit) const {
    for (int word = 0; word * bits < count_; ++word) {
      for (auto rest = links_[group][word]; rest != 0; rest &= rest - 1) visit(word * bits + lowestBit(rest));
    }
  }

  int count_ = 0;
  int members_[maxGroups];  ///< Zero once a group has joined the front.
  std::uint64_t links_[maxGroups][maxGroups / bits];
};

}  // namespace KForm::Details::Kernels
