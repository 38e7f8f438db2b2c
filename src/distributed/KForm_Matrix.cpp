#include "distributed/KForm_Matrix.hpp"

#include "kernels/KForm_Diagonals.hpp"
#include "kernels/KForm_Products.hpp"

namespace KForm::Details {
namespace {

bool isSerial(const Matrix& A) { return A.comm().getSize() == 1; }

GlobalRows rowRange(const Matrix& A, int begin, int end) {
  return Kernels::globalRows(A.local, slice(Kernels::sequence(end), begin, end), A.columns->numbering());
}

/// Adds the rows that `partial` has for the halo's ghosts to their owners' rows.
Matrix sumGhostRows(const Matrix& partial, const Halo& halo) {
  if (isSerial(partial)) return partial;
  const GlobalRows received = halo.rowsToOwners(rowRange(partial, halo.owned(), halo.size()));
  const Matrix terms = localised(partial.rows, partial.columns->map(),
                                 Kernels::stack(rowRange(partial, 0, halo.owned()), received));
  const auto targets = concatenate<int>(Kernels::sequence(halo.owned()), halo.shared());
  const Sparse sum = Kernels::transpose(Kernels::selection(targets), halo.owned());
  return terms.with(Kernels::multiply(sum, terms.local, terms.columns->size()));
}

}  // namespace

Matrix blockDiagonal(const MapPtr& rows, const MapPtr& columns, const Sparse& local) {
  return {rows, std::make_shared<Halo>(columns, Array<const GlobalIndex>()), local};
}

Matrix localised(const MapPtr& rows, const MapPtr& columns, const GlobalRows& entries) {
  const auto halo = std::make_shared<Halo>(columns, entries.columns);
  const auto indices = Kernels::localIndices(entries.columns, halo->numbering());
  return {rows, halo, {entries.rows, entries.lanes, entries.offsets, indices, entries.values}};
}

Matrix withGhostRows(const Matrix& B, const Halo& halo) {
  if (isSerial(B)) return B;
  const GlobalRows ghostRows =
      halo.rowsToGhosts(Kernels::globalRows(B.local, halo.shared(), B.columns->numbering()));
  return localised(B.rows, B.columns->map(), Kernels::stack(rowRange(B, 0, B.local.rows), ghostRows));
}

Matrix multiply(const Matrix& A, const Matrix& B) {
  const Matrix right = withGhostRows(B, *A.columns);
  return {A.rows, right.columns, Kernels::multiply(A.local, right.local, right.columns->size())};
}

Matrix transpose(const Matrix& A) {
  const Sparse local = Kernels::transpose(A.local, A.columns->size());
  return sumGhostRows(blockDiagonal(A.columns->map(), A.rows, local), *A.columns);
}

Matrix galerkinProduct(const Matrix& P, const Matrix& A) {
  const Matrix right = withGhostRows(P, *A.columns);
  const Sparse left = Kernels::transpose(P.local, P.columns->size());
  const Sparse product = Kernels::multiply(left, A.local, right.local, right.columns->size());
  return sumGhostRows({P.columns->map(), right.columns, product}, *P.columns);
}

Array<double> weightedSquares(const Matrix& P, const Array<const double>& weights, int weightLanes) {
  return P.columns->summed(Kernels::weightedSquares(P.local, P.columns->size(), weights, weightLanes),
                           P.lanes());
}

}  // namespace KForm::Details
