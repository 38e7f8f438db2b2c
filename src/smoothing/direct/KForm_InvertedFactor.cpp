#include "smoothing/direct/KForm_InvertedFactor.hpp"

#include <Teuchos_BLAS.hpp>
#include <algorithm>

namespace KForm::Details {
namespace {

std::vector<int> rowsOfColumn(const HostColumns& L, int column) {
  return {L.rows.data() + L.starts[column], L.rows.data() + L.starts[column + 1]};
}

/// The end of the block that starts at column `first`. A block is a supernode, or a chain of supernodes in
/// the elimination tree, so its last column has all the rows below the block. Chaining saves launches but
/// fills in zeros, so a chain ends before it doubles the entries.
int endOfBlock(const HostColumns& L, const std::vector<int>& ends, int first) {
  constexpr std::size_t alwaysJoined = 16;  // So few columns cost less than a launch.
  int end = ends[first];
  for (; end < static_cast<int>(ends.size()); end = ends[end]) {
    const auto below = rowsOfColumn(L, end - 1);
    if (below.empty() || *std::min_element(below.begin(), below.end()) >= ends[end]) break;
    const std::size_t columns = ends[end] - first;
    const std::size_t rowsBelow = L.starts[ends[end]] - L.starts[ends[end] - 1];
    const std::size_t entries = columns * (columns - 1) / 2 + columns * rowsBelow;
    if (columns > alwaysJoined && entries > 2 * (L.starts[ends[end]] - L.starts[first])) break;
  }
  return end;
}

/// Solves X L(S, S) = [-I; L(R, S)] for the columns S from `first` to `end`, and appends X. `places` is
/// scratch.
void appendInverted(const HostColumns& L, int first, int end, std::vector<int>& places, HostColumns& result) {
  const int n = static_cast<int>(places.size());
  const int width = end - first;
  const auto below = rowsOfColumn(L, end - 1);
  const std::size_t height = width + below.size();
  for (std::size_t r = 0; r < below.size(); ++r) places[below[r]] = width + static_cast<int>(r);
  std::vector<double> triangle(static_cast<std::size_t>(width) * width);
  std::vector<double> X(height * width);
  for (std::size_t j = 0; j < static_cast<std::size_t>(width); ++j) {
    X[j * height + j] = -1;
    for (std::size_t e = L.starts[first + j]; e < L.starts[first + j + 1]; ++e) {
      const int row = L.rows[e];
      (row < end ? triangle[j * width + (row - first)] : X[j * height + places[row]]) = L.values[e];
    }
  }
  Teuchos::BLAS<int, double>().TRSM(Teuchos::RIGHT_SIDE, Teuchos::LOWER_TRI, Teuchos::NO_TRANS,
                                    Teuchos::UNIT_DIAG, static_cast<int>(height), width, 1.0, triangle.data(),
                                    width, X.data(), static_cast<int>(height));
  for (int j = 0; j < width; ++j) {
    for (int i = j + 1; i < static_cast<int>(height); ++i) {
      if (X[j * height + i] == 0) continue;
      result.rows.push_back(i < width ? n + first + i : below[i - width]);
      result.values.push_back(X[j * height + i]);
    }
    result.starts.push_back(result.rows.size());
  }
}

}  // namespace

InvertedFactor invertedFactor(const HostColumns& L, const std::vector<int>& ends) {
  const int n = static_cast<int>(ends.size());
  InvertedFactor result{{}, std::vector<int>(n)};
  std::vector<int>& heights = result.heights;
  std::vector<int> places(n);
  for (int first = 0, end = 0; first < n; first = end) {
    end = endOfBlock(L, ends, first);
    appendInverted(L, first, end, places, result.columns);
    const int height = *std::max_element(heights.begin() + first, heights.begin() + end);
    std::fill(heights.begin() + first, heights.begin() + end, height);
    for (const int row : rowsOfColumn(L, end - 1)) heights[row] = std::max(heights[row], height + 1);
  }
  return result;
}

}  // namespace KForm::Details
