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
};

struct ProblemFiles {
  std::vector<std::string> matrices;  ///< A is their sum.
  std::vector<std::string> derivatives;
  std::vector<std::string> coordinates;  ///< One table, or one file for each axis.
};

HostProblem readProblem(const ProblemFiles& files);

/// A times a seeded random vector, which lies in the range of A even if that is singular.
Table randomRightSide(const HostMatrix& A);

}  // namespace KForm::Details
