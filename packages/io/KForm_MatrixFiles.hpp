#pragma once

// Matrices and tables from files, whose format is told by their contents.

#include <string>

#include "io/KForm_HostMatrices.hpp"

namespace KForm::Details {

HostMatrix readMatrix(const std::string& path);

/// One or a few vectors, as columns. A file that holds them as rows is transposed.
Table readTable(const std::string& path, int expectedRows);

}  // namespace KForm::Details
