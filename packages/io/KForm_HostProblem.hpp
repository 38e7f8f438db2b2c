#pragma once

#include <optional>
#include <string>

#include "io/KForm_HostMatrices.hpp"

namespace KForm::Details {

/// A matrix with the complex that it belongs to.
struct HostProblem {
  HostMatrix A;
  std::vector<HostMatrix> derivatives;
  Table coordinates;  ///< Without columns if there are none.
  std::optional<int> degree;
  Table orders = {};  ///< Of a hierarchical basis of high order. Without columns if there are none.
  HostMatrix embedding =
      {};  ///< Of the lowest order in any basis of high order. Without rows if there is none.
};

struct ProblemFiles {
  std::vector<std::string> matrices;  ///< A is their sum.
  std::vector<std::string> derivatives;
  std::vector<std::string> coordinates;  ///< One table, or one file for each axis.
  std::string orders = {};
  std::string embedding = {};
};

HostProblem readProblem(const ProblemFiles& files);

/// From the lowest-order unknowns to A's, by the orders or the embedding. Without rows for a problem of the
/// lowest order.
HostMatrix lowestOrderEmbedding(const HostProblem& problem);

/// A times a seeded random vector, which lies in the range of A even if that is singular.
Table randomRightSide(const HostMatrix& A);

}  // namespace KForm::Details
