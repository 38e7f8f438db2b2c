#include "c/KForm_CallersRows.hpp"

#include <algorithm>
#include <climits>
#include <functional>
#include <tuple>

#include "base/KForm_Text.hpp"

namespace KForm::Details {
namespace {

int64_t integerAt(const void* array, int bits, int64_t i) {
  return bits == 32 ? static_cast<const int32_t*>(array)[i] : static_cast<const int64_t*>(array)[i];
}

int64_t offsetOf(const kform_csr& matrix, int64_t row) {
  return matrix.rows == 0 ? 0 : integerAt(matrix.offsets, matrix.offset_bits, row);
}

/// `name` is what the messages call this block of the input.
void checkBlock(const kform_csr& matrix, const std::string& input, const std::string& name) {
  if (matrix.rows < 0 || matrix.columns < 0 || matrix.entries < 0) {
    fail({Code::Size, input}, name, " has ", matrix.rows, " rows, ", matrix.columns, " columns and ",
         matrix.entries, " entries. None of those can be negative.");
  }
  constexpr int64_t mostIndices = INT_MAX / 4;  // Leaves room for components and for a real form.
  if (matrix.rows > mostIndices || matrix.columns > mostIndices || matrix.entries > INT_MAX)
    fail({Code::Resources, input}, name,
         " has more rows, columns or entries than one rank can hold. Spread it over more ranks.");
  if (matrix.rows == 0) return;
  for (const int bits : {matrix.offset_bits, matrix.index_bits}) {
    if (bits != 32 && bits != 64)
      fail({Code::Usage, input}, name, " has integers of ", bits,
           " bits. Set offset_bits and index_bits to 32 or 64.");
  }
  if (matrix.offsets == nullptr ||
      (matrix.entries > 0 && (matrix.indices == nullptr || matrix.values == nullptr)))
    fail({Code::Missing, input}, "The offsets, indices or values of ", name, " are null. Give all three.");
  if (offsetOf(matrix, 0) != 0) {
    fail({Code::Numbering, input}, "The first row offset of ", name, " is ", offsetOf(matrix, 0),
         ". Count from zero, and check the width of the integers.");
  }
  for (int64_t row = 0; row < matrix.rows; ++row) {
    const int64_t end = offsetOf(matrix, row + 1);
    if (end >= offsetOf(matrix, row) && end <= matrix.entries) continue;
    fail({Code::Numbering, input}, "Row ", row, " of ", name, " runs from entry ", offsetOf(matrix, row),
         " to ", end, ", of ", matrix.entries,
         ". The row offsets must rise to the number of entries: check both, and the width of ",
         "the integers.");
  }
}

}  // namespace

void checkRows(const kform_csr& matrix, const std::string& name) {
  checkBlock(matrix, name, name);
  const kform_csr* const other = matrix.off_rank;
  if (other == nullptr) return;
  checkBlock(*other, name, name + "'s off_rank");
  if (other->rows != matrix.rows || (other->is_complex != 0) != (matrix.is_complex != 0) ||
      other->off_rank != nullptr || (other->columns > 0 && matrix.off_rank_columns == nullptr)) {
    fail({Code::Size, name}, "The off_rank of ", name,
         " does not fit it. Give that the same rows and is_complex, no off_rank of ",
         "its own, and off_rank_columns for its columns.");
  }
}

/// Appends entries, and puts each row in order when it ends.
class CallersRows::Writer {
 public:
  Writer(int* columns, double* values) : columns_(columns), values_(values) {}

  void append(int column, double value) {
    columns_[end_] = column;
    values_[end_++] = value;
  }

  std::size_t endRow() {
    if (!ascendsFrom(begin_) && !placeFirstEntry()) {
      constexpr std::size_t longestForInsertion = 64;
      end_ - begin_ > longestForInsertion ? sortLongRow() : sortShortRow();
      addUpRepeats();
    }
    return begin_ = end_;
  }

 private:
  bool ascendsFrom(std::size_t first) const {
    return std::adjacent_find(columns_ + first, columns_ + end_, std::greater_equal()) == columns_ + end_;
  }

  /// hypre puts the diagonal before a row that is otherwise in order. Returns whether that was all.
  bool placeFirstEntry() {
    if (!ascendsFrom(begin_ + 1)) return false;
    const int column = columns_[begin_];
    const double value = values_[begin_];
    std::size_t e = begin_;
    for (; e + 1 < end_ && columns_[e + 1] < column; ++e) {
      columns_[e] = columns_[e + 1];
      values_[e] = values_[e + 1];
    }
    columns_[e] = column;
    values_[e] = value;
    return e + 1 == end_ || columns_[e + 1] != column;
  }

  void sortShortRow() {
    for (std::size_t e = begin_ + 1; e < end_; ++e) {
      for (std::size_t f = e; f > begin_ && columns_[f] < columns_[f - 1]; --f) {
        std::swap(columns_[f], columns_[f - 1]);
        std::swap(values_[f], values_[f - 1]);
      }
    }
  }

  void sortLongRow() {
    pairs_.clear();
    for (std::size_t e = begin_; e < end_; ++e) pairs_.emplace_back(columns_[e], values_[e]);
    std::stable_sort(pairs_.begin(), pairs_.end(),
                     [](const auto& a, const auto& b) { return a.first < b.first; });
    for (std::size_t e = begin_; e < end_; ++e) std::tie(columns_[e], values_[e]) = pairs_[e - begin_];
  }

