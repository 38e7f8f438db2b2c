#include "linalg/KForm_Conversions.hpp"

#include <Tpetra_Export.hpp>
#include <Tpetra_Import.hpp>
#include <Tpetra_Import_Util2.hpp>
#include <climits>

#include "base/KForm_Compatibility.hpp"
#include "base/KForm_Text.hpp"

namespace KForm::Details {
namespace {

static_assert(std::is_same_v<Scalar, double> && std::is_same_v<LocalOrdinal, int>,
              "KForm needs a Tpetra whose defaults are double and int.");

/// For each index of the matrix's column map, its number in the contiguous map.
Array<GlobalIndex> contiguousIndices(const CrsMatrix& matrix, const Space& columns) {
  MultiVector owned(columns.user, 1, false);
  const bool isEmpty = localSize(*columns.user) == 0;
  Kernels::countFrom(isEmpty ? 0 : columns.contiguous->getMinGlobalIndex(), writeColumn(owned, 0));
  auto import = matrix.getCrsGraph()->getImporter();
  if (!matrix.getDomainMap()->isSameAs(*columns.user)) {
    import = Teuchos::rcp(new Tpetra::Import<>(columns.user, matrix.getColMap()));
  }
  if (import.is_null()) return Kernels::toIndices(readColumn(owned, 0));
  MultiVector needed(matrix.getColMap(), 1, false);
  needed.doImport(owned, *import, Tpetra::INSERT);
  return Kernels::toIndices(readColumn(needed, 0));
}

/// KForm's offsets are of type int, and Tpetra's are wider.
void checkEntriesFitInt(const Comm& comm, std::size_t entries) {
  const auto most = static_cast<long long>(maxOverRanks(comm, static_cast<double>(entries)));
  if (most > INT_MAX)
    fail({Code::Resources}, "A matrix has ", most, " entries on one rank, and KForm takes at most ", INT_MAX,
         ". Use more ranks.");
}

/// A view that does not own the memory: Tpetra refuses host access to a matrix while a device view is held.
template <class View>
auto borrowed(const View& view) {
  using Value = typename View::non_const_value_type;
  return Array<Value>(const_cast<Value*>(view.data()), view.size());
}

Teuchos::RCP<CrsMatrix> tpetraMatrixOn(const Sparse& arrays, bool sortsInPlace, const MapPtr& range,
                                       const MapPtr& columns, const MapPtr& domain) {
  const auto offsets = Kernels::widened(arrays.offsets);
  if (sortsInPlace) Tpetra::Import_Util::sortCrsEntries(offsets, arrays.columns, arrays.values);
  const CrsMatrix::local_matrix_device_type local("KForm::assembled", arrays.rows, localSize(*columns),
                                                  arrays.entries(), arrays.values, offsets, arrays.columns);
  const auto parameters = Teuchos::parameterList();
  parameters->set("sorted", sortsInPlace);
  return Teuchos::rcp(new CrsMatrix(local, range, columns, domain, range, parameters));
}

MapPtr columnMap(const Halo& halo, const MapPtr& domain, int lanes) {
  if (domain->getComm()->getSize() == 1) return domain;
  // A halo carries doubles, which hold 53 bits. So each index travels as a quotient and a remainder.
  constexpr long long divisor = 1LL << 32;
  std::vector<double> owned;
  for (const long long index : localElements(*domain)) {
    const auto [quotient, remainder] = std::pair(index / divisor, index % divisor);
    owned.insert(owned.end(), {static_cast<double>(quotient), static_cast<double>(remainder)});
  }
  const auto all = toHost(halo.extended(toDevice("indices", owned), 2 * lanes));
  std::vector<GlobalOrdinal> indices(all.size() / 2);
  for (std::size_t i = 0; i < indices.size(); ++i)
    indices[i] = static_cast<long long>(all[2 * i]) * divisor + static_cast<long long>(all[2 * i + 1]);
  return listedMap(indices, domain->getComm());
}

}  // namespace

bool isCoveredBy(const Map& map, const Map& others) {
  if (map.isSameAs(others)) return true;
  const auto indices = localElements(map);
  Teuchos::Array<int> owners(indices.size());
  const bool isMissing = others.getRemoteIndexList(indices, owners()) == Tpetra::IDNotPresent;
  return sumOverRanks(*map.getComm(), isMissing ? 1 : 0) == 0;
}

Teuchos::RCP<CrsMatrix> redistributed(const CrsMatrix& matrix, const MapPtr& rows, const MapPtr& columns) {
  // Tpetra's fused export fails in Trilinos 13 when the columns move as well.
  auto moved = Teuchos::rcp(new CrsMatrix(rows, 0));
  moved->doExport(matrix, Tpetra::Export<>(matrix.getRowMap(), rows), Tpetra::ADD);
  moved->fillComplete(columns, rows);
  return moved;
}

CrsMatrixPtr withRowMap(const CrsMatrixPtr& matrix, const MapPtr& rows) {
  if (matrix->getRowMap()->isSameAs(*rows)) return matrix;
  return redistributed(*matrix, rows, matrix->getDomainMap());
}

Matrix viewOf(const Context& context, const CrsMatrix& matrix, const Space& rows, const Space& columns) {
  const auto arrays = matrix.getLocalMatrixDevice();
  checkEntriesFitInt(*matrix.getComm(), arrays.values.size());
  const auto indices = contiguousIndices(matrix, columns);
  const auto halo = std::make_shared<Halo>(context, columns.contiguous, indices);
  const int count = localSize(*rows.user);
  const auto offsets = count == 0 ? filled("offsets", 1, 0) : Kernels::narrowed(arrays.graph.row_map);
  return {
      rows.contiguous,
      halo,
      {count, 1, offsets,
       Kernels::renumbered(borrowed(arrays.graph.entries), Kernels::localIndices(indices, halo->numbering())),
       borrowed(arrays.values)}};
}

Field fieldOn(const MultiVector& vectors, const Space& space) {
  MultiVector moved(space.user, vectors.getNumVectors(), false);
  if (vectors.getMap()->isSameAs(*space.user)) {
    Tpetra::deep_copy(moved, vectors);
  } else {
    moved.doImport(vectors, Tpetra::Import<>(vectors.getMap(), space.user), Tpetra::INSERT);
  }
  return Kernels::fieldOf(moved.getLocalViewDevice(Tpetra::Access::ReadOnly));
}

MapPtr laneMap(const MapPtr& indices, int lanes) {
  return lanes == 1 ? indices : contiguousMap(localSize(*indices) * lanes, indices->getComm());
}

Teuchos::RCP<CrsMatrix> assemble(const Matrix& matrix, const MapPtr& range, int rowLanes,
                                 const MapPtr& domain, const Array<const double>& spareDiagonal) {
  const Sparse scalar = Kernels::interleave(matrix.local, rowLanes, spareDiagonal);
  return tpetraMatrixOn(scalar, true, range, columnMap(*matrix.columns, domain, matrix.lanes()), domain);
}

std::pair<CrsMatrixPtr, Matrix> shareWithTpetra(const Matrix& matrix, const MapPtr& range,
                                                const MapPtr& domain, bool sorts) {
  const MapPtr columns = columnMap(*matrix.columns, domain, 1);
  if (!sorts && runsOnHost && !matrix.context().onDevicePath())
    return {tpetraMatrixOn(matrix.local, false, range, columns, domain), matrix};
  // Other matrices may share the pattern, so it is not sorted in place. And Tpetra refuses to read a matrix
  // on the host while anyone else owns a share of its arrays on a device.
  Sparse own = matrix.local;
  own.columns = Kernels::converted<int, int>("columns", own.columns);
  own.values = Kernels::converted<double, double>("values", own.values);
  return {tpetraMatrixOn(own, sorts, range, columns, domain),
          matrix.with({own.rows, 1, own.offsets, borrowed(own.columns), borrowed(own.values)})};
}

Array<const double> readColumn(const MultiVector& vectors, std::size_t j) {
  return Kokkos::subview(vectors.getLocalViewDevice(Tpetra::Access::ReadOnly), Kokkos::ALL, j);
}

Array<double> writeColumn(MultiVector& vectors, std::size_t j) {
  return Kokkos::subview(vectors.getLocalViewDevice(Tpetra::Access::ReadWrite), Kokkos::ALL, j);
}

void copyColumns(const MultiVector& from, MultiVector& to) {
  for (std::size_t j = 0; j < from.getNumVectors(); ++j)
    Kernels::copy(readColumn(from, j), writeColumn(to, j));
}

Column columnOf(const MapPtr& map, const Array<const double>& values) {
  Column column(map, false);
  Kokkos::deep_copy(writeColumn(column, 0), values);
  return column;
}

Array<double> valuesOf(const MultiVector& column) {
  return Kernels::converted<double>("values", readColumn(column, 0));
}

void fillProbe(GlobalIndex seed, MultiVector& vector) {
  const auto stream = static_cast<std::uint64_t>(seed * 0x100000 + vector.getMap()->getComm()->getRank())
                      << 32;
  Kernels::fillRandom(static_cast<GlobalIndex>(stream), writeColumn(vector, 0));
}

void reserve(MultiVector& work, const MapPtr& map, std::size_t count) {
  if (work.getMap() != map || work.getNumVectors() != count) work = MultiVector(map, count, false);
}

Field selected(const Matrix& selection, const Field& field) {
  Field result{field.width,
               allocate<double>("field", static_cast<std::size_t>(selection.local.rows) * field.width)};
  Kernels::gather(selection.columns->extended(field.values, field.width), selection.local.columns,
                  field.width, result.values);
  return result;
}

}  // namespace KForm::Details
