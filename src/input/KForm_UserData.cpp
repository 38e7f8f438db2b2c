#include "input/KForm_UserData.hpp"

#include <cmath>

#include "base/KForm_Text.hpp"
#include "cochain/KForm_EdgeVectors.hpp"
#include "cochain/KForm_Structure.hpp"
#include "input/KForm_Checks.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details {
namespace {

long long rowsOf(const CrsMatrix& matrix) { return globalSize(*matrix.getRangeMap()); }
long long columnsOf(const CrsMatrix& matrix) { return globalSize(*matrix.getDomainMap()); }

std::string shapeRule(std::size_t k) {
  return text("D", k, " must be ", cellName(k + 1), " by ", cellName(k));
}

Message highOrderRule() {
  return worded("needs ", term("Orders"), " or an ", term("Embedding"), ", or its own derivatives with an ",
                term("Interpolation"), ".");
}

void checkChain(const std::vector<CrsMatrixPtr>& D) {
  for (std::size_t k = 1; k < D.size(); ++k) {
    if (columnsOf(*D[k]) == rowsOf(*D[k - 1])) continue;
    const std::string upper = text("D", k);
    const std::string lower = text("D", k - 1);
    const Message fact = worded(term(upper), " has ", columnsOf(*D[k]), " columns but ", term(lower), " has ",
                                rowsOf(*D[k - 1]), " rows. ");
    if (rowsOf(*D[k]) == rowsOf(*D[k - 1]))
      fail({Code::Size, upper}, fact, shapeRule(k), "; this one looks transposed.");
    if (columnsOf(*D[k]) == columnsOf(*D[k - 1]))
      fail({Code::Size, lower}, fact, shapeRule(k - 1), "; this one looks transposed.");
    fail({Code::Size, upper}, fact, "Both count the ", cellName(k), ": take them from the same mesh.");
  }
}

/// Called when A has as many rows as D0 has columns, which normally means that A is nodal. Returns whether D0
/// is rather the transposed gradient of an edge system: the coordinates fit its rows or, without coordinates,
/// it is wider than tall.
bool isTransposedGradient(const UserData& data) {
  const CrsMatrix& D0 = *data.derivatives.front();
  if (data.degree || data.derivatives.size() > 1 || rowsOf(D0) == columnsOf(D0)) return false;
  if (data.coordinates.is_null()) return rowsOf(D0) < columnsOf(D0);
  return globalSize(*data.coordinates->getMap()) == rowsOf(D0);
}

int degreeOf(long long rows, const UserData& data) {
  const auto& D = data.derivatives;
  std::vector<long long> sizes = {D.empty() ? rows : columnsOf(*D.front())};
  for (const auto& derivative : D) sizes.push_back(rowsOf(*derivative));

  if (data.degree) {
    const auto k = static_cast<std::size_t>(*data.degree);
    if (k >= sizes.size())
      fail({Code::Missing, text("D", D.size())}, "The form degree is ", k, " but D", D.size(),
           " is missing. Give ", term("D0"), " to ", term(text("D", k - 1)), ".");
    if (sizes[k] == rows) return *data.degree;
    fail({Code::Size, k == 0 ? "D0" : text("D", k - 1)}, "The form degree is ", k, " but ", term("A"),
         " has ", rows, " rows and the derivatives count ", sizes[k], " ", cellName(k),
         ". Leave the degree out, or give the derivatives that belong to A; a system of high order ",
         highOrderRule());
  }
  std::vector<int> fits;
  for (std::size_t k = 0; k < sizes.size(); ++k) {
    if (sizes[k] == rows) fits.push_back(static_cast<int>(k));
  }
  if (fits.size() > 1) {
    fail({Code::Parameter, "form degree"}, term("A"), " has ", rows, " rows, and there are as many ",
         cellName(fits[0]), " as ", cellName(fits[1]), ". Set \"form degree\" to ", fits[0], " or ", fits[1],
         ".");
  }
  if (!fits.empty() && (D.empty() || fits[0] > 0 || !isTransposedGradient(data))) return fits[0];
  if (fits.empty() && rows > sizes[1] && rows - sizes[1] <= sizes[0]) {
    fail({Code::Size, "D0"}, term("A"), " has ", rows, " rows but D0 has ", sizes[1], ". The ",
         rows - sizes[1],
         " more could be the nodal potentials of the A-V formulation. Then give the block of the edges "
         "alone, with its part of the right side: its solution and V = 0 solve the whole system. Otherwise "
         "give the derivatives of A's mesh: D0 is "
         "edges by nodes, and a system on faces needs ",
         term("D1"), " as well.");
  }
  const std::size_t last = D.size() - 1;
  fail({Code::Size, text("D", last)}, "D", last, " has ", sizes.back(), " rows but ", term("A"), " has ",
       rows, ". ", shapeRule(last),
       fits.empty() ? worded(", from the mesh of A; a system on faces needs ", term("D1"), " as well as ",
                             term("D0"), ", and one of high order ", highOrderRule())
                    : "; this one looks transposed.");
}

/// The space of each degree. That of A's degree is distributed as A is, and the others as the derivatives
/// are.
std::vector<Space> spacesOf(const System& A, const std::vector<CrsMatrixPtr>& D, std::size_t degree) {
  std::vector<Space> spaces;
  for (std::size_t k = 0; k <= D.size(); ++k) {
    if (k == degree) {
      spaces.push_back(A.space());
    } else {
      spaces.emplace_back(k < degree ? D[k]->getDomainMap() : D[k - 1]->getRangeMap());
    }
  }
  return spaces;
}

/// max |(A - D^T M_{k+1} D - M_k) x| / max |A x| for a random x, both over the unconstrained rows.
double factorisationDefect(const System& A, const Matrix& D, const std::map<int, Matrix>& masses, int k) {
  const Matrix free = selection(A.context(), Kernels::indicesUpTo(A.constrained(), 0), A.matrix().rows);
  const auto x = transposeTimes(free, randomValues(*free.rows));
  const auto product = times(A.matrix(), x);
  const double scale = maxOverRanks(D.comm(), Kernels::largestMagnitude(times(free, product)));
  Vectors::update(-1, transposeTimes(D, times(masses.at(k + 1), times(D, x))), 1, product);
  if (masses.count(k) > 0) Vectors::update(-1, times(masses.at(k), x), 1, product);
  const double defect = maxOverRanks(D.comm(), Kernels::largestMagnitude(times(free, product)));
  return defect > 0 ? defect / scale : 0;
}

}  // namespace

