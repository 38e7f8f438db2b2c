#include "c/KForm_CallersArrays.hpp"

#include <climits>
#include <limits>
#include <optional>

#include "base/KForm_Text.hpp"
#include "c/KForm_CallersRows.hpp"

namespace KForm::Details {
namespace {

template <class T>
using CallersView = Kokkos::View<T*, Kokkos::HostSpace>;

/// An array that is filled on the host.
template <class T>
class Staged {
 public:
  explicit Staged(std::size_t size)
      : device_(allocate<T>("input", size)), host_(Kokkos::create_mirror_view(device_)) {}

  T* data() const { return host_.data(); }

  Array<T> sent(std::size_t size) const {
    Kokkos::deep_copy(device_, host_);
    return slice(device_, 0, size);
  }

 private:
  Array<T> device_;
  decltype(Kokkos::create_mirror_view(std::declval<Array<T>>())) host_;
};

/// A contiguous map with so many indices for each of the caller's.
MapPtr callersMap(int64_t size, int factor, const std::string& name, const CommPtr& comm) {
  if (sumOverRanks(*comm, size * factor) > std::numeric_limits<GlobalOrdinal>::max()) {
    fail({Code::Resources, name}, name,
         " has more rows or columns than this Trilinos can number. Build it with ",
         "Tpetra_INST_INT_LONG_LONG.");
  }
  return contiguousMap(static_cast<int>(size * factor), comm);
}

void checkComponents(const kform_csr* components, int count, const std::string& name) {
  if (components == nullptr)
    fail({Code::Missing, name}, name, " is null. Give it on all ranks, also on those without rows.");
  for (int c = 0; c < count; ++c) {
    checkRows(components[c], name);
    if (components[c].rows != components->rows || components[c].columns != components->columns)
      fail({Code::Size, name}, "The components of ", name,
           " differ in shape. Give each a column for every node.");
  }
}

CrsMatrix::local_matrix_device_type localMatrixOf(const CallersRows& rows, int columnCount) {
  const Staged<std::size_t> offsets(rows.rows() + 1);
  const Staged<int> columns(rows.mostEntries());
  const Staged<double> values(rows.mostEntries());
  const std::size_t entries = rows.write(offsets.data(), columns.data(), values.data());
  return {"KForm::input",       rows.rows(),
          columnCount,          entries,
          values.sent(entries), offsets.sent(rows.rows() + 1),
          columns.sent(entries)};
}

template <class View>
bool hasSameValues(const View& a, const View& b) {
  return std::equal(a.data(), a.data() + a.size(), b.data(), b.data() + b.size());
}

}  // namespace

CrsMatrixPtr callersMatrix(const kform_csr* components, int count, const std::string& name,
                           const CommPtr& comm) {
  runTogether(*comm, [&] { checkComponents(components, count, name); });
  const bool isComplex = isSoOnAllRanks(components->is_complex != 0, name, name + " is complex", *comm);
  const int columnFactor = isComplex ? 2 : count;
  const MapPtr range = callersMap(components->rows, isComplex ? 2 : 1, name, comm);
  const MapPtr columns = callersMap(components->columns, columnFactor, name, comm);
  const MapPtr domain = columns->isSameAs(*range) ? range : columns;

  CrsMatrix::local_matrix_device_type local;
  std::vector<GlobalOrdinal> used;
  runTogether(*comm, [&] {
    const int64_t first = localSize(*domain) == 0 ? 0 : domain->getMinGlobalIndex() / columnFactor;
    const CallersRows rows({components, components + count}, name, first, globalSize(*domain) / columnFactor);
    if (comm->getSize() > 1) {
      const auto indices = rows.columns();
      used.assign(indices.begin(), indices.end());
    }
    local = localMatrixOf(rows, std::max(static_cast<int>(used.size()), localSize(*domain)));
  });
  return Teuchos::rcp(
      new CrsMatrix(local, range, comm->getSize() > 1 ? listedMap(used, comm) : domain, domain, range));
}

bool hasSamePattern(const CrsMatrix& A, const CrsMatrix& B) {
  const auto a = A.getCrsGraph()->getLocalGraphHost();
  const auto b = B.getCrsGraph()->getLocalGraphHost();
  return A.getColMap()->locallySameAs(*B.getColMap()) && hasSameValues(a.row_map, b.row_map) &&
         hasSameValues(a.entries, b.entries);
}

Teuchos::RCP<const MultiVector> callersTable(int64_t rows, int columns, const double* values,
                                             const std::string& name, const CommPtr& comm) {
  const auto widest = static_cast<int>(maxOverRanks(*comm, columns));
  runTogether(*comm, [&] {
    if (rows < 0 || rows > INT_MAX || columns < 0)
      fail({Code::Size, name}, name, " cannot have ", rows, " rows and ", columns,
           " columns on one rank. Check both numbers.");
    if (columns != widest)
      fail({Code::Size, name}, name, " has ", columns, " columns on one rank and ", widest,
           " on another. Give all the same.");
    if (rows > 0 && values == nullptr)
      fail({Code::Missing, name}, "The values of ", name, " are null. Give them row by row.");
  });
  auto table = Teuchos::rcp(new MultiVector(callersMap(rows, 1, name, comm), columns, false));
  const auto view = table->getLocalViewHost(Tpetra::Access::OverwriteAll);
  for (int64_t i = 0; i < rows; ++i) {
    for (int j = 0; j < columns; ++j) view(i, j) = values[i * columns + j];
  }
  return table;
}

MultiVector callersColumns(const MapPtr& map, const double* values, int columns) {
  return {map, MultiVector::dual_view_type::t_dev(const_cast<double*>(values), localSize(*map), columns)};
}

void copyIn(const double* values, MultiVector& vectors, std::size_t stride) {
  const std::size_t rows = vectors.getLocalLength();
  for (std::size_t j = 0; rows > 0 && j < vectors.getNumVectors(); ++j)
    Kokkos::deep_copy(writeColumn(vectors, j), CallersView<const double>(values + j * stride, rows));
}

void copyOut(const MultiVector& vectors, double* values, std::size_t stride) {
  const std::size_t rows = vectors.getLocalLength();
  for (std::size_t j = 0; rows > 0 && j < vectors.getNumVectors(); ++j)
    Kokkos::deep_copy(CallersView<double>(values + j * stride, rows), readColumn(vectors, j));
}

bool isSoOnAllRanks(bool isSo, const std::string& name, const std::string& what, const Comm& comm) {
  const long long count = sumOverRanks(comm, isSo ? 1 : 0);
  if (count > 0 && count < comm.getSize()) {
    fail({Code::Usage, name}, what, " on ", count, " of ", comm.getSize(),
         " ranks. Give all ranks the same kind of input, also those without rows.");
  }
  return isSo;
}

}  // namespace KForm::Details
