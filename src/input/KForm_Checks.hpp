#pragma once

// Checks of a user's matrices. Each is called on all ranks, and throws the same Error on all.

#include "cochain/KForm_Cochains.hpp"
#include "linalg/KForm_System.hpp"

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

/// The same for a matrix with a row and a column for each cell of one space.
Matrix checkedSquare(const CrsMatrixPtr& matrix, const std::string& name, const Space& space,
                     const std::string& cells);

/// A look at a square matrix with one map for its rows and columns.
SystemPtr squareSystem(const CrsMatrixPtr& A);

/// A finite, symmetric matrix without negative diagonal entries, in the one form that all methods know: an
/// essential boundary condition is a row and a column with nothing but a diagonal entry.
struct CheckedMatrix {
  SystemPtr system;
  bool wasSymmetric = true;
  std::vector<std::string> notes;
  /// Whether a smoother's residual is that of the given matrix: it is unchanged, symmetric to rounding, and
  /// has no zero on its diagonal.
  bool isAsGiven = false;
};

/// A matrix that is not symmetric is an error if it must be, and is otherwise replaced by its symmetric part.
CheckedMatrix checkedMatrix(SystemPtr A, bool mustBeSymmetric);

/// The message for a matrix that must be symmetric and is not.
std::string asymmetryMessage(const System& A);

/// Throws if the derivative onto A's unknowns has another numbering or orientation of them than A has.
void checkFit(const System& A, const Matrix& D, const std::string& name);

/// Throws unless the derivatives up to A's unknowns form a complex, and belong to A.
void checkDerivatives(const System& A, const Cochains& cochains);

}  // namespace KForm::Details
