#include "support/KForm_TensorElements.hpp"

#include <cmath>
#include <functional>
#include <utility>

namespace KForm::Testing {
namespace {

using namespace Details;

/// Lagrange's polynomials on [0, 1].
struct LineBasis {
  std::vector<double> points;

  /// With `hasEnds`, the first and the last point are 0 and 1.
  LineBasis(int count, bool hasEnds) {
    for (int i = 0; i < count; ++i)
      points.push_back((1 - std::cos(M_PI * (hasEnds ? i / (count - 1.0) : (i + 0.5) / count))) / 2);
  }

  int size() const { return static_cast<int>(points.size()); }

  double value(int i, double x, int without = -1) const {
    double result = 1;
    for (int j = 0; j < size(); ++j)
      result *= j == i || j == without ? 1 : (x - points[j]) / (points[i] - points[j]);
    return result;
  }

  double slope(int i, double x) const {
    double result = 0;
    for (int j = 0; j < size(); ++j) result += j == i ? 0 : value(i, x, j) / (points[i] - points[j]);
    return result;
  }

  double overlap(int i, int j) const {
    constexpr int steps = 200;
    double result = 0;
    for (int s = 0; s < steps; ++s)
      result += value(i, (s + 0.5) / steps) * value(j, (s + 0.5) / steps) / steps;
    return result;
  }
};

/// The 0-forms and the 1-forms along one axis.
struct LineElements {
  HostMatrix derivative;
  HostMatrix interpolation;
  HostMatrix masses[2];
  HostMatrix identities[2];

  LineElements(const std::vector<double>& ticks, int p, bool isPeriodic) {
    const LineBasis bases[] = {{p + 1, true}, {p, false}};
    const int inner = p * (static_cast<int>(ticks.size()) - 1);
    const int sizes[] = {isPeriodic ? inner : inner + 1, inner};
    const auto assembled = [&](int k, int l, const std::function<double(int, int, double)>& entry) {
      std::vector<Triplet> entries;
      for (int first = 0; first < inner; first += p) {
        for (int i = 0; i < bases[k].size(); ++i) {
          for (int j = 0; j < bases[l].size(); ++j)
            entries.push_back({(first + i) % sizes[k], (first + j) % sizes[l],
                               entry(i, j, ticks[first / p + 1] - ticks[first / p])});
        }
      }
      return fromTriplets(sizes[k], sizes[l], entries);
    };
    derivative = assembled(1, 0, [&](int i, int j, double) { return bases[0].slope(j, bases[1].points[i]); });
    interpolation =
        assembled(1, 0, [&](int i, int j, double h) { return h * bases[0].value(j, bases[1].points[i]); });
    for (const int k : {0, 1}) {
      masses[k] = assembled(
          k, k, [&](int i, int j, double h) { return bases[k].overlap(i, j) * (k == 0 ? h : 1 / h); });
      identities[k].columns = sizes[k];
      for (int i = 0; i < sizes[k]; ++i) {
        identities[k].append(i, 1);
        identities[k].endRow();
      }
    }
  }
};

HostMatrix kronecker(const HostMatrix& A, const HostMatrix& B) {
  HostMatrix result;
  result.columns = A.columns * B.columns;
  for (int i = 0; i < A.rows * B.rows; ++i) {
    for (auto e = A.offsets[i / B.rows]; e < A.offsets[i / B.rows + 1]; ++e) {
      for (auto f = B.offsets[i % B.rows]; f < B.offsets[i % B.rows + 1]; ++f)
        result.append(A.indices[e] * B.columns + B.indices[f], A.values[e] * B.values[f]);
    }
    result.endRow();
  }
  return result;
}

/// Collects blocks of rows, each of which may have several blocks of columns.
struct BlockRows {
  std::vector<Triplet> entries;
  int rows = 0;

  void place(const HostMatrix& block, int firstColumn, int stride = 1) {
    for (int i = 0; i < block.rows; ++i) {
      for (auto e = block.offsets[i]; e < block.offsets[i + 1]; ++e)
        entries.push_back({rows + i, firstColumn + stride * block.indices[e], block.values[e]});
    }
  }
  void append(const HostMatrix& block, int firstColumn, int stride = 1) {
    place(block, firstColumn, stride);
    rows += block.rows;
  }
  HostMatrix whole(int columns) const { return fromTriplets(rows, columns, entries); }
};

class TensorElements {
 public:
  explicit TensorElements(const TensorGrid& grid) {
    for (const auto& ticks : grid.ticks)
      lines_.emplace_back(ticks, grid.degree, grid.isPeriodic && lines_.empty());
    for (int a = 0; a < axes(); ++a) firstEdges_.push_back(firstEdges_.back() + mass(a, a).rows);
  }

