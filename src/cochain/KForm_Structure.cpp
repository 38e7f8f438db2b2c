#include "cochain/KForm_Structure.hpp"

#include <algorithm>

#include "base/KForm_Text.hpp"
#include "cochain/KForm_FormKernels.hpp"
#include "cochain/KForm_Potentials.hpp"
#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_CoarseSystem.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details {
namespace {

/// max(importedRounding, x^T A x / x^T diag(A) x) over the unconstrained rows, or 0 if the denominator is 0.
/// Overwrites x.
double energyOf(const System& A, const Array<double>& x) {
  const auto flags = Kernels::converted<double>("flags", A.constrained());
  const Sparse asRows{
      static_cast<int>(x.size()), 1, Kernels::sequence(static_cast<int>(x.size()) + 1), {}, {}};
  Vectors::update(-1, filled("ones", x.size(), 1.0), 1, flags);
  Kernels::updateRows(asRows, flags, x, 0, x);
  const Comm& comm = A.matrix().comm();
  const double scale = totalOverRanks(comm, Kernels::weightedSumOfSquares(asRows, A.diagonal(), x));
  return scale > 0
             ? std::max(importedRounding, totalOverRanks(comm, Vectors::dot(x, times(A.matrix(), x))) / scale)
             : 0;
}

}  // namespace

void checkComposition(const Cochains& cochains, std::size_t count) {
  const auto& D = cochains.derivatives;
  for (std::size_t k = 1; k < count; ++k) {
    const auto exact = times(D[k - 1], randomValues(*D[k - 1].columns->map()));
    const auto defects = times(D[k], exact);
    const auto scales = allocate<double>("scales", defects.size());
    Kernels::absoluteProduct(D[k].local, D[k].columns->extended(exact, 1), scales);
    const Comm& comm = D[k].comm();
    if (maxOverRanks(comm, Kernels::largestMagnitude(defects)) <=
        roundingMargin * storedRounding * maxOverRanks(comm, Kernels::largestMagnitude(scales)))
      continue;
    const std::size_t upper = cochains.isReversed ? D.size() - k : k;
    fail({Code::Numbering, text("D", upper)}, "D", upper, " times ", term(text("D", upper - 1)),
         " is not zero, so the derivatives do not form a complex. Give both the same numbering, "
         "orientation and scaling of the cells that they share.");
  }
}

bool reachesTopCells(const Cochains& cochains) {
  if (cochains.derivatives.empty()) return false;
  const Matrix& D = cochains.derivatives.back();
  if (sumOverRanks(D.comm(), D.local.entries()) > 2 * globalSize(*D.columns->map())) return false;
  const auto cofaces = weightedSquares(patternOf(D), filled("ones", D.local.rows, 1.0), 1);
  return maxOverRanks(D.comm(), Kernels::largestMagnitude(cofaces)) <= 2;
}

bool needsReversal(const System& A, const Cochains& cochains) {
  const auto& D = cochains.derivatives;
  const auto k = static_cast<std::size_t>(cochains.degree);
  if (k == 0 || (k == D.size() && !reachesTopCells(cochains))) return false;
  if (k == D.size()) return true;
  const Matrix free = freePotentials(D[k - 1], A.constrained());
  const double ofPotentials = energyOf(A, times(free, randomValues(*free.columns->map())));
  // For A = D_k^T D_k, the energy is about 1 on the range of D_k^T and far smaller on the potentials. It is
  // the other way round for A = D_{k-1} D_{k-1}^T.
  return energyOf(A, transposeTimes(D[k], randomValues(*D[k].rows))) < softEnergy * ofPotentials;
}

Cochains reversed(const Cochains& cochains) {
  Cochains dual{static_cast<int>(cochains.derivatives.size()) - cochains.degree,
                {},
                cochains.coordinates,
                cochains.nullspace,
                !cochains.isReversed};
  for (const Matrix& D : cochains.derivatives) {
    dual.derivatives.insert(dual.derivatives.begin(), transpose(D));
    if (!dual.coordinates) continue;
    const int width = dual.coordinates->width;
    dual.coordinates =
        Kernels::centres(D.local, {width, D.columns->extended(dual.coordinates->values, width)});
  }
  return dual;
}

bool hasSoftPotentials(const System& A, const Cochains& cochains) {
  if (cochains.degree == 0) return false;
  const Matrix free = freePotentials(cochains.derivatives[cochains.degree - 1], A.constrained());
  return hasSoftUnknowns(*coarseSystem(A, free, 0));
}

bool hasSoftUnknowns(const System& potentials) {
  return sumOverRanks(
             potentials.matrix().comm(),
             Kernels::countBelow(potentials.diagonal(), potentials.energies().reference, softEnergy)) > 0;
}

double diagonalSpread(const System& A) {
  const auto free = Vectors::products(A.diagonal(), Kernels::flagsOfValue(A.constrained(), 0));
  const Comm& comm = A.matrix().comm();
  return maxOverRanks(comm, Kernels::largestMagnitude(free)) *
         maxOverRanks(comm, Kernels::largestMagnitude(Kernels::reciprocals(free)));
}

bool liesInNullSpace(const System& A, const Matrix& D) {
  const Matrix& matrix = A.matrix();
  const auto form = times(D, Kernels::signs(randomValues(*D.columns->map())));
  const auto defects = Vectors::magnitudes(times(matrix, form));
  const auto scales = allocate<double>("scales", form.size());
  Kernels::absoluteProduct(matrix.local, matrix.columns->extended(form, 1), scales);
  return sumOverRanks(D.comm(), Kernels::countBelow(scales, defects, 1 / assemblyRounding)) == 0;
}

Matrix nodesOfCells(const Cochains& cochains, int degree) {
  Matrix nodes = absolute(cochains.derivatives.front());
  for (int k = 1; k < degree; ++k) nodes = multiply(absolute(cochains.derivatives[k]), nodes);
  return nodes;
}

Array<double> constrainedNodes(const System& A, const Cochains& cochains) {
  auto flags = Kernels::converted<double>("flags", A.constrained());
  for (int k = cochains.degree - 1; k >= 0; --k) flags = weightedSquares(cochains.derivatives[k], flags, 1);
  return flags;
}

Matrix nodalLaplacian(const System& A, const Cochains& cochains) {
  const Matrix& source = cochains.degree == 0 ? A.matrix() : cochains.derivatives.front();
  const auto flags = source.columns->extended(constrainedNodes(A, cochains), 1);
  if (cochains.degree == 0) return withoutZeros(source.with(Kernels::masked(source.local, flags, flags)));
  return gram(withoutZeros(source.with(Kernels::masked(Kernels::signs(source.local), {}, flags))));
}

}  // namespace KForm::Details
