#pragma once

// PETSc's binary format, with indices of 32 or 64 bits, and real or complex numbers in single or double
// precision. The file does not say which scalars it has, so they are those with which its objects fill it
// exactly.

#include <string_view>

#include "io/KForm_FileMatrix.hpp"

namespace KForm::Details {

bool isPetscBinary(std::string_view contents);

/// The first matrix, or the vectors as columns. A file often holds a matrix and its right side.
FileMatrix parsePetscBinary(const std::string& name, std::string_view contents, bool wantsVectors);

/// The block size that a file's NAME.info gives for the kind "vec" or "mat", or 1.
int petscBlockSize(std::string_view info, const std::string& kind);

}  // namespace KForm::Details