  void addUpRepeats() {
    std::size_t kept = begin_;
    for (std::size_t e = begin_ + 1; e < end_; ++e) {
      if (columns_[e] == columns_[kept]) {
        values_[kept] += values_[e];
      } else {
        columns_[++kept] = columns_[e];
        values_[kept] = values_[e];
      }
    }
    end_ = kept + 1;
  }

  int* columns_;
  double* values_;
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
  std::vector<std::pair<int, double>> pairs_;
};

CallersRows::CallersRows(const std::vector<kform_csr>& components, std::string name, int64_t firstColumn,
                         int64_t allColumns)
    : name_(std::move(name)),
      components_(static_cast<int>(components.size())),
      isComplex_(components.front().is_complex != 0),
      rows_(static_cast<int>(components.front().rows)),
      owned_(static_cast<int>(components.front().columns)),
      first_(firstColumn),
      all_(allColumns) {
  for (int c = 0; c < components_; ++c) {
    const kform_csr& matrix = components[c];
    if (matrix.off_rank == nullptr) {
      blocks_.push_back({matrix, c, all_, 0, nullptr});
    } else {
      blocks_.push_back({matrix, c, owned_, first_, nullptr});
      blocks_.push_back({*matrix.off_rank, c, matrix.off_rank->columns, 0, matrix.off_rank_columns});
    }
  }
  for (const Block& block : blocks_) entries_ += offsetOf(block.csr, rows_);
  if (mostEntries() > INT_MAX)
    fail({Code::Resources, name_}, name_, " has more entries than one rank can hold. Use more ranks.");
  findGhosts();
}

int64_t CallersRows::globalColumn(const Block& block, int64_t index) const {
  if (index < 0 || index >= block.indexLimit) {
    fail({Code::Numbering, name_}, name_, " has the column index ", index, ", but ", block.indexLimit,
         " columns. Count them from zero, and check the width of the integers.");
  }
  return block.table == nullptr ? index + block.shift : block.table[index];
}

int CallersRows::localColumn(int64_t global) const {
  if (global >= first_ && global < first_ + owned_) return static_cast<int>(global - first_);
  return owned_ +
         static_cast<int>(std::lower_bound(ghosts_.begin(), ghosts_.end(), global) - ghosts_.begin());
}

void CallersRows::findGhosts() {
  for (const Block& block : blocks_) {
    if (block.table == nullptr && block.indexLimit == owned_) continue;
    for (int64_t e = 0, end = offsetOf(block.csr, rows_); e < end; ++e) {
      const int64_t global = globalColumn(block, integerAt(block.csr.indices, block.csr.index_bits, e));
      if (global < first_ || global >= first_ + owned_) ghosts_.push_back(global);
    }
  }
  std::sort(ghosts_.begin(), ghosts_.end());
  ghosts_.erase(std::unique(ghosts_.begin(), ghosts_.end()), ghosts_.end());
  if (!ghosts_.empty() && (ghosts_.front() < 0 || ghosts_.back() >= all_))
    fail({Code::Numbering, name_}, "The off_rank_columns of ", name_, " are not all among its ", all_,
         " columns. Count them from zero.");
}

std::vector<int64_t> CallersRows::columns() const {
  const int factor = columnFactor();
  std::vector<int64_t> indices;
  indices.reserve((owned_ + ghosts_.size()) * factor);
  for (int64_t j = first_ * factor; j < (first_ + owned_) * factor; ++j) indices.push_back(j);
  for (const int64_t ghost : ghosts_) {
    for (int c = 0; c < factor; ++c) indices.push_back(ghost * factor + c);
  }
  return indices;
}

template <class Index>
void CallersRows::appendRow(const Block& block, int row, Writer& writer) const {
  const int source = isComplex_ ? row / 2 : row;
  const auto* const indices = static_cast<const Index*>(block.csr.indices);
  const double* const values = block.csr.values;
  // Most entries lie in the rank's own columns, whose indices begin here.
  const int64_t firstOwn = first_ - block.shift;
  const auto ownCount = static_cast<uint64_t>(block.table == nullptr ? owned_ : 0);
  const auto localOf = [&](int64_t index) {
    const uint64_t own = static_cast<uint64_t>(index) - firstOwn;
    return own < ownCount ? static_cast<int>(own) : localColumn(globalColumn(block, index));
  };
  const int64_t begin = offsetOf(block.csr, source);
  const int64_t end = offsetOf(block.csr, source + 1);
  if (!isComplex_) {
    const int stride = components_;
    const int component = block.component;
    for (int64_t e = begin; e < end; ++e) writer.append(localOf(indices[e]) * stride + component, values[e]);
    return;
  }
  for (int64_t e = begin; e < end; ++e) {
    const int local = localOf(indices[e]);
    const double real = values[2 * e];
    const double imaginary = values[2 * e + 1];
    writer.append(2 * local, row % 2 == 0 ? real : imaginary);
    writer.append(2 * local + 1, row % 2 == 0 ? -imaginary : real);
  }
}

std::size_t CallersRows::write(std::size_t* offsets, int* columns, double* values) const {
  Writer writer(columns, values);
  offsets[0] = 0;
  for (int row = 0; row < rows(); ++row) {
    for (const Block& block : blocks_) {
      block.csr.index_bits == 32 ? appendRow<int32_t>(block, row, writer)
                                 : appendRow<int64_t>(block, row, writer);
    }
    offsets[row + 1] = writer.endRow();
  }
  return offsets[rows()];
}

}  // namespace KForm::Details
