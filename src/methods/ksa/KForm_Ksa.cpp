#include "methods/ksa/KForm_Ksa.hpp"

#include "base/KForm_Text.hpp"
#include "linalg/KForm_EnergyMinimisation.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Graphs.hpp"
#include "methods/ksa/KForm_CandidateKernels.hpp"

namespace KForm::Details {
namespace {

/// T with zeros on the rest of the pattern of A^degree T.
Matrix widened(const System& A, Matrix T, int degree) {
  const Matrix identity =
      A.matrix().with(Kernels::scaledAndShifted(withoutDenseRows(A.matrix()).local, A.diagonal(), 0, 1));
  for (int power = 0; power < degree; ++power) T = multiply(identity, T);
  return alignedWithGhostRows(T, *A.matrix().columns);
}

}  // namespace

Candidates finestCandidates(const System& A, Field values) {
  return {std::move(values), A.matrix().rows, Kernels::sequence(A.matrix().local.rows)};
}

KsaLevel ksaLevel(const System& A, const Candidates& candidates, const Aggregates& aggregates, int degree,
                  int iterations) {
  const MapPtr& rows = A.matrix().rows;
  const Fit fit = Kernels::fitCandidates(Kernels::aggregatesOfUnknowns(aggregates, candidates.nodeOfUnknown),
                                         candidates.values);
  Matrix P = blockDiagonal(
      rows, contiguousMap(static_cast<int>(fit.aggregateOfColumn.size()), rows->getComm()), fit.T);
  if (degree > 0 && iterations > 0) {
    P = widened(A, P, degree);
    const Field coarse{fit.coarse.width, P.columns->extended(fit.coarse.values, fit.coarse.width)};
    minimiseEnergy(
        A, P, [&](const Array<double>& change) { Kernels::keepCandidates(P.local, coarse, change); },
        iterations);
  }
  return {std::make_shared<Transfer>(A, P, LaneRoles{}),
          {fit.coarse, contiguousMap(aggregates.count, rows->getComm()), fit.aggregateOfColumn}};
}

Field basisOf(const System& A, const Cochains& cochains) {
  if (cochains.nullspace && cochains.nullspace->width > maxCandidates) {
    fail("Nullspace has ", cochains.nullspace->width, " columns. Give at most ", maxCandidates, ".");
  }
  if (cochains.nullspace) return normalised(*cochains.nullspace, A.matrix().comm());
  if (cochains.degree == 0) return {1, filled("constant", A.diagonal().size(), 1.0)};
  if (!hasFormBasis(cochains, cochains.degree)) {
    fail("kSA needs a basis of ", cochains.degree, "-forms. Give Coordinates with ", cochains.degree,
         " or more axes, or a Nullspace; or choose csa or adaptive-ksa, which need neither.");
  }
  return formBases(cochains, cochains.degree).back();
}

}  // namespace KForm::Details
