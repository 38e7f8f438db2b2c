#include "input/KForm_Checks.hpp"

#include <cmath>

#include "base/KForm_Text.hpp"
#include "cochain/KForm_Structure.hpp"
#include "input/KForm_Penalties.hpp"
#include "input/KForm_ProbeKernels.hpp"
#include "input/KForm_RoundingRows.hpp"
#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details {
namespace {

/// With the right derivative, few rows or stars fail a check, such as those that have lost nodes to a
/// boundary condition. With a wrong one, nearly all do.
constexpr double maxWrongShare = 0.25;

std::string rowName(const Map& rows, int row) {
  return text("row ", rows.getGlobalElement(row), " (counting from ", rows.getIndexBase(), ")");
}

void checkDiagonal(const System& A, bool isSymmetric) {
  const int row = Kernels::firstNegative(A.diagonal());
  Message message;
  if (row < A.matrix().local.rows) {
    message = refusal({Code::Matrix, "A"}, "A has a negative diagonal entry in ", rowName(*A.unknowns(), row),
                      ". KForm needs a positive semi-definite matrix: check the signs of the stiffness and "
                      "mass terms. For K - w^2 M, ",
                      remedy(Remedies::giveDefiniteMatrix, "give it K + w^2 M"), ", and use GMRES. ",
                      isSymmetric ? "For a saddle point,"
                                  : "A is not symmetric, so fast motion on a coarse mesh may be the cause:",
                      " see \"Formulations\" in the manual.");
  }
  failTogether(A.matrix().comm(), message);
}

/// Whether A stores only one triangle, in any numbering: |A| + |A|^T then has about twice as many
/// off-diagonal entries as A.
bool holdsOneTriangle(const Matrix& A) {
  constexpr double minGrowth = 1.8;  // Below 2, since block formats store whole diagonal blocks.
  const Matrix stored = absolute(withoutZeros(A));
  const auto besideDiagonal = [&](const Matrix& B) {
    const auto flags = Kernels::signs(Kernels::diagonalOf(B.local));
    return totalOverRanks(A.comm(), B.local.entries() - Vectors::dot(flags, flags));
  };
  return besideDiagonal(symmetricPart(stored)) >= minGrowth * besideDiagonal(stored);
}

/// Throws if D is not a gradient. Rows of more than two entries are legitimate at hanging nodes, so if there
/// are any, most rows must sum to zero or have at most one entry.
void checkGradient(const Matrix& D) {
  if (maxOverRanks(D.comm(), Kernels::longestRow(D.local)) <= 2) return;
  const int closed = Kernels::countBelow(Vectors::magnitudes(Kernels::rowSums(D.local)),
                                         Kernels::rowSums(absolute(D).local), storedRounding);
  const auto trivial = static_cast<int>(Kernels::indicesUpTo(Kernels::rowSums(patternOf(D).local), 1).size());
  if (totalOverRanks(D.comm(), D.local.rows - closed - trivial) <=
      maxWrongShare * static_cast<double>(globalSize(*D.rows)))
    return;
  fail({Code::Matrix, "D0"},
       "D0 does not take constants to zero, so it is no gradient. Give edges by nodes, with -1 and 1 in each "
       "row; this one may be the curl, or transposed.");
}

}  // namespace

void checkUsable(const CrsMatrix& matrix, const std::string& name, const Map& unknowns) {
  if (!matrix.isFillComplete())
    fail({Code::Usage, name}, name, " is not fill-complete. Call its fillComplete first.");
  if (matrix.getComm()->getSize() != unknowns.getComm()->getSize()) {
    fail({Code::Usage, name}, name, " lives on ", matrix.getComm()->getSize(), " ranks but ", term("A"),
         " on ", unknowns.getComm()->getSize(), ". Build both on the same communicator.");
  }
}

void checkFinite(const Matrix& matrix, const Map& rows, const std::string& name) {
  const int row = Kernels::firstRowNotFinite(matrix.local);
  Message message;
  if (row < matrix.local.rows) {
    message = refusal({Code::Value, name}, name, " holds a NaN or an infinity in ", rowName(rows, row),
                      ". Check its assembly.");
  }
  failTogether(matrix.comm(), message);
}

void checkNumbering(const Map& map, const Map& others, const char* part, const std::string& name,
                    const std::string& cells) {
  if (isCoveredBy(map, others)) return;
  const IndexRange given = indexRange(map);
  const IndexRange expected = indexRange(others);
  fail({Code::Numbering, name}, "The global indices of the ", part, " of ", name, " are not those of the ",
       cells, " in the other inputs (", given.least, " to ", given.greatest, " against ", expected.least,
       " to ", expected.greatest, "). Number the ", cells, " alike everywhere.");
}

