#pragma once

// Whole matrices in one process's memory, as files and meshes give them.

#include <cstddef>
#include <vector>

namespace KForm::Details {

/// Compressed rows, each sorted by column and without repeats.
struct HostMatrix {
  int rows = 0;
  int columns = 0;
  std::vector<std::size_t> offsets = {0};
  std::vector<int> indices;
  std::vector<double> values;

  /// Ends the row whose entries have been appended.
  void endRow() {
    offsets.push_back(indices.size());
    ++rows;
  }
  void append(int column, double value) {
    indices.push_back(column);
    values.push_back(value);
  }
};

/// A dense matrix, column after column.
struct Table {
  int rows = 0;
  int columns = 0;
  std::vector<double> values;

  Table() = default;
  Table(int rowCount, int columnCount)
      : rows(rowCount), columns(columnCount), values(static_cast<std::size_t>(rowCount) * columnCount) {}

  double& operator()(int i, int j) { return values[static_cast<std::size_t>(j) * rows + i]; }
  double operator()(int i, int j) const { return values[static_cast<std::size_t>(j) * rows + i]; }
};

struct Triplet {
  int row;
  int column;
  double value;
};

/// Repeated entries are added up. Zeros stay.
HostMatrix fromTriplets(int rows, int columns, const std::vector<Triplet>& triplets);

HostMatrix sum(const HostMatrix& A, const HostMatrix& B);
HostMatrix scaled(HostMatrix A, double factor);
HostMatrix transposed(const HostMatrix& A);
HostMatrix withoutZeros(const HostMatrix& A);

/// Entries that cancel are dropped.
HostMatrix product(const HostMatrix& A, const HostMatrix& B);
Table product(const HostMatrix& A, const Table& X);

Table dense(const HostMatrix& A);

/// Uniform in [0, 1), and the same for a seed on every platform.
Table randomTable(int rows, int columns, unsigned seed);

}  // namespace KForm::Details
