#pragma once

// Checks of a user's matrices. Each is called on all ranks, and throws the same Error on all.

#include <optional>

#include "cochain/KForm_Cochains.hpp"
#include "linalg/KForm_System.hpp"

namespace KForm::Details {

/// Throws unless the matrix is fill-complete, and lives on as many ranks as the unknowns.
void checkUsable(const CrsMatrix& matrix, const std::string& name, const Map& unknowns);

void checkFinite(const Matrix& matrix, const Map& rows, const std::string& name);

/// Throws unless every global index of `map` is in `others`. `map` is that of the "rows" or the "columns" of
/// the input `name`, and `cells` names the others in the error.
void checkNumbering(const Map& map, const Map& others, const char* part, const std::string& name,
                    const std::string& cells);

/// A copy of a matrix between two spaces of cells, without the entries of at most `negligible` times their
/// row's largest. Throws if its numbering does not fit the spaces, or an entry is not finite. The names are
/// for errors.
Matrix checkedCopy(const Context& context, const CrsMatrixPtr& matrix, const std::string& name,
                   const Space& rows, const std::string& rowCells, const Space& columns,
                   const std::string& columnCells, double negligible = 0);

/// The same for a matrix with a row and a column for each cell of one space.
Matrix checkedSquare(const Context& context, const CrsMatrixPtr& matrix, const std::string& name,
                     const Space& space, const std::string& cells);

/// Wraps A in a System, without a copy unless its rows must move to its range map. Throws unless A is square,
/// with the same domain and range map.
SystemPtr squareSystem(const Context& context, const CrsMatrixPtr& A);

/// What one pass over a finite matrix shows; see Survey.
struct SurveyedMatrix {
  SystemPtr A;
  Array<double> isFixed;  ///< Flags for the constrained and the penalised rows. They cover the ghosts.
  double asymmetry = 0;   ///< About the mean of |a_ij - a_ji| / sqrt(a_ii a_jj), summed over a free row.
  bool isCoupled = false;
  bool hasZeros = false;

  bool isSymmetric() const;
  /// A, in which the fixed rows and columns hold only the magnitude of their diagonal entry.
  Matrix decoupled() const;
};

/// Throws unless A is finite.
SurveyedMatrix surveyed(const SystemPtr& A);

/// A finite, symmetric matrix without negative diagonal entries, in the form that all methods expect: the row
/// and the column of an essential boundary condition hold only their diagonal entry.
struct CheckedMatrix {
  SystemPtr system;
  std::optional<Matrix> skew;  ///< (A - A^T) / 2 in the free rows and columns, unless A is symmetric.
  std::vector<std::string> notes;
  /// Whether a smoother's residual is also the residual of the user's matrix. That holds if the checks left
  /// the matrix unchanged, and it is symmetric up to rounding and has no zero on its diagonal.
  bool isAsGiven = false;
};

/// Brings A into that form. An unsymmetric A is an error if `mustBeSymmetric`, and is otherwise replaced by
/// (A + A^T) / 2.
CheckedMatrix checkedMatrix(const SurveyedMatrix& survey, bool mustBeSymmetric);

/// Throws if A stores only one triangle. GMRES would solve that, but it is never the system that was meant.
void checkBothTriangles(const SurveyedMatrix& survey);

/// Throws if A shows itself to be a saddle point: by a coupled row with a zero on the diagonal or, if it has
/// more unknowns than the other inputs account for, by a negative entry there.
void checkNoSaddlePoint(const SurveyedMatrix& survey, bool hasFurtherUnknowns);

/// The message for a matrix that must be symmetric and is not.
Message asymmetryMessage();

/// Whether a sizeable share of A's eigenvectors are near its null space, as under curl-curl or grad-div.
bool hasManySoftModes(const System& A);

/// Throws if D, the derivative onto A's unknowns, numbers or orients them differently from A. The test is
/// statistical: see StarVotes.
void checkFit(const System& A, const Matrix& D, const std::string& name);

/// Throws unless the derivatives up to A's unknowns form a complex, and belong to A.
void checkDerivatives(const System& A, const Cochains& cochains);

}  // namespace KForm::Details
