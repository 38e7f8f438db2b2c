#include "aggregation/KForm_Fill.hpp"

#include <algorithm>
#include <cmath>

#include "aggregation/KForm_FillKernels.hpp"
#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_Vectors.hpp"

namespace KForm::Details {
namespace {

/// Most meshes have 3 to 8 entries in a row of the prolongator.
constexpr int wideRowOfP = 16;

/// For each owned column of A, the union of the sketches of the rows that have it, on all ranks.
Array<Sketch> unionsOfColumns(const Matrix& A, const Array<const Sketch>& ofRows) {
  const Halo& halo = *A.columns;
  const auto all = filled<Sketch>("sketches", halo.size(), 0);
  Kernels::addToColumns(A.local, ofRows, all);
  // Each ghost's sketch travels as the column of a row of one entry.
  const GlobalRows sent{halo.ghosts(), 1, Kernels::sequence(halo.ghosts() + 1),
                        slice(all, halo.owned(), halo.size()), filled("unused", halo.ghosts(), 0.0)};
  Kernels::addToColumns(Kernels::selection(halo.shared()), halo.rowsToOwners(sent).columns, all);
  return slice(all, 0, halo.owned());
}

double sumOnAllRanks(const Comm& comm, const Array<const double>& values) {
  return totalOverRanks(comm, Vectors::dot(values, filled("ones", values.size(), 1.0)));
}

}  // namespace

Array<double> galerkinRowLengths(const Matrix& P, const Matrix& A, double share) {
  share = std::min(share, 1.0);
  const auto ofRows = Kernels::unionsOfRows(P.local, Kernels::columnSketches(P.columns->numbering(), share));
  return Kernels::sizesOfSets(unionsOfColumns(P, unionsOfColumns(A, ofRows)), share);
}

bool wouldFill(const Matrix& P, const Matrix& T, const Matrix& A, double budget) {
  // Among meshes, stretched ones take the most: a growth of 7, and a work of about 40 budgets.
  constexpr int mostGrowth = 10;
  constexpr int mostWork = 100;
  // The last levels of a small mesh are full too, but their product takes no time.
  constexpr int negligibleWork = 1 << 23;
  const Comm& comm = A.comm();
  const auto aggregates = static_cast<double>(globalSize(*T.columns->map()));
  const double work = totalOverRanks(comm, Kernels::sumOfLengthProducts(A.context(), A.local, P.local));
  if (work > mostWork * budget) return true;
  const bool isWide = work > wideRowOfP * budget;
  if (!isWide && aggregates * aggregates <= budget) return false;
  // A part of the graph that makes more than `budget` entries has over sqrt(budget) aggregates.
  constexpr int samplesOfAll = 128;
  constexpr int samplesOfAPart = 8;
  const double share = samplesOfAll / aggregates + samplesOfAPart / std::sqrt(budget);
  const double entries = sumOnAllRanks(comm, galerkinRowLengths(P, A, share));
  if (!isWide && entries <= budget) return false;
  const double length = entries / aggregates;
  const double fineLength = totalOverRanks(comm, A.local.entries()) / totalOverRanks(comm, T.local.entries());
  return length > mostGrowth * fineLength || (3 * length > 2 * aggregates && work > negligibleWork);
}

Array<double> fillingRows(const Matrix& P, const Matrix& T, const Matrix& A) {
  constexpr int samples = 32;  // In a row that is as long as an average aggregate's rows together.
  const double length =
      totalOverRanks(A.comm(), A.local.entries()) / static_cast<double>(globalSize(*T.columns->map()));
  const auto excess = galerkinRowLengths(P, A, samples / length);
  Vectors::update(-1, Kernels::entriesOfAggregates(A.local, T.local, T.columns->owned()), 1, excess);
  auto flags = Kernels::rowsLongerThan(P.local, wideRowOfP);
  Kernels::flagRowsWithPositiveColumn(P.local, T.local, P.columns->extended(excess, 1), flags);
  return flags;
}

}  // namespace KForm::Details
