#pragma once

// Betti numbers with real coefficients, and bases in whole numbers. They depend on no metric, and come from
// exact arithmetic. Where that would fill in, KForm_SampledCocycles.hpp guides it.

#include "homology/KForm_IntegerKernel.hpp"

namespace KForm::Details {

class Cohomology {
 public:
  /// D0, D1, ... of a complex, with whole entries. They must outlive this.
  explicit Cohomology(const std::vector<HostMatrix>& derivatives);

  /// From degree 0 to the dimension.
  std::vector<int> bettiNumbers() const;

  /// A column for each class: closed k-forms of which no combination is exact. k is below the dimension.
  const HostMatrix& cocycles(int k) const { return kernels_[k].basis; }

  /// For each cocycle, the k-cell from which it starts. That lies right behind its hole.
  const std::vector<int>& seeds(int k) const { return kernels_[k].freeUnknowns; }
  /// A column for each class: chains without a boundary, of which no combination is one. k is at least 1.
  /// Each is drawn towards the first node.
  HostMatrix cycles(int k) const;

 private:
  /// The k-cells on which exact forms take any values, and which then fix them. For edges that is a spanning
  /// forest.
  const std::vector<bool>& treeOf(int k) const { return kernels_[k - 1].isPivot; }

  const std::vector<HostMatrix>& D_;
  std::vector<IntegerKernel> kernels_;  // Of each derivative, among the forms that vanish on the tree.
};

}  // namespace KForm::Details