Matrix checkedCopy(const Context& context, const CrsMatrixPtr& matrix, const std::string& name,
                   const Space& rows, const std::string& rowCells, const Space& columns,
                   const std::string& columnCells, double negligible) {
  checkNumbering(*matrix->getRangeMap(), *rows.user, "rows", name, rowCells);
  checkNumbering(*matrix->getDomainMap(), *columns.user, "columns", name, columnCells);
  const CrsMatrixPtr moved = withRowMap(matrix, rows.user);
  const Matrix view = viewOf(context, *moved, rows, columns);
  checkFinite(view, *rows.user, name);
  return view.with(Kernels::withoutZeros(view.local, negligible));
}

Matrix checkedSquare(const Context& context, const CrsMatrixPtr& matrix, const std::string& name,
                     const Space& space, const std::string& cells) {
  checkUsable(*matrix, name, *space.user);
  const long long rows = globalSize(*matrix->getRangeMap());
  const long long columns = globalSize(*matrix->getDomainMap());
  if (rows != globalSize(*space.user) || columns != rows) {
    fail({Code::Size, name}, name, " is ", rows, " by ", columns, " but there are ", globalSize(*space.user),
         " ", cells, ". Give it a row and a column for each.");
  }
  return checkedCopy(context, matrix, name, space, cells, space, cells);
}

SystemPtr squareSystem(const Context& context, const CrsMatrixPtr& A) {
  checkUsable(*A, "A", *A->getRowMap());
  const MapPtr unknowns = A->getRangeMap();
  if (globalSize(*unknowns) != globalSize(*A->getDomainMap())) {
    fail({Code::Size, "A"}, "A has ", globalSize(*unknowns), " rows and ", globalSize(*A->getDomainMap()),
         " columns. Give a square matrix.");
  }
  if (!unknowns->isSameAs(*A->getDomainMap())) {
    fail({Code::Numbering, "A"},
         "The domain and range maps of A differ. Pass the same map for both to its fillComplete.");
  }
  return std::make_shared<const System>(context, withRowMap(A, unknowns));
}

// A(i, j) and A(j, i) may have been rounded separately.
bool SurveyedMatrix::isSymmetric() const { return asymmetry <= storedRounding; }

Matrix SurveyedMatrix::decoupled() const {
  return A->matrix().with(Kernels::decoupled(A->matrix().local, isFixed));
}

SurveyedMatrix surveyed(const SystemPtr& A) {
  const Matrix matrix = A->matrix();
  const Halo& halo = *matrix.columns;
  const auto isFixed = halo.extended(Kernels::converted<double>("flags", penaltyRows(*A).fixed), 1);
  const auto surveyAt = [&](const Array<double>& diagonal) {
    return Kernels::survey(A->context(), matrix.local, halo.numbering(), halo.extended(diagonal, 1), isFixed);
  };
  const double probeSize = std::sqrt(std::max(1.0, static_cast<double>(globalSize(*matrix.rows))));
  const auto asymmetryIn = [&](const Survey& found) {
    return std::abs(totalOverRanks(matrix.comm(), found.asymmetry)) / probeSize;
  };
  const Survey survey = surveyAt(A->diagonal());
  SurveyedMatrix result{A, isFixed, asymmetryIn(survey), sumOverRanks(matrix.comm(), survey.couplings) > 0,
                        sumOverRanks(matrix.comm(), survey.zeros) > 0};
  if (!std::isfinite(result.asymmetry)) checkFinite(matrix, *A->unknowns(), "A");
  if (result.isSymmetric()) return result;
  // A row that holds only a tiny mass has the rounding of the stiffness that has cancelled in it.
  if (const auto raised = diagonalAboveRounding(*A, isFixed))
    result.asymmetry = asymmetryIn(surveyAt(*raised));
  return result;
}

CheckedMatrix checkedMatrix(const SurveyedMatrix& survey, bool mustBeSymmetric) {
  const System& A = *survey.A;
  if (mustBeSymmetric && !survey.isSymmetric()) throw Error(asymmetryMessage());
  CheckedMatrix checked{survey.A, {}, {}};
  checked.isAsGiven = !survey.hasZeros && !survey.isCoupled && survey.asymmetry <= assemblyRounding;
  // Both branches copy the pattern: `apart` shares it with the user's matrix, which may be freed first.
  if (!survey.isSymmetric()) {
    const Matrix apart = scaled(survey.decoupled(), 0.5);
    const Matrix transposed = transpose(apart);
    checked.system = std::make_shared<const System>(add(apart, transposed), A.unknowns());
    checked.skew = withoutZeros(add(apart, scaled(transposed, -1)));
  } else if (survey.isCoupled) {
    const Matrix apart = survey.decoupled();
    checked.system = std::make_shared<const System>(
        localised(A.context(), apart.rows, apart.rows, globalRows(apart)), A.unknowns());
  }
  if (survey.isCoupled)
    checked.notes.emplace_back(
        "Some constrained rows have a penalty, a negative diagonal or columns that are not cleared. CG must "
        "start from their values, as kform solve and setBoundaryValues make it.");
  if (checked.skew)
    checked.notes.emplace_back("A is not symmetric. The coarse spaces are those of its symmetric part.");
  checkDiagonal(*checked.system, !checked.skew);
  return checked;
}

