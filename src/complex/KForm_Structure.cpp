#include "complex/KForm_Structure.hpp"

#include <algorithm>

#include "base/KForm_Text.hpp"
#include "complex/KForm_Checks.hpp"
#include "complex/KForm_Potentials.hpp"
#include "kernels/KForm_Apply.hpp"
#include "kernels/KForm_Diagonals.hpp"
#include "kernels/KForm_Entries.hpp"
#include "kernels/KForm_Orders.hpp"

namespace KForm::Details {
namespace {

/// x^T A x / x^T diag(A) x over the rows that are not constrained, or what rounding may leave of it.
double energyOf(const System& A, const Array<double>& x) {
  const auto flags = Kernels::converted<double>("flags", A.constrained());
  const Sparse asRows{
      static_cast<int>(x.size()), 1, Kernels::sequence(static_cast<int>(x.size()) + 1), {}, {}};
  Kernels::update(-1, filled("ones", x.size(), 1.0), 1, flags);
  Kernels::updateRows(asRows, flags, x, 0, x);
  const Comm& comm = A.matrix().comm();
  const double scale = totalOverRanks(comm, Kernels::weightedNorm(asRows, A.diagonal(), x));
  return scale > 0 ? std::max(1e-10, totalOverRanks(comm, Kernels::dot(x, times(A.matrix(), x))) / scale) : 0;
}

/// Rows of more than two entries belong to hanging nodes, or to a matrix that is no gradient.
void checkGradient(const Matrix& D) {
  if (maxOverRanks(D.comm(), Kernels::longestRow(D.local)) <= 2) return;
  const int closed = Kernels::countBelow(Kernels::magnitudes(Kernels::rowSums(D.local)),
                                         Kernels::rowSums(absolute(D).local), 1e-6);
  const auto trivial = static_cast<int>(Kernels::indicesUpTo(Kernels::rowSums(patternOf(D).local), 1).size());
  if (4 * sumOverRanks(D.comm(), D.local.rows - closed - trivial) <= globalSize(*D.rows)) return;
  fail(
      "D0 does not take constants to zero, so it is no gradient. Give edges by nodes, with -1 and 1 in each "
      "row; this one may be the curl, or transposed.");
}

Matrix sharedCells(const System& A, const Complex& complex) {
  const auto& D = complex.derivatives;
  if (D.empty()) return absolute(A.matrix());
  const Matrix nodes = nodesOfCells(complex, static_cast<int>(D.size()));
  // Where the cells above A's unknowns are not given, A's own pattern tells which unknowns share one.
  if (complex.degree == static_cast<int>(D.size()) && !reachesTopCells(complex)) {
    return galerkinProduct(nodes, absolute(A.matrix()));
  }
  return D.size() == 1 ? gram(nodes) : add(gram(absolute(D.front())), gram(nodes));
}

}  // namespace

void checkComposition(const Complex& complex, std::size_t count) {
  const auto& D = complex.derivatives;
  for (std::size_t k = 1; k < count; ++k) {
    const auto exact = times(D[k - 1], randomForm(*D[k - 1].columns->map()));
    const auto defects = times(D[k], exact);
    const auto scales = allocate<double>("scales", defects.size());
    Kernels::absoluteProduct(D[k].local, D[k].columns->extended(exact, 1), scales);
    const Comm& comm = D[k].comm();
    if (maxOverRanks(comm, Kernels::largestMagnitude(defects)) <=
        1e-5 * maxOverRanks(comm, Kernels::largestMagnitude(scales)))
      continue;
    const std::size_t upper = complex.isReversed ? D.size() - k : k;
    fail("D", upper, " times D", upper - 1,
         " is not zero, so the derivatives do not form a complex. Give both the same numbering, "
         "orientation and scaling of the cells that they share.");
  }
}

bool reachesTopCells(const Complex& complex) {
  if (complex.derivatives.empty()) return false;
  const Matrix& D = complex.derivatives.back();
  const auto cofaces = weightedSquares(patternOf(D), filled("ones", D.local.rows, 1.0), 1);
  return maxOverRanks(D.comm(), Kernels::largestMagnitude(cofaces)) <= 2;
}

bool belongsToReversedComplex(const System& A, const Complex& complex) {
  const auto& D = complex.derivatives;
  const auto k = static_cast<std::size_t>(complex.degree);
  if (k == 0 || (k == D.size() && !reachesTopCells(complex))) return false;
  if (k == D.size()) return true;
  const Matrix free = freePotentials(D[k - 1], A.constrained());
  const double ofPotentials = energyOf(A, times(free, randomForm(*free.columns->map())));
  // Each of the two is about 1 for the operator that sees it, and far smaller for the one that does not.
  return energyOf(A, transposeTimes(D[k], randomForm(*D[k].rows))) < ofPotentials / 10;
}

Complex reversed(const Complex& complex) {
  Complex dual{static_cast<int>(complex.derivatives.size()) - complex.degree,
               {},
               complex.coordinates,
               complex.nullspace,
               !complex.isReversed};
  for (const Matrix& D : complex.derivatives) {
    dual.derivatives.insert(dual.derivatives.begin(), transpose(D));
    if (!dual.coordinates) continue;
    const int width = dual.coordinates->width;
    dual.coordinates =
        Kernels::centres(D.local, {width, D.columns->extended(dual.coordinates->values, width)});
  }
  return dual;
}

bool hasSoftPotentials(const System& A, const Complex& complex) {
  if (complex.degree == 0) return false;
  const Matrix free = freePotentials(complex.derivatives[complex.degree - 1], A.constrained());
  const auto energies = Kernels::diagonalOf(galerkinProduct(free, A.matrix()).local);
  return sumOverRanks(free.comm(),
                      Kernels::countBelow(energies, weightedSquares(free, A.diagonal(), 1), 0.1)) > 0;
}

Matrix nodesOfCells(const Complex& complex, int degree) {
  Matrix nodes = absolute(complex.derivatives.front());
  for (int k = 1; k < degree; ++k) nodes = multiply(absolute(complex.derivatives[k]), nodes);
  return nodes;
}

Array<double> constrainedNodes(const System& A, const Complex& complex) {
  auto flags = Kernels::converted<double>("flags", A.constrained());
  for (int k = complex.degree - 1; k >= 0; --k) flags = weightedSquares(complex.derivatives[k], flags, 1);
  return flags;
}

Matrix nodalLaplacian(const System& A, const Complex& complex) {
  const Matrix& source = complex.degree == 0 ? A.matrix() : complex.derivatives.front();
  const auto flags = source.columns->extended(constrainedNodes(A, complex), 1);
  if (complex.degree == 0) return withoutZeros(source.with(Kernels::masked(source.local, flags, flags)));
  return gram(withoutZeros(source.with(Kernels::masked(Kernels::signs(source.local), {}, flags))));
}

Matrix nodeGraph(const System& A, const Complex& complex) {
  const Matrix graph = sharedCells(A, complex);
  const auto flags = graph.columns->extended(constrainedNodes(A, complex), 1);
  return graph.with(complex.degree == 0 ? Kernels::masked(graph.local, flags, flags)
                                        : Kernels::separated(graph.local, flags));
}

void checkDerivatives(const System& A, const Complex& complex) {
  const auto k = static_cast<std::size_t>(complex.degree);
  if (!complex.isReversed && !complex.derivatives.empty()) checkGradient(complex.derivatives.front());
  checkComposition(complex, k);
  if (k > 0)
    checkFit(A, complex.derivatives[k - 1],
             text("D", complex.isReversed ? complex.derivatives.size() - k : k - 1));
}

}  // namespace KForm::Details
