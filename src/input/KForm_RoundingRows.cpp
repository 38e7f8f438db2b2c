#include "input/KForm_RoundingRows.hpp"

#include "input/KForm_Penalties.hpp"
#include "input/KForm_RoundingRowKernels.hpp"
#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details {
namespace {

/// Whether the size of some free row is at most `share` times that of another.
bool hasSmallRows(const Comm& comm, const Array<const double>& sizes, const Array<const double>& isFixed,
                  double share) {
  const SizeRange range = Kernels::rangeOfFreeRows(sizes, isFixed);
  const double least = -maxOverRanks(comm, -range.least);
  return least <= share * maxOverRanks(comm, range.greatest);
}

/// Flags for the rounding rows of K + iB, if it has any. A real matrix has no B.
std::optional<Array<double>> roundingRowsOf(const Matrix& K, const std::optional<Matrix>& B,
                                            const Array<const double>& isFixed, const MapPtr& unknowns,
                                            const RowWeights& weights) {
  const auto real = Kernels::diagonalOf(K.local);
  const auto imaginary = B ? Kernels::diagonalOf(B->local) : filled("zeros", real.size(), 0.0);
  const auto sizes = Vectors::magnitudes(real);
  Vectors::update(1, Vectors::magnitudes(imaginary), 1, sizes);
  if (!hasSmallRows(K.comm(), sizes, isFixed, computedRounding)) return std::nullopt;
  const Matrix S = B ? add(absolute(K), absolute(*B)) : K;
  const Halo& halo = *S.columns;
  const auto allSizes = halo.extended(sizes, 1);
  const auto allFixed = halo.extended(Kernels::converted<double>("flags", isFixed), 1);
  const auto isFaint = filled("faint rows", sizes.size(), 0.0);
  const auto totalWeights = filled("weights", sizes.size(), 0.0);
  for (const auto& ofMap : weights ? weights({unknowns, K.rows}) : std::vector<Array<double>>()) {
    Kernels::flagFaintRows(S.local, allSizes, halo.extended(ofMap, 1), allFixed, isFaint);
    Vectors::update(1, ofMap, 1, totalWeights);
  }
  const SmallRows small = Kernels::smallRows(S.local, transpose(S).local, halo.extended(real, 1),
                                             halo.extended(imaginary, 1), allFixed, isFaint);
  const double observed = maxOverRanks(K.comm(), Kernels::largestMagnitude(small.rounding));
  if (observed == 0) return std::nullopt;
  return Kernels::roundingRows(S.local, allSizes, halo.extended(small.flags, 1), small.rounding, totalWeights,
                               roundingMargin * observed);
}

}  // namespace

RowWeights rowWeightsOf(const Context& context, const UserData& data) {
  return [context, &data](const Space& unknowns) {
    std::vector<CrsMatrixPtr> maps = data.derivatives;
    maps.insert(maps.end(), {data.highOrderGradient, data.interpolation, data.faceInterpolation});
    std::vector<Array<double>> weights;
    // A matrix that does not fit is left to the checks of the cochains.
    for (const CrsMatrixPtr& map : maps) {
      if (map.is_null() || !map->isFillComplete() ||
          map->getComm()->getSize() != unknowns.user->getComm()->getSize() ||
          globalSize(*map->getRangeMap()) != globalSize(*unknowns.user) ||
          !isCoveredBy(*map->getRangeMap(), *unknowns.user))
        continue;
      const CrsMatrixPtr moved = withRowMap(map, unknowns.user);
      const Matrix rows = viewOf(context, *moved, unknowns, Space(map->getDomainMap()));
      weights.push_back(Kernels::rowSums(absolute(rows).local));
    }
    return weights;
  };
}

SystemPtr withoutRoundingRows(const SystemPtr& A, const PairedMatrix* parts, const RowWeights& weights) {
  const Matrix& whole = A->matrix();
  if (!hasSmallRows(whole.comm(), A->diagonal(), A->constrained(), computedRounding)) return A;
  const auto found =
      parts != nullptr
          ? roundingRowsOf(parts->real(), parts->imaginary(), parts->fixedRows(), parts->cells(), weights)
          : roundingRowsOf(whole, std::nullopt, penaltyRows(*A).fixed, A->unknowns(), weights);
  if (!found) return A;
  const auto flags = whole.columns->extended(Kernels::repeatedFlags(*found, parts != nullptr ? 2 : 1), 1);
  // The zeros stay stored, since at a high order the cells are found from the pattern. The pattern is copied,
  // since the user's matrix may be freed first.
  const Matrix emptied = localised(A->context(), whole.rows, whole.rows,
                                   globalRows(whole.with(Kernels::masked(whole.local, flags, flags))));
  return std::make_shared<System>(A->context(),
                                  shareWithTpetra(emptied, A->unknowns(), A->unknowns(), true).first);
}

std::optional<Array<double>> diagonalAboveRounding(const System& A, const Array<const double>& isFixed) {
  const Matrix& matrix = A.matrix();
  const double share = computedRounding / storedRounding;
  if (!hasSmallRows(matrix.comm(), A.diagonal(), isFixed, share)) return std::nullopt;
  return Kernels::raisedDiagonal(matrix.local, matrix.columns->extended(A.diagonal(), 1), isFixed, share);
}

}  // namespace KForm::Details
