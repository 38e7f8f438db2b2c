#include "io/KForm_PetscBinary.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>

#include "base/KForm_Text.hpp"

namespace KForm::Details {
namespace {

constexpr long long matrixClass = 1211216;
constexpr long long vectorClass = 1211214;

std::uint64_t bigEndianBits(std::string_view bytes) {
  std::uint64_t bits = 0;
  for (const char byte : bytes) bits = bits << 8 | static_cast<unsigned char>(byte);
  return bits;
}

/// The width of the indices, or 0 for another kind of file.
std::size_t indexWidthOf(std::string_view contents) {
  for (const std::size_t width : {4, 8}) {
    const auto first = static_cast<long long>(bigEndianBits(contents.substr(0, width)));
    if (contents.size() >= width && (first == matrixClass || first == vectorClass)) return width;
  }
  return 0;
}

class PetscFile {
 public:
  PetscFile(std::string name, std::string_view contents)
      : name_(std::move(name)), contents_(contents), width_(indexWidthOf(contents)) {
    if (findObjects(false) || findObjects(true)) return;
    fail(name_,
         " is in PETSc's binary format, but its sizes do not fit its length. It was cut short, or is not in "
         "double precision: write it again.");
  }

  FileMatrix read(bool wantsVectors) const {
    const auto matrix =
        std::find_if(objects_.begin(), objects_.end(), [](const Object& object) { return object.isMatrix; });
    FileEntries entries;
    for (const Object& object : objects_) {
      if (object.isMatrix || (!wantsVectors && matrix != objects_.end())) continue;
      if (entries.columns > 0 && object.rows != entries.rows)
        fail(name_,
             " holds vectors of different lengths. Write those that are meant to a file of their own.");
      entries.rows = object.rows;
      for (long long i = 0; i < object.rows; ++i) addValue(object, i, i, entries.columns, entries);
      ++entries.columns;
    }
    if (entries.columns == 0) readMatrix(*matrix, entries);
    return matrixOf(name_, entries);
  }

 private:
  struct Object {
    bool isMatrix;
    long long rows;
    long long columns;
    long long entries;
    std::size_t indices;  ///< Where they begin. A dense matrix has none.
    std::size_t values;
  };

  /// -2 beyond the end of the file.
  long long indexAt(std::size_t begin, long long n) const {
    const std::size_t at = begin + n * width_;
    if (at + width_ > contents_.size()) return -2;
    const std::uint64_t bits = bigEndianBits(contents_.substr(at, width_));
    return width_ == 4 ? static_cast<std::int32_t>(bits) : static_cast<long long>(bits);
  }

  bool findObjects(bool isComplex) {
    isComplex_ = isComplex;
    objects_.clear();
    std::size_t at = 0;
    while (at < contents_.size()) {
      const bool isMatrix = indexAt(at, 0) == matrixClass;
      Object object{isMatrix,
                    indexAt(at, 1),
                    isMatrix ? indexAt(at, 2) : 1,
                    isMatrix ? indexAt(at, 3) : -1,
                    at + (isMatrix ? 4 : 2) * width_,
                    0};
      const auto isSize = [](long long n) { return n >= 0 && n < INT32_MAX; };
      if ((!isMatrix && indexAt(at, 0) != vectorClass) || !isSize(object.rows) || !isSize(object.columns))
        return false;
      const bool isDense = object.entries == -1;
      if (isDense) object.entries = object.rows * object.columns;
      if (static_cast<std::size_t>(object.entries) > contents_.size()) return false;
      object.values = object.indices + (isDense ? 0 : (object.rows + object.entries) * width_);
      at = object.values + object.entries * (isComplex ? 16 : 8);
      objects_.push_back(object);
    }
    return at == contents_.size();
  }

  void addValue(const Object& object, long long e, long long i, long long j, FileEntries& entries) const {
    const auto number = [&](long long n) {
      const std::uint64_t bits = bigEndianBits(contents_.substr(object.values + 8 * n, 8));
      double value = 0;
      std::memcpy(&value, &bits, sizeof(value));
      if (!std::isfinite(value))
        fail(name_, " has a value in row ", i,
             " (counting from 0) that is not finite. Check the program that wrote it.");
      return value;
    };
    isComplex_ ? entries.add(i, j, number(2 * e), number(2 * e + 1)) : entries.add(i, j, number(e));
  }

  void readMatrix(const Object& matrix, FileEntries& entries) const {
    entries.rows = matrix.rows;
    entries.columns = matrix.columns;
    entries.real.reserve(matrix.entries);
    const bool isDense = matrix.values == matrix.indices;
    long long e = 0;
    for (long long i = 0; i < matrix.rows && e < matrix.entries; ++i) {
      for (long long left = isDense ? matrix.columns : indexAt(matrix.indices, i); left > 0; --left, ++e) {
        const long long j = isDense ? e % matrix.columns : indexAt(matrix.indices, matrix.rows + e);
        if (e == matrix.entries || j < 0 || j >= matrix.columns)
          fail(name_, " has an index outside the matrix in row ", i, " (counting from 0). Write it again.");
        addValue(matrix, e, i, j, entries);
      }
    }
    if (e < matrix.entries)
      fail(name_, " has rows whose lengths do not add up to its entries. Write it again.");
  }

  std::string name_;
  std::string_view contents_;
  std::size_t width_;
  bool isComplex_ = false;
  std::vector<Object> objects_;
};

}  // namespace

bool isPetscBinary(std::string_view contents) { return indexWidthOf(contents) > 0; }

FileMatrix parsePetscBinary(const std::string& name, std::string_view contents, bool wantsVectors) {
  return PetscFile(name, contents).read(wantsVectors);
}

}  // namespace KForm::Details
