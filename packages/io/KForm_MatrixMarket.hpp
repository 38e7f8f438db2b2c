#pragma once

// The Matrix Market exchange format.

#include <string_view>

#include "io/KForm_FileMatrix.hpp"
#include "io/KForm_OutputFiles.hpp"

namespace KForm::Details {

bool isMatrixMarket(std::string_view contents);

/// Real, complex, integer or pattern entries, in coordinate or array form, with any symmetry.
FileMatrix parseMatrixMarket(const std::string& name, std::string_view contents);

/// Numbers are written so that they read back exactly.
void writeMatrixMarket(OutputFile& file, const HostMatrix& matrix, const HostMatrix& imaginary = {});
void writeMatrixMarket(OutputFile& file, const Table& table, const Table& imaginary = {});

}  // namespace KForm::Details