Field checkedField(const MultiVector& vectors, const Space& space, const std::string& name,
                   const std::string& cells) {
  const long long rows = globalSize(*vectors.getMap());
  const long long count = globalSize(*space.user);
  if (rows < count || (rows > count && vectors.getMap()->isOneToOne())) {
    fail({Code::Size, name}, name, " has ", rows, " rows but there are ", count, " ", cells,
         ". Give one row for each.");
  }
  checkNumbering(*space.user, *vectors.getMap(), "rows", name, cells);
  Field field = fieldOn(vectors, space);
  if (!std::isfinite(maxOverRanks(*space.user->getComm(), Kernels::largestMagnitude(field.values)))) {
    fail({Code::Value, name}, name, " holds a NaN or an infinity. Check the code that computes it.");
  }
  return field;
}

Cochains cochainsOf(const System& A, const UserData& data) {
  const auto& D = data.derivatives;
  for (std::size_t k = 0; k < D.size(); ++k) checkUsable(*D[k], text("D", k), *A.unknowns());
  checkChain(D);

  Cochains cochains;
  cochains.degree = degreeOf(globalSize(*A.unknowns()), data);
  const auto spaces = spacesOf(A, D, cochains.degree);
  for (std::size_t k = 0; k < D.size(); ++k) {
    cochains.derivatives.push_back(checkedCopy(A.context(), D[k], text("D", k), spaces[k + 1],
                                               cellName(k + 1), spaces[k], cellName(k), importedRounding));
  }
  if (!data.coordinates.is_null()) {
    if (data.coordinates->getNumVectors() > 3) {
      fail({Code::Size, "Coordinates"}, "Coordinates has ", data.coordinates->getNumVectors(),
           " columns. Give one for each axis, up to three.");
    }
    if (D.empty() && globalSize(*data.coordinates->getMap()) < globalSize(*A.unknowns())) {
      fail({Code::Missing, "D0"}, term("Coordinates"), " has ", globalSize(*data.coordinates->getMap()),
           " rows but ", term("A"), " has ", globalSize(*A.unknowns()),
           ". If A is a system on edges or faces, give the discrete gradient D0 as well.");
    }
    cochains.coordinates = checkedField(*data.coordinates, spaces.front(), "Coordinates", "nodes");
  }
  if (!data.nullspace.is_null()) {
    cochains.nullspace = checkedField(*data.nullspace, A.space(), "Nullspace", cellName(cochains.degree));
  }
  if (data.isReversed ? *data.isReversed : needsReversal(A, cochains)) cochains = reversed(cochains);
  if (data.checksDerivatives) checkDerivatives(A, cochains);
  // The search for thin cells needs coordinates, so recover them from the edge vectors.
  if (cochains.degree == 1 && !cochains.isReversed && cochains.nullspace && !cochains.coordinates)
    cochains.coordinates = coordinatesOfEdgeVectors(cochains.derivatives.front(), *cochains.nullspace);
  return cochains;
}

std::map<int, Matrix> massesOf(const System& A, const UserData& data, const Cochains& cochains) {
  const int k = cochains.degree;
  if (cochains.isReversed || data.masses.count(k + 1) == 0 || k == static_cast<int>(data.derivatives.size()))
    return {};
  checkComposition(cochains, k + 1);
  const auto spaces = spacesOf(A, data.derivatives, k);
  std::map<int, Matrix> masses;
  for (const auto& [degree, M] : data.masses) {
    if (degree != k && degree != k + 1) continue;
    masses[degree] = checkedSquare(A.context(), M, text("M", degree), spaces[degree], cellName(degree));
  }
  if (const double defect = factorisationDefect(A, cochains.derivatives[k], masses, k);
      !(defect <= importedRounding)) {
    fail({Code::Matrix, text("M", k + 1)}, term("A"), " differs from ", term(text("D", k)), "^T M", k + 1,
         " D", k, masses.count(k) > 0 ? text(" + M", k) : "", " by ", defect,
         " of its size. Put the coefficients into M", k + 1, " and M", k, ", or leave both out.");
  }
  return masses;
}

std::string cellName(std::size_t k) {
  const std::vector<std::string> names = {"nodes", "edges", "faces"};
  return k < names.size() ? names[k] : text(k, "-cells");
}

}  // namespace KForm::Details
