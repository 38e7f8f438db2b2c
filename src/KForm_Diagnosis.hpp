#pragma once

/// \file
/// Checks of a system before it is solved. Every function must be called on all ranks, and takes the matrix
/// and the parameters as createPreconditioner does.

#include <Teuchos_ParameterList.hpp>
#include <optional>
#include <ostream>

#include "base/KForm_Types.hpp"

namespace KForm {

/// The same on all ranks. A member is empty if an earlier problem prevented its check.
struct Diagnosis {
  long long rows = 0;
  long long entries = 0;
  std::optional<bool> isSymmetric;  ///< Apart from the constrained rows.
  std::optional<long long> constrainedRows;
  std::optional<int> formDegree;
  std::vector<long long> cells;  ///< The number of nodes, edges, ..., from the derivatives' sizes.
  std::optional<bool> derivativesFormComplex;
  std::optional<bool> derivativesFit;
  /// The number of cells of the degree below A's, such as nodes for edges, around which the mass vanishes.
  std::optional<long long> masslessPotentials;
  std::vector<std::pair<double, double>> masslessBounds;  ///< The bounding box of those cells, by axis.
  /// The share of the right side that lies in A's null space. A value above the tolerance is a lower bound.
  std::optional<double> rightSideInKernel;
  std::vector<std::string>
      problems;  ///< Each with its cause and remedy. Empty for a system that is ready to solve.
  /// Choices that will be made, and what is unusual about the system and may slow a solve down.
  std::vector<std::string> notes;
};

std::ostream& operator<<(std::ostream& stream, const Diagnosis& diagnosis);

/// Reports what is wrong with the system instead of throwing. The right side may be null.
Diagnosis diagnose(const Teuchos::RCP<const Operator>& A, const Teuchos::ParameterList& parameters,
                   const Teuchos::RCP<const MultiVector>& rightSide = {}, double tolerance = 1e-8);

/// Throws KForm::Error if the share of a right side that lies outside the range of a singular matrix exceeds
/// the tolerance. The check costs a few solves.
void checkRightSide(const Teuchos::RCP<const Operator>& A, const Teuchos::ParameterList& parameters,
                    const MultiVector& rightSide, double tolerance = 1e-8);

/// Projects each right side orthogonally onto A's range. Returns the largest share that was removed from one.
double projectRightSide(const Teuchos::RCP<const Operator>& A, const Teuchos::ParameterList& parameters,
                        MultiVector& rightSide, double tolerance = 1e-8);

/// Sets the constrained unknowns of a guess so that their rows of A x = b hold. CG needs such a guess if the
/// columns of those rows are not cleared. If the rows have a penalty, the initial residual becomes far
/// smaller, but keeps the penalty's rounding.
void setBoundaryValues(const Teuchos::RCP<const Operator>& A, const MultiVector& rightSide,
                       MultiVector& guess);

namespace Details {
struct Message;
/// As diagnose. It also returns the problems as Messages, which a front end can reword.
Diagnosis diagnoseWithTerms(const Teuchos::RCP<const Operator>& A, const Teuchos::ParameterList& parameters,
                            const Teuchos::RCP<const MultiVector>& rightSide, double tolerance,
                            std::vector<Message>& problems);
}  // namespace Details

}  // namespace KForm
