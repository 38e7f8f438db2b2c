#include "cochain/holes/KForm_Cuts.hpp"

#include "cochain/holes/KForm_CellKernels.hpp"
#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details {
namespace {

Matrix withRowsScaled(const Matrix& A, const Array<const double>& weights, double factor) {
  return A.with(Kernels::scaledAndShifted(A.local, weights, factor, 0));
}

}  // namespace

/// The polynomials are Chebyshev's of the fourth kind, which leave the least energy of a rough start,
/// whichever step is the last. The steps end once their products have taken `budget`
/// multiplications for each of A's entries, so a few long cuts get many steps, and many short ones get few.
Matrix spreadCuts(const System& A, const Matrix& potentials, const System& energies, const Matrix& cuts) {
  constexpr int maxSteps = 12;
  constexpr int budget = 20;
  // At each potential, a step moves only the cuts whose change is at least this share of the largest. So the
  // fringes of many cuts do not pile up there.
  constexpr double leastShare = 0.3;
  const Matrix& L = energies.matrix();
  const auto entries = [](const Matrix& B) { return totalOverRanks(B.comm(), B.local.entries()); };
  const auto weights = Kernels::reciprocals(Kernels::rowSums(absolute(L).local));
  Matrix residual = multiply(transpose(potentials), multiply(A.matrix(), cuts));
  Matrix step = withoutZeros(withRowsScaled(residual, weights, 4.0 / 3));
  Matrix Y = step;
  double work = 0;
  for (int i = 2; i <= maxSteps; ++i) {
    work += entries(step) * entries(L) / static_cast<double>(globalSize(*L.rows));
    if (work > budget * entries(A.matrix())) break;
    residual = add(residual, multiply(L, scaled(step, -1)));
    step = withoutZeros(add(scaled(step, (2.0 * i - 3) / (2 * i + 1)),
                            withRowsScaled(residual, weights, (8.0 * i - 4) / (2 * i + 1))),
                        leastShare);
    Y = add(Y, step);
  }
  return withoutZeros(add(cuts, multiply(scaled(potentials, -1), Y)));
}

std::optional<ClosedForms> cutsOf(const System& A, const Cochains& cochains, const Matrix& potentials,
                                  const Array<double>& anchors) {
  const Matrix& matrix = A.matrix();
  const Halo& halo = *matrix.columns;
  const Matrix& onto = cochains.derivatives[cochains.degree - 1];
  WeightedRows next;
  if (cochains.degree == 1) {
    if (maxOverRanks(onto.comm(), Kernels::longestRow(potentials.local)) > 2) return std::nullopt;
    const auto ends = Kernels::endsOfEdges(potentials.local, potentials.columns->numbering());
    next = Kernels::facesOfEdges(matrix.local, halo.numbering(), halo.extended(ends, 3), A.constrained());
  } else {
    const auto isFixed = Kernels::signs(weightedSquares(onto, A.constrained(), 1));
    const Matrix rows = withGhostRows(onto, halo);
    next = Kernels::cellsOfFaces(matrix.local, halo.numbering(), globalRows(withGhostRows(matrix, halo)),
                                 rows.local, rows.columns->extended(isFixed, 1), A.constrained());
  }
  const Matrix free = selection(A.context(), Kernels::indicesUpTo(A.constrained(), 0), matrix.rows);
  const Matrix injection = transpose(free);
  const Matrix D{contiguousMap(next.rows.rows, matrix.rows->getComm()), matrix.columns, next.rows};
  const auto exact = times(potentials, randomValues(*potentials.columns->map()));
  const auto scales = times(absolute(D), Vectors::magnitudes(exact));
  if (sumOverRanks(D.comm(), Kernels::countBelow(scales, Vectors::magnitudes(times(D, exact)),
                                                 1 / importedRounding)) > 0)
    return std::nullopt;
  ClosedForms cuts = closedForms(multiply(free, potentials), multiply(D, injection), next.weights, anchors);
  cuts.forms = multiply(injection, cuts.forms);
  return cuts;
}

}  // namespace KForm::Details
