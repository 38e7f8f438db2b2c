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

/// Columns that follow each other in the caller's own memory. Only for kernels that run on the host.
MultiVector callersColumns(const MapPtr& map, const double* values, int columns);

/// Copies the rank's values. If there are several columns, each of the caller's begins `stride` after the
/// last.
void copyIn(const double* values, MultiVector& vectors, std::size_t stride = 0);
void copyOut(const MultiVector& vectors, double* values, std::size_t stride = 0);

/// Whether all ranks say yes. If only some do, the error blames the input `name` and begins with `what`.
bool isSoOnAllRanks(bool isSo, const std::string& name, const std::string& what, const Comm& comm);

}  // namespace KForm::Details
