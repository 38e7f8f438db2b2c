#pragma once

// Between the kernels' matrices and dense ones, lane by lane.

#include "linalg/KForm_SparseKernels.hpp"
#include "support/KForm_Expectations.hpp"

namespace KForm::Testing {

/// With as many threads in a team as there are, so that races show.
inline Context testContext() {
  Context context = defaultContext();
  context.teamSize = std::min(deviceTeamSize, ExecutionSpace().concurrency());
  return context;
}

/// Lane l is the matrix times l + 1.
inline Sparse withScaledLanes(const HostMatrix& host, int lanes) {
  std::vector<double> values;
  for (const double value : host.values) {
    for (int l = 0; l < lanes; ++l) values.push_back((l + 1) * value);
  }
  return {host.rows, lanes, toDevice("offsets", std::vector<int>(host.offsets.begin(), host.offsets.end())),
          toDevice("columns", host.indices), toDevice("values", values)};
}

inline Table laneOf(const Sparse& matrix, int columns, int lane, double factor = 1) {
  const auto offsets = toHost(matrix.offsets);
  const auto indices = toHost(matrix.columns);
  const auto values = toHost(matrix.values);
  Table table(matrix.rows, columns);
  for (int i = 0; i < matrix.rows; ++i) {
    for (int e = offsets[i]; e < offsets[i + 1]; ++e)
      table(i, indices[e]) += factor * values[e * matrix.lanes + lane];
  }
  return table;
}

inline Table laneOf(const Array<double>& vector, int lanes, int lane) {
  const auto values = toHost(vector);
  Table table(static_cast<int>(values.size()) / lanes, 1);
  for (int i = 0; i < table.rows; ++i) table(i, 0) = values[i * lanes + lane];
  return table;
}

inline Array<double> randomArray(int size, unsigned seed) {
  return toDevice("random", randomTable(size, 1, seed).values);
}

}  // namespace KForm::Testing
