#pragma once

// Loops in which a team of threads shares the work on one item.

#include "base/KForm_Launch.hpp"

namespace KForm::Details::Kernels {

using Team = Kokkos::TeamPolicy<ExecutionSpace>::member_type;

/// A warp.
inline constexpr int deviceTeamSize = 32;

/// On the host one thread is fastest. The tests take more, to find races.
inline thread_local int teamSize = runsOnHost ? 1 : deviceTeamSize;

/// The policy of a loop with a team for each of `count` items.
inline auto teams(int count) {
  latestWorkItems = static_cast<long long>(count) * deviceTeamSize;
  return Kokkos::TeamPolicy<ExecutionSpace>(count, teamSize);
}

/// Shares a loop among the team, and waits for all.
template <class Body>
KOKKOS_FORCEINLINE_FUNCTION void together(const Team& team, int begin, int end, const Body& body) {
  if (team.team_size() == 1) {
    for (int i = begin; i < end; ++i) body(i);
    return;
  }
  for (int i = begin + team.team_rank(); i < end; i += team.team_size()) body(i);
  team.team_barrier();
}

/// Lets one member write what all may have read before, and may read after.
template <class Body>
KOKKOS_FORCEINLINE_FUNCTION void once(const Team& team, const Body& body) {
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

}  // namespace KForm::Details::Kernels
