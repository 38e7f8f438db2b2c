#pragma once

#include "io/KForm_HostMatrices.hpp"

namespace KForm::Details {

struct Neighbourhood {
  std::vector<std::vector<int>> cells;  ///< Of each dimension, by their numbers in the whole complex.
  std::vector<HostMatrix> derivatives;
};

/// Cuts parts out of a simplicial complex, each in a time that does not depend on the whole.
class Neighbourhoods {
 public:
  /// The derivatives must outlive this.
  explicit Neighbourhoods(const std::vector<HostMatrix>& derivatives);

  /// The simplices among the nodes within so many links of the root. The nodes come nearest first.
  Neighbourhood around(int root, int reach);

  const HostMatrix& cofaces(int k) const { return cofaces_[k]; }

 private:
  std::vector<int> nodesAround(int root, int reach);

  const std::vector<HostMatrix>& D_;
  std::vector<HostMatrix> cofaces_;
  std::vector<int> marks_;  // Zero between the steps.
};

}  // namespace KForm::Details
