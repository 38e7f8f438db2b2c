#pragma once

// Checks of a user's matrices. Each is called on all ranks, and throws the same Error on all.

#include "distributed/KForm_System.hpp"

namespace KForm::Details {

/// The matrix is fill-complete, and lives on as many ranks as the unknowns.
void checkUsable(const CrsMatrix& matrix, const std::string& name, const Map& unknowns);

void checkFinite(const Matrix& matrix, const Map& rows, const std::string& name);

/// All indices of `map` are among the others. `what` and `cells` name them in the error.
void checkNumbering(const Map& map, const Map& others, const std::string& what, const std::string& cells);

/// A finite matrix between two spaces of cells, without the entries of at most `negligible` times their row's
/// largest. The names are for errors.
Matrix checkedCopy(const CrsMatrixPtr& matrix, const std::string& name, const Space& rows,
                   const std::string& rowCells, const Space& columns, const std::string& columnCells,
                   double negligible = 0);

/// The system of a square, finite matrix without negative diagonal entries.
SystemPtr checkedSystem(const CrsMatrixPtr& A);

}  // namespace KForm::Details
