#pragma once

// Exact solves with a sparse, positive semi-definite block, on the host. The factorisations of Trilinos need
// a definite matrix, and a shift that makes it so amplifies the rounding in the kernel until CG stalls.

#include <vector>

#include "kernels/KForm_Sparse.hpp"

namespace KForm::Details {

/// The pattern of a symmetric matrix on the host.
struct HostGraph {
  std::vector<int> offsets = {0};
  std::vector<int> columns;

  int size() const { return static_cast<int>(offsets.size()) - 1; }
};

struct Elimination {
  std::vector<int> order;
  double operations = 0;  ///< The multiplications of a factorisation in that order.
};

/// By approximate minimum degree.
Elimination eliminationOf(const HostGraph& graph);

/// L D L^T. An unknown whose pivot may be rounding depends on the others, and stays zero.
class SparseCholesky {
 public:
  /// A has one lane, and no ghosts among its columns.
  explicit SparseCholesky(const Sparse& A);

  /// Turns a right side into a solution.
  void solve(const Array<double>& x) const;

 private:
  /// The part of a row of A up to the diagonal, in the order of the elimination.
  using Row = std::vector<std::pair<int, double>>;

  void analyse(const std::vector<Row>& rows);
  /// Returns the most negative energy met, as a share of what the diagonal gives.
  double factorise(const std::vector<Row>& rows, double tolerance);

  std::vector<int> order_;
  std::vector<int> parents_;         // The elimination tree.
  std::vector<std::size_t> starts_;  // Of L's columns, below the diagonal.
  std::vector<int> lengths_;
  std::vector<int> rows_;
  std::vector<double> values_;
  std::vector<double> inversePivots_;
  mutable std::vector<double> work_;
};

}  // namespace KForm::Details
