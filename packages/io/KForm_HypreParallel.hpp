#pragma once

// What hypre_ParVectorPrint and hypre_ParCSRMatrixPrint write, as MFEM does. Rank 0 of a vector has NAME.0
// and NAME.INFO.0. That of a matrix has NAME.D.0 for its own columns, NAME.O.0 for the others if there are
// any, and NAME.INFO.0.

#include <functional>
#include <optional>
#include <string_view>

#include "io/KForm_FileMatrix.hpp"

namespace KForm::Details {

/// The contents of the file whose name has this ending after NAME, if there is one.
using PartSource = std::function<std::optional<std::string>(const std::string& ending)>;

/// NAME, from the name of any of its files.
std::string hypreStem(const std::string& path);

/// Whether the text begins with the count of the values that follow.
bool isHypreVectorPart(std::string_view contents);

FileMatrix parseHypreVector(const std::string& stem, const PartSource& source);
FileMatrix parseHypreMatrix(const std::string& stem, const PartSource& source);

}  // namespace KForm::Details
