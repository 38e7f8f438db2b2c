#pragma once

// The systems on which each entry point must build the levels that createPreconditioner builds.

#include <algorithm>
#include <array>
#include <numeric>

#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {

/// Rows, entries and lanes, from fine to coarse.
using LevelSizes = std::vector<std::array<long long, 3>>;

inline LevelSizes levelSizesOf(const Summary& summary) {
  LevelSizes sizes;
  for (const auto& level : summary.levels) sizes.push_back({level.rows, level.entries, level.lanes});
  return sizes;
}

/// Consecutive ranges of equal lengths.
inline MapPtr evenRanges(int size) {
  const int rank = world()->getRank();
  return contiguousMap(size * (rank + 1) / world()->getSize() - size * rank / world()->getSize(), world());
}

struct EntryPointCase {
  std::string method;
  bool isScattered;

  static constexpr int coarseSize = 50;

  std::string name() const { return method + (isScattered ? ", scattered" : ""); }

  /// It has enough nodes that a set-up on up to four ranks moves them if they are numbered at random.
  HostProblem host() const {
    HostProblem problem = meshProblem({"tet:8"});
    problem.derivatives.resize(1);
    if (!isScattered) return problem;
    const int nodes = problem.coordinates.rows;
    HostMatrix shuffle{nodes, nodes, std::vector<std::size_t>(nodes + 1), std::vector<int>(nodes),
                       std::vector<double>(nodes, 1)};
    std::iota(shuffle.offsets.begin(), shuffle.offsets.end(), 0);
    std::iota(shuffle.indices.begin(), shuffle.indices.end(), 0);
    std::shuffle(shuffle.indices.begin(), shuffle.indices.end(), std::mt19937(1));
    problem.derivatives[0] = product(problem.derivatives[0], transposed(shuffle));
    problem.coordinates = product(shuffle, problem.coordinates);
    return problem;
  }

  /// The nodes lie in evenRanges. So do the edges, unless they have a map.
  static Problem onRanks(const HostProblem& host, MapPtr edges = {}) {
    if (edges.is_null()) edges = evenRanges(host.A.rows);
    const MapPtr nodes = evenRanges(host.coordinates.rows);
    return {distribute(host.A, edges, edges),
            {distribute(host.derivatives[0], edges, nodes)},
            distribute(host.coordinates, nodes),
            {}};
  }

  Teuchos::ParameterList settings() const {
    return Teuchos::ParameterList().set("method", method).set("coarse: max size", coarseSize);
  }

  /// What the other entry points are compared with.
  Teuchos::RCP<Preconditioner> reference(const Problem& problem) const {
    return createPreconditioner(problem.A, problem.parameters(settings()));
  }
};

inline std::vector<EntryPointCase> entryPointCases() {
  return {{"auto", false}, {"auto", true}, {"csa", true}};
}

}  // namespace KForm::Testing
