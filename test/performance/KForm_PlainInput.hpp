#pragma once

// A problem as codes outside Trilinos hold it: in host arrays, and numbered rank after rank.

#include "KForm.h"
#include "driver/KForm_Distribution.hpp"

namespace KForm::Details {

struct PlainRows {
  std::vector<int> offsets;
  std::vector<int> indices;
  std::vector<double> values;
  int columns = 0;  ///< This rank's share.

  explicit PlainRows(const CrsMatrix& matrix);

  int rows() const { return static_cast<int>(offsets.size()) - 1; }
};

/// The rows of the vectors, one after another.
std::vector<double> plainTable(const MultiVector& vectors);

/// A matrix for each axis, on the maps of the high-order gradient.
std::vector<Teuchos::RCP<CrsMatrix>> interpolationByAxes(const Problem& problem, const HostProblem& host);

void expectSuccess(kform_status status);

}  // namespace KForm::Details
