#pragma once

// Matrices and tables from files, whose format is told by their contents.

#include "io/KForm_FileMatrix.hpp"

namespace KForm::Details {

FileMatrix readComplexMatrix(const std::string& path);

/// The size of the diagonal blocks that PETSc's symmetric format holds whole, and 1 for other files.
int blockSizeOfMatrix(const std::string& path);

/// One or a few vectors, as columns. A file that holds them as rows is transposed.
Parts<Table> readComplexTable(const std::string& path, int expectedRows);

/// The same, where an imaginary part is an error.
HostMatrix readMatrix(const std::string& path);
Table readTable(const std::string& path, int expectedRows);

}  // namespace KForm::Details
