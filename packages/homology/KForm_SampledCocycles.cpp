#include "homology/KForm_SampledCocycles.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "precision/KForm_Rounding.hpp"

namespace KForm::Details {
namespace {

void addMultiple(double factor, const Table& x, Table& y) {
  for (int i = 0; i < y.rows; ++i) y.values[i] += factor * x.values[i];
}

double sumOfSquares(const Table& x) {
  return std::inner_product(x.values.begin(), x.values.end(), x.values.begin(), 0.0);
}

/// Minimises |D form| by CG on the normal equations. Returns whether that has converged to rounding.
bool makeClosed(const HostMatrix& D, Table& form, std::size_t iterations) {
  const HostMatrix adjoint = transposed(D);
  Table image = product(D, form);
  Table direction = product(adjoint, image);
  double size = sumOfSquares(direction);
  const double least = assemblyRounding * assemblyRounding * size;
  for (; size > least && iterations > 0; --iterations) {
    const Table change = product(D, direction);
    const double step = size / sumOfSquares(change);
    addMultiple(-step, direction, form);
    addMultiple(-step, change, image);
    Table gradient = product(adjoint, image);
    const double before = std::exchange(size, sumOfSquares(gradient));
    addMultiple(size / before, direction, gradient);
    direction = std::move(gradient);
  }
  return size <= least;
}

/// The potential whose gradient agrees with the form on the forest. A node's parent comes before it in the
/// order.
Table potentialAlong(const HostMatrix& D0, const IntegerKernel& forest, const Table& form) {
  const HostMatrix edgesAt = transposed(D0);
  Table potential(D0.columns, 1);
  std::vector<bool> isKnown(D0.columns);
  for (const int node : forest.order) {
    for (auto e = edgesAt.offsets[node]; e < edgesAt.offsets[node + 1]; ++e) {
      const int edge = edgesAt.indices[e];
      double rest = form(edge, 0);
      bool leadsToParent = forest.isPivot[edge];
      for (auto f = D0.offsets[edge]; f < D0.offsets[edge + 1] && leadsToParent; ++f) {
        if (D0.indices[f] == node) continue;
        leadsToParent = isKnown[D0.indices[f]];
        rest -= D0.values[f] * potential(D0.indices[f], 0);
      }
      if (leadsToParent) potential(node, 0) = rest / edgesAt.values[e];
    }
    isKnown[node] = true;
  }
  return potential;
}

/// Whether the form is a combination of the kernel's basis, up to rounding.
bool isSpanned(const IntegerKernel& kernel, Table form) {
  const HostMatrix& basis = kernel.basis;
  Table weights(basis.columns, 1);
  for (int c = 0; c < basis.columns; ++c) {
    const int edge = kernel.freeUnknowns[c];
    weights(c, 0) = form(edge, 0) / basis.values[basis.offsets[edge]];
  }
  addMultiple(-1, product(basis, weights), form);
  return std::sqrt(sumOfSquares(form)) <= singleRounding;
}

}  // namespace

std::optional<IntegerKernel> sampledCocycles(const HostMatrix& D0, const HostMatrix& D1,
                                             const IntegerKernel& forest, const std::vector<int>& unknowns,
                                             std::size_t iterations) {
  Table sample = randomTable(D1.columns, 1, static_cast<unsigned>(iterations));
  for (double& value : sample.values) value = 2 * value - 1;
  if (!makeClosed(D1, sample, iterations)) return std::nullopt;
  addMultiple(-1, product(D0, potentialAlong(D0, forest, sample)), sample);
  std::vector<int> support;
  std::copy_if(unknowns.begin(), unknowns.end(), std::back_inserter(support),
               [&](int edge) { return std::abs(sample(edge, 0)) > importedRounding; });
  IntegerKernel kernel = integerKernel(D1, support);
  if (!isSpanned(kernel, std::move(sample))) return std::nullopt;
  return kernel;
}

}  // namespace KForm::Details
