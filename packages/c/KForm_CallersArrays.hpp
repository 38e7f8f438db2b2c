#pragma once

// Between a caller's arrays and Tpetra's objects. Those that take a communicator are called on all its ranks.

#include "KForm.h"
#include "linalg/KForm_Conversions.hpp"

namespace KForm::Details {

/// A copy of `count` matrices whose columns take turns; see CallersRows.
CrsMatrixPtr callersMatrix(const kform_csr* components, int count, const std::string& name,
                           const CommPtr& comm);

/// Whether this rank has the same rows and columns in both.
bool hasSamePattern(const CrsMatrix& A, const CrsMatrix& B);

/// A copy of a table whose rows follow each other.
Teuchos::RCP<const MultiVector> callersTable(int64_t rows, int columns, const double* values,
                                             const std::string& name, const CommPtr& comm);

/// A column on the caller's own memory. Only for kernels that run on the host.
MultiVector callersColumn(const MapPtr& map, const double* values);

/// Copies the rank's values of a single column.
void copyIn(const double* values, MultiVector& vector);
void copyOut(const MultiVector& vector, double* values);

/// Whether all ranks say yes. An error if only some do.
bool isSoOnAllRanks(bool isSo, const std::string& what, const Comm& comm);

}  // namespace KForm::Details
