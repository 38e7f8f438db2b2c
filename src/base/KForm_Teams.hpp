#pragma once

// Loops in which a team of threads shares the work on one item.

#include "base/KForm_Loops.hpp"

namespace KForm::Details::Kernels {

using Team = Kokkos::TeamPolicy<ExecutionSpace>::member_type;

/// The policy of a loop with a team for each of `count` items.
inline auto teams(const Context& context, int count) {
  tellTools("work items", static_cast<long long>(count) * deviceTeamSize);
  return Kokkos::TeamPolicy<ExecutionSpace>(count, context.teamSize);
}

/// A team of one, for a kernel that also runs within the host's loops over blocks. The names are Kokkos's.
struct Solo {
  KOKKOS_FUNCTION static int team_size() { return 1; }  // NOLINT(readability-identifier-naming)
  KOKKOS_FUNCTION static int team_rank() { return 0; }  // NOLINT(readability-identifier-naming)
  KOKKOS_FUNCTION static void team_barrier() {}         // NOLINT(readability-identifier-naming)
};

/// Shares a loop among the team, and waits for all.
template <class Member, class Body>
KOKKOS_FORCEINLINE_FUNCTION void together(const Member& team, int begin, int end, const Body& body) {
  if (team.team_size() == 1) {
    for (int i = begin; i < end; ++i) body(i);
    return;
  }
  for (int i = begin + team.team_rank(); i < end; i += team.team_size()) body(i);
  team.team_barrier();
}

/// Lets one member write what all may have read before, and may read after.
template <class Member, class Body>
KOKKOS_FORCEINLINE_FUNCTION void once(const Member& team, const Body& body) {
  if (team.team_size() > 1) team.team_barrier();
  together(team, 0, 1, [&](int /*only*/) { body(); });
}

/// The sum of term(i), by one thread. Four partial sums spare the additions their wait for each other.
template <class Term>
KOKKOS_FORCEINLINE_FUNCTION double sumOf(int count, const Term& term) {
  double sums[4] = {};
  int i = 0;
  for (; i + 4 <= count; i += 4) {
    for (int l = 0; l < 4; ++l) sums[l] += term(i + l);
  }
  for (; i < count; ++i) sums[0] += term(i);
  return sums[0] + sums[1] + (sums[2] + sums[3]);
}

/// The same by a team, for all its members.
template <class Term>
KOKKOS_FORCEINLINE_FUNCTION double sumOf(const Team& team, int count, const Term& term) {
  if (team.team_size() == 1) return sumOf(count, term);
  double total = 0;
  Kokkos::parallel_reduce(
      Kokkos::TeamThreadRange(team, count), [&](int i, double& sum) { sum += term(i); }, total);
  return total;
}

template <class Term>
KOKKOS_FORCEINLINE_FUNCTION double sumOf(const Solo& /*team*/, int count, const Term& term) {
  // Two vector registers of partial sums.
  constexpr int width = 8;
  double sums[width] = {};
  int i = 0;
  for (; i + width <= count; i += width) {
    for (int l = 0; l < width; ++l) sums[l] += term(i + l);
  }
  for (int l = 0; l < width / 2; ++l) sums[l] += sums[l + width / 2];
  return sums[0] + sums[2] + (sums[1] + sums[3]) + sumOf(count - i, [&](int rest) { return term(i + rest); });
}

/// Calls work(team, item, block) for each item: on the device path with a team for each, and otherwise block
/// by block.
template <class Work>
void forEachWithTeam(const Context& context, const char* label, Blocks blocks, const Work& work) {
  if (context.onDevicePath()) {
    return Kokkos::parallel_for(
        label, teams(context, blocks.rows),
        KOKKOS_LAMBDA(const Team& team) { work(team, team.league_rank(), 0); });
  }
  forEachBlock(
      label, blocks, KOKKOS_LAMBDA(int block) {
        for (int item = blocks.begin(block), end = blocks.end(block); item < end; ++item)
          work(Solo(), item, block);
      });
}

}  // namespace KForm::Details::Kernels
