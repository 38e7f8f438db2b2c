#include "linalg/KForm_Matrix.hpp"

#include "base/KForm_Compatibility.hpp"
#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_ProductKernels.hpp"
#include "linalg/KForm_Vectors.hpp"

namespace KForm::Details {
namespace {

bool isSerial(const Matrix& A) { return A.comm().getSize() == 1; }

GlobalRows rowRange(const Matrix& A, int begin, int end) {
  return Kernels::globalRows(A.local, slice(Kernels::sequence(end), begin, end), A.columns->numbering());
}

Sparse localRows(const GlobalRows& rows, const Halo& halo) {
  return {rows.rows, rows.lanes, rows.offsets, Kernels::localIndices(rows.columns, halo.numbering()),
          rows.values};
}

/// A's local rows, with the columns renumbered for another halo. That halo must have every ghost that A uses.
Sparse renumberedFor(const Matrix& A, const Halo& halo) {
  const Numbering& before = A.columns->numbering();
  const auto table = concatenate<int>(Kernels::sequence(before.owned),
                                      Kernels::localIndices(before.ghosts, halo.numbering()));
  Sparse result = A.local;
  result.columns = Kernels::renumbered(A.local.columns, table);
  return result;
}

/// A on a new halo, whose ghosts are those that A uses and the non-owned ones among `indices`.
Matrix withRoomFor(const Matrix& A, const Array<const GlobalIndex>& indices) {
  if (isSerial(A)) return A;
  const auto halo = std::make_shared<Halo>(
      A.context(), A.columns->map(),
      concatenate<GlobalIndex>(Kernels::usedGhosts(A.local.columns, A.columns->numbering()), indices));
  return {A.rows, halo, renumberedFor(A, *halo)};
}

/// Adds the rows that `partial` has for the halo's ghosts to their owners' rows. The other rows are only
/// copied.
Matrix sumGhostRows(const Matrix& partial, const Halo& halo) {
  if (isSerial(partial)) return partial;
  const GlobalRows received = halo.rowsToOwners(rowRange(partial, halo.owned(), halo.size()));
  const Matrix own =
      withRoomFor(partial.with(Kernels::firstRows(partial.local, halo.owned())), received.columns);
  const Halo& columns = *own.columns;
  const auto border = Kernels::nonzeroIndices(Kernels::rowLengths(
      Kernels::transpose(partial.context(), Kernels::selection(halo.shared()), halo.owned()).offsets));
  const auto places = Kernels::localIndices(Kernels::converted<GlobalIndex, int>("shared", halo.shared()),
                                            {0, 0, Kernels::converted<GlobalIndex, int>("border", border)});
  const Sparse sums = Kernels::addRows(
      partial.context(), localRows(Kernels::globalRows(own.local, border, columns.numbering()), columns),
      localRows(received, columns), places, columns.size());
  return own.with(Kernels::withRowsReplaced(own.local, border, sums));
}

}  // namespace

Matrix blockDiagonal(const Context& context, const MapPtr& rows, const MapPtr& columns, const Sparse& local) {
  return {rows, std::make_shared<Halo>(context, columns, Array<const GlobalIndex>()), local};
}

Matrix localised(const Context& context, const MapPtr& rows, const MapPtr& columns,
                 const GlobalRows& entries) {
  const auto halo = std::make_shared<Halo>(context, columns, entries.columns);
  return {rows, halo, localRows(entries, *halo)};
}

Matrix withGhostRows(const Matrix& B, const Halo& halo) {
  if (isSerial(B)) return B;
  const GlobalRows ghostRows =
      halo.rowsToGhosts(Kernels::globalRows(B.local, halo.shared(), B.columns->numbering()));
  const Matrix own = withRoomFor(B, ghostRows.columns);
  return own.with(Kernels::stack(own.local, localRows(ghostRows, *own.columns)));
}

GlobalRows globalRows(const Matrix& A) { return rowRange(A, 0, A.local.rows); }

Matrix alignedWithGhostRows(const Matrix& B, const Halo& halo) {
  const Matrix extended = withGhostRows(B, halo);
  return extended.with(Kernels::firstRows(extended.local, B.local.rows));
}

Matrix selection(const Context& context, const Array<int>& indices, const MapPtr& columns) {
  return blockDiagonal(context, contiguousMap(static_cast<int>(indices.size()), columns->getComm()), columns,
                       Kernels::selection(indices));
}

Matrix absolute(const Matrix& A) { return A.with(Vectors::magnitudes(A.local)); }

Matrix scaled(const Matrix& A, double factor) {
  Matrix result = A;
  result.local.values = Kernels::converted<double, double>("values", A.local.values);
  Vectors::scale(result.local.values, factor);
  return result;
}

Matrix symmetricPart(const Matrix& A) { return scaled(add(A, transpose(A)), 0.5); }

Matrix patternOf(const Matrix& A) {
  return A.with({A.local.rows, 1, A.local.offsets, A.local.columns, filled("ones", A.local.entries(), 1.0)});
}

Matrix gram(const Matrix& A) { return multiply(transpose(A), A); }

Array<double> times(const Matrix& A, const Array<double>& x) {
  auto y = allocate<double>("product", A.local.rows);
  Vectors::apply(A.context(), A.local, A.columns->extended(x, 1), y, 1, 0);
  return y;
}

Array<double> transposeTimes(const Matrix& A, const Array<const double>& x) {
  const auto y = filled("product", A.columns->size(), 0.0);
  Vectors::addTransposed(A.context(), A.local, x, y, 1);
  return A.columns->summed(y, 1);
}

Array<double> randomValues(const Map& cells) {
  auto values = allocate<double>("probe", localSize(cells));
  Kernels::fillRandom(values.size() > 0 ? cells.getMinGlobalIndex() : 0, values);
  return values;
}

Matrix multiply(const Matrix& A, const Matrix& B) {
  const Matrix right = withGhostRows(B, *A.columns);
  return {A.rows, right.columns, Kernels::multiply(A.context(), A.local, right.local, right.columns->size())};
}

Matrix transpose(const Matrix& A) {
  const Sparse local = Kernels::transpose(A.context(), A.local, A.columns->size());
  return sumGhostRows(blockDiagonal(A.context(), A.columns->map(), A.rows, local), *A.columns);
}

Matrix add(const Matrix& A, const Matrix& B) {
  const Matrix own = withRoomFor(A, B.columns->numbering().ghosts);
  return own.with(Kernels::add(A.context(), own.local, renumberedFor(B, *own.columns), own.columns->size()));
}

Matrix withoutZeros(const Matrix& A, double share) { return A.with(Kernels::withoutZeros(A.local, share)); }

Matrix galerkinProduct(const Matrix& P, const Matrix& A) {
  const Matrix right = withGhostRows(P, *A.columns);
  const Sparse product = Kernels::galerkinProduct(P.context(), P.local, P.columns->size(), A.local,
                                                  right.local, right.columns->size());
  return sumGhostRows({P.columns->map(), right.columns, product}, *P.columns);
}

Array<double> weightedSquares(const Matrix& P, const Array<const double>& weights, int weightLanes) {
  return P.columns->summed(Kernels::weightedSquares(P.local, P.columns->size(), weights, weightLanes),
                           P.lanes());
}

}  // namespace KForm::Details
