#pragma once

#include "io/KForm_HostProblem.hpp"

namespace KForm::Details {

/// Splits the matrix's rows into parts of equal size with Zoltan2, within the calling process: by the
/// positions if there are any, and by the matrix's graph if not. Returns each row's part.
std::vector<int> partitionRows(const HostMatrix& A, const Table& positions, int parts);

}  // namespace KForm::Details
