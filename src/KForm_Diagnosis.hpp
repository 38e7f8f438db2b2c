#pragma once

/// \file
/// Checks of a system before it is solved. Every function must be called on all ranks, and takes the matrix
/// and the parameters as createPreconditioner does.

#include <Teuchos_ParameterList.hpp>
#include <optional>
#include <ostream>

#include "base/KForm_Types.hpp"

namespace KForm {

/// The same on all ranks. What a problem has kept from being checked is empty.
struct Diagnosis {
  long long rows = 0;
  long long entries = 0;
  std::optional<bool> isSymmetric;  ///< Apart from the constrained rows.
  std::optional<long long> constrainedRows;
  std::optional<int> formDegree;
  std::vector<long long> cells;  ///< Of each degree, as the derivatives count them.
  std::optional<bool> derivativesFormComplex;
  std::optional<bool> derivativesFit;
  std::optional<long long>
      masslessPotentials;  ///< Cells of the degree below A's around which the mass vanishes.
  std::vector<std::pair<double, double>> masslessBounds;  ///< Of their nodes, along each axis.
  std::optional<double>
      rightSideInKernel;  ///< As a share of the right side. Above the tolerance, a lower bound.
  std::vector<std::string>
      problems;  ///< Each with its cause and remedy. Empty for a system that is ready to solve.
  std::vector<std::string> notes;
};

std::ostream& operator<<(std::ostream& stream, const Diagnosis& diagnosis);

/// Reports what is wrong with the system instead of throwing. The right side may be null.
Diagnosis diagnose(const Teuchos::RCP<const Operator>& A, const Teuchos::ParameterList& parameters,
                   const Teuchos::RCP<const MultiVector>& rightSide = {}, double tolerance = 1e-8);

/// Throws KForm::Error if more than the tolerance of a right side lies outside the range of a singular
/// matrix. It costs a few solves.
void checkRightSide(const Teuchos::RCP<const Operator>& A, const Teuchos::ParameterList& parameters,
                    const MultiVector& rightSide, double tolerance = 1e-8);

/// Projects right sides orthogonally onto the range, and returns the largest share that it took from one.
double projectRightSide(const Teuchos::RCP<const Operator>& A, const Teuchos::ParameterList& parameters,
                        MultiVector& rightSide, double tolerance = 1e-8);

/// Solves the constrained rows in a guess. CG needs that before it starts if their columns are not cleared.
/// With a penalty, it makes the initial residual far smaller, though not free of the penalty's rounding.
void setBoundaryValues(const Teuchos::RCP<const Operator>& A, const MultiVector& rightSide,
                       MultiVector& guess);

namespace Details {
struct Message;
/// diagnose, which also gives the problems with their terms.
Diagnosis diagnoseWithTerms(const Teuchos::RCP<const Operator>& A, const Teuchos::ParameterList& parameters,
                            const Teuchos::RCP<const MultiVector>& rightSide, double tolerance,
                            std::vector<Message>& problems);
}  // namespace Details

}  // namespace KForm
