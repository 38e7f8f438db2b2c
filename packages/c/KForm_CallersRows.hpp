#pragma once

// Reads a caller's compressed rows into the form that Tpetra keeps. Nothing here communicates.

#include <cstddef>
#include <string>
#include <vector>

#include "KForm.h"

namespace KForm::Details {

/// An error unless the sizes, the pointers and the offsets make sense.
void checkRows(const kform_csr& matrix, const std::string& name);

/// Checked matrices of one shape, whose columns take turns: column j of the c-th of n is column n j + c.
/// A complex one becomes its real form.
class CallersRows {
 public:
  /// `firstColumn` is this rank's, and `allColumns` those of all ranks, in each of the matrices.
  CallersRows(const std::vector<kform_csr>& components, std::string name, int64_t firstColumn,
              int64_t allColumns);

  /// By what the rows and the columns are multiplied.
  int rowFactor() const { return isComplex_ ? 2 : 1; }
  int columnFactor() const { return isComplex_ ? 2 : components_; }

  int rows() const { return rows_ * rowFactor(); }
  std::size_t mostEntries() const { return entries_ * rowFactor() * rowFactor(); }

  /// The global index of each local column: this rank's own, and then the others in ascending order.
  std::vector<int64_t> columns() const;

  /// Writes rows that are sorted by their local columns and have no repeats, and returns their entries.
  std::size_t write(std::size_t* offsets, int* columns, double* values) const;

 private:
  /// An index stands for the global column table[index] or, without a table, for index + shift.
  struct Block {
    kform_csr csr;
    int component;
    int64_t indexLimit;
    int64_t shift;
    const int64_t* table;
  };
  class Writer;

  int64_t globalColumn(const Block& block, int64_t index) const;
  int localColumn(int64_t global) const;
  void findGhosts();
  template <class Index>
  void appendRow(const Block& block, int row, Writer& writer) const;

  std::string name_;
  int components_;
  bool isComplex_;
  int rows_;
  int owned_;
  int64_t first_;
  int64_t all_;
  std::size_t entries_ = 0;
  std::vector<Block> blocks_;
  std::vector<int64_t> ghosts_;
};

}  // namespace KForm::Details
