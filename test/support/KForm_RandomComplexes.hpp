#pragma once

#include <map>

#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {

/// The derivatives of the simplices of a random band graph, up to the given dimension, with random
/// orientations. Such a complex is no manifold, and its cells are of mixed dimensions.
inline std::vector<HostMatrix> randomComplex(int nodes, int dimension, std::mt19937& generator) {
  std::vector<std::map<std::vector<int>, std::pair<int, int>>> cells(dimension +
                                                                     1);  // To an index and a sign.
  for (int i = 0; i < nodes; ++i) cells[0][{i}] = {i, 1};
  std::vector<HostMatrix> derivatives;
  for (int k = 0; k < dimension; ++k) {
    std::vector<Triplet> entries;
    for (const auto& base : cells[k]) {
      for (int last = base.first.back() + 1; last < std::min(nodes, base.first.front() + 8); ++last) {
        std::vector<Triplet> row;
        auto simplex = base.first;
        simplex.push_back(last);
        const int index = static_cast<int>(cells[k + 1].size());
        const int sign = 2 * randomBetween(0, 1, generator) - 1;
        for (int left = 0; left <= k + 1; ++left) {
          auto face = simplex;
          face.erase(face.begin() + left);
          const auto found = cells[k].find(face);
          if (found != cells[k].end())
            row.push_back(
                {index, found->second.first, (left % 2 == 0 ? 1.0 : -1.0) * sign * found->second.second});
        }
        if (static_cast<int>(row.size()) < k + 2 || randomBetween(0, k == 0 ? 5 : 30, generator) == 0)
          continue;
        cells[k + 1][simplex] = {index, sign};
        entries.insert(entries.end(), row.begin(), row.end());
      }
    }
    derivatives.push_back(
        fromTriplets(static_cast<int>(cells[k + 1].size()), static_cast<int>(cells[k].size()), entries));
  }
  return derivatives;
}

/// The derivatives, with each degree's cells in random ranges.
inline std::vector<Matrix> onRandomRanges(const std::vector<HostMatrix>& host, std::mt19937& generator) {
  std::vector<Matrix> D;
  MapPtr columns = randomRanges(host.front().columns, generator);
  for (const HostMatrix& derivative : host) {
    const MapPtr rows = randomRanges(derivative.rows, generator);
    D.push_back(matrixOn(derivative, rows, std::exchange(columns, rows)));
  }
  return D;
}

}  // namespace KForm::Testing