  int axes() const { return static_cast<int>(lines_.size()); }
  int firstEdge(int axis) const { return firstEdges_[axis]; }

  /// Of the forms that span those axes.
  HostMatrix mass(int a, int b) const {
    return over([&](int c) { return lines_[c].masses[c == a || c == b ? 1 : 0]; });
  }

  /// A map along one axis, of the forms that span another or none.
  HostMatrix along(int axis, HostMatrix LineElements::*map, int spanned = -1) const {
    return over(
        [&](int c) { return c == axis ? lines_[c].*map : lines_[c].identities[c == spanned ? 1 : 0]; });
  }

  std::pair<HostMatrix, HostMatrix> curlAndFaceMass() const {
    BlockRows curl;
    BlockRows faces;
    for (int a = 0; a < axes(); ++a) {
      for (int b = a + 1; b < axes(); ++b) {
        curl.place(along(a, &LineElements::derivative, b), firstEdge(b));
        curl.append(scaled(along(b, &LineElements::derivative, a), -1), firstEdge(a));
        faces.append(mass(a, b), faces.rows);
      }
    }
    return {curl.whole(firstEdge(axes())), faces.whole(faces.rows)};
  }

  /// The map along `axis`, and `across` along the other axes.
  HostMatrix onFaces(int axis, const std::function<HostMatrix(const LineElements&)>& map,
                     const std::function<HostMatrix(const LineElements&)>& across) const {
    return over([&](int c) { return c == axis ? map(lines_[c]) : across(lines_[c]); });
  }

  HostMatrix cellMass() const {
    return over([&](int c) { return lines_[c].masses[1]; });
  }

 private:
  HostMatrix over(const std::function<HostMatrix(int)>& factor) const {
    HostMatrix result = factor(0);
    for (int c = 1; c < axes(); ++c) result = kronecker(result, factor(c));
    return result;
  }

  std::vector<LineElements> lines_;
  std::vector<int> firstEdges_ = {0};
};

}  // namespace

std::vector<double> TensorGrid::evenTicks(int cells) {
  std::vector<double> ticks;
  for (int i = 0; i <= cells; ++i) ticks.push_back(static_cast<double>(i) / cells);
  return ticks;
}

HostMatrix tensorCurl(const TensorGrid& grid) { return TensorElements(grid).curlAndFaceMass().first; }

HostProblem tensorProblem(const TensorGrid& grid) {
  const TensorElements elements(grid);
  BlockRows gradient;
  BlockRows interpolation;
  BlockRows mass;
  for (int a = 0; a < elements.axes(); ++a) {
    gradient.append(elements.along(a, &LineElements::derivative), 0);
    interpolation.append(elements.along(a, &LineElements::interpolation), a, elements.axes());
    mass.append(elements.mass(a, a), mass.rows);
  }
  const int nodes = elements.mass(-1, -1).rows;
  const auto [curl, faceMass] = elements.curlAndFaceMass();
  HostProblem problem;
  problem.A =
      sum(product(transposed(curl), product(faceMass, curl)), scaled(mass.whole(mass.rows), grid.mass));
  problem.highOrderGradient = gradient.whole(nodes);
  problem.interpolation = interpolation.whole(nodes * elements.axes());
  return problem;
}

// The faces come in the order of tensorCurl's rows: normal to z, to -y and to x.

HostMatrix tensorDivergence(const TensorGrid& grid) {
  const TensorElements elements(grid);
  BlockRows divergence;
  int faces = 0;
  for (const int axis : {2, 1, 0}) {
    const HostMatrix part = elements.onFaces(
        axis, [](const auto& line) { return line.derivative; },
        [](const auto& line) { return line.identities[1]; });
    divergence.place(scaled(part, axis == 1 ? -1 : 1), std::exchange(faces, faces + part.columns));
  }
  divergence.rows = elements.cellMass().rows;
  return divergence.whole(faces);
}

HostProblem tensorFaceProblem(const TensorGrid& grid) {
  const TensorElements elements(grid);
  const auto [curl, mass] = elements.curlAndFaceMass();
  const HostMatrix divergence = tensorDivergence(grid);
  HostProblem problem = tensorProblem(grid);
  problem.A =
      sum(product(transposed(divergence), product(elements.cellMass(), divergence)), scaled(mass, grid.mass));
  problem.derivatives = {std::exchange(problem.highOrderGradient, {}), curl};
  BlockRows interpolation;
  for (const int axis : {2, 1, 0}) {
    const HostMatrix part = elements.onFaces(
        axis, [](const auto& line) { return line.identities[0]; },
        [](const auto& line) { return line.interpolation; });
    interpolation.append(scaled(part, axis == 1 ? -1 : 1), axis, 3);
  }
  problem.faceInterpolation = interpolation.whole(problem.interpolation.columns);
  return problem;
}

}  // namespace KForm::Testing