void checkBothTriangles(const SurveyedMatrix& survey) {
  if (!survey.isSymmetric() && holdsOneTriangle(survey.decoupled()))
    fail({Code::Matrix, "A"}, "A is not symmetric: it holds only one triangle. Give both triangles.");
}

void checkNoSaddlePoint(const SurveyedMatrix& survey, bool hasFurtherUnknowns) {
  if (!survey.hasZeros && !hasFurtherUnknowns) return;
  const Matrix& A = survey.A->matrix();
  const int row = Kernels::firstMultiplier(A.local, A.columns->extended(survey.A->diagonal(), 1),
                                           survey.isFixed, hasFurtherUnknowns);
  Message message;
  if (row < A.local.rows) {
    message =
        refusal({Code::Matrix, "A"}, "A looks like a saddle point: ", rowName(*survey.A->unknowns(), row),
                " is coupled to others but has no positive diagonal entry, as the row of a Lagrange "
                "multiplier or of a mixed method. KForm preconditions the definite blocks of such a "
                "system, within Teko or PETSc's fieldsplit, and curl-curl needs no gauge. See "
                "\"Formulations\" in the manual (doc/formulations.md).");
  }
  failTogether(A.comm(), message);
}

Message asymmetryMessage() {
  return refusal({Code::Matrix, "A"},
                 "A is not symmetric, also apart from its constrained rows, so CG and MINRES cannot solve "
                 "it. Check its assembly or, if it is meant so, use GMRES, and set ",
                 quotedTerm("problem: symmetric"), " to false.");
}

bool hasManySoftModes(const System& A) {
  constexpr double largeNullSpaceShare = 1.0 / 30;  // A Hodge Laplacian stays below this.
  const Matrix& matrix = A.matrix();
  return totalOverRanks(matrix.comm(), Kernels::softModes(matrix.local)) >
         largeNullSpaceShare * static_cast<double>(globalSize(*matrix.rows));
}

void checkFit(const System& A, const Matrix& D, const std::string& name) {
  const Sparse& local = A.matrix().local;
  const StarVotes votes = Kernels::starVotes(
      local, D.local, Kernels::transpose(A.context(), D.local, D.columns->size()), A.constrained());
  const auto total = [&](double count) { return totalOverRanks(D.comm(), count); };
  const auto exceeds = [&](int part, int whole, double share, int minWhole) {
    return total(whole) >= minWhole && total(part) > share * total(whole);
  };
  // A sample below minMembers or minStars proves nothing.
  constexpr double maxUncoupledShare = 0.5;
  constexpr int minMembers = 50;
  constexpr int minStars = 8;
  const Message escape =
      worded(". If it is right as it is, set ", quotedTerm("check: derivatives"), " to false.");
  // A Hodge Laplacian's terms may cancel within a star, which then looks broken. So broken stars count only
  // if A has many soft modes.
  if (exceeds(votes.uncoupled, votes.members, maxUncoupledShare, minMembers) ||
      (exceeds(votes.broken, votes.judged, maxWrongShare, minStars) && hasManySoftModes(A))) {
    fail(
        {Code::Numbering, name}, name, " does not belong to ", term("A"),
        ": rows that share a column in it are not coupled in A. Number its rows as A's are, on the same mesh",
        escape);
  }
  if (exceeds(votes.misoriented, votes.stars, maxWrongShare, minStars)) {
    fail({Code::Numbering, name}, name, " does not belong to ", term("A"),
         ": its columns are near A's kernel only with other signs. Orient its rows as A's unknowns are",
         escape);
  }
}

void checkDerivatives(const System& A, const Cochains& cochains) {
  const auto k = static_cast<std::size_t>(cochains.degree);
  if (!cochains.isReversed && !cochains.derivatives.empty()) checkGradient(cochains.derivatives.front());
  checkComposition(cochains, k);
  if (k > 0)
    checkFit(A, cochains.derivatives[k - 1],
             text("D", cochains.isReversed ? cochains.derivatives.size() - k : k - 1));
}

}  // namespace KForm::Details
