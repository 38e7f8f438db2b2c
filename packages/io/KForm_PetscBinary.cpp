#include "io/KForm_PetscBinary.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <set>

#include "base/KForm_Text.hpp"
#include "io/KForm_Scanner.hpp"

namespace KForm::Details {
namespace {

constexpr long long matrixClass = 1211216;
constexpr long long vectorClass = 1211214;
constexpr long long indexSetClass = 1211218;

/// PETSc numbers the classes of all that it writes within this range.
bool isClass(long long number) { return number >= 1211210 && number <= 1211230; }

std::uint64_t bigEndianBits(std::string_view bytes) {
  std::uint64_t bits = 0;
  for (const char byte : bytes) bits = bits << 8 | static_cast<unsigned char>(byte);
  return bits;
}

/// The width of the indices, or 0 for another kind of file.
std::size_t indexWidthOf(std::string_view contents) {
  for (const std::size_t width : {4, 8}) {
    const auto first = static_cast<long long>(bigEndianBits(contents.substr(0, width)));
    if (contents.size() >= width && isClass(first)) return width;
  }
  return 0;
}

class PetscFile {
 public:
  PetscFile(std::string name, std::string_view contents)
      : name_(std::move(name)), contents_(contents), width_(indexWidthOf(contents)) {
    for (const std::size_t scalarWidth : {8, 16, 4}) {
      if (!findObjects(scalarWidth)) continue;
      if (objects_.empty())
        fail(name_,
             " is in PETSc's binary format, but does not begin with a matrix or a vector. Write those to a "
             "file of their own.");
      isComplex_ = scalarWidth == 16 || (scalarWidth == 8 && holdsPairsOfSingles());
      realWidth_ = isComplex_ ? scalarWidth / 2 : scalarWidth;
      return;
    }
    fail(name_,
         " is in PETSc's binary format, but its sizes do not fit its length. It was cut short: write it "
         "again.");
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

  /// Index sets are passed over. An object of any other class has no known length, and ends the search.
  bool findObjects(std::size_t scalarWidth) {
    objects_.clear();
    std::size_t at = 0;
    while (at < contents_.size()) {
      const long long kind = indexAt(at, 0);
      if (kind == indexSetClass && indexAt(at, 1) >= 0 && indexAt(at, 1) < INT32_MAX) {
        at += (2 + indexAt(at, 1)) * width_;
        continue;
      }
      if (kind != matrixClass && kind != vectorClass) return isClass(kind);
      const bool isMatrix = kind == matrixClass;
      Object object{isMatrix,
                    indexAt(at, 1),
                    isMatrix ? indexAt(at, 2) : 1,
                    isMatrix ? indexAt(at, 3) : -1,
                    at + (isMatrix ? 4 : 2) * width_,
                    0};
      const auto isSize = [](long long n) { return n >= 0 && n < INT32_MAX; };
      if (!isSize(object.rows) || !isSize(object.columns)) return false;
      const bool isDense = object.entries == -1;
      if (isDense) object.entries = object.rows * object.columns;
      if (static_cast<std::size_t>(object.entries) > contents_.size()) return false;
      object.values = object.indices + (isDense ? 0 : (object.rows + object.entries) * width_);
      at = object.values + object.entries * scalarWidth;
      objects_.push_back(object);
    }
    return at == contents_.size();
  }

  /// A double is as wide as a complex number in single precision. Its second half, read as a number, has any
  /// size, and is
  /// zero only if the first half is round too.
  bool holdsPairsOfSingles() const {
    constexpr std::size_t enoughValues = 32;
    constexpr double widestRange = 1e15;
    std::set<std::uint64_t> oddFirstHalves;
    std::set<std::uint64_t> secondHalves;
    bool hasSecondHalves = false;
    for (const Object& object : objects_) {
      for (long long e = 0; e < object.entries; ++e) {
        const std::size_t at = object.values + 8 * e;
        const double second = std::abs(realAt(at + 4, 4));
        if (second != 0 && !(second > 1 / widestRange && second < widestRange)) return false;
        const std::uint64_t bits = bigEndianBits(contents_.substr(at, 8));
        hasSecondHalves = hasSecondHalves || bits << 32 != 0;
        if (second != 0 && secondHalves.size() < enoughValues) secondHalves.insert(bits << 32);
        if ((bits >> 32) % 2 == 1 && oddFirstHalves.size() < enoughValues) oddFirstHalves.insert(bits >> 32);
      }
    }
    return (hasSecondHalves ? secondHalves : oddFirstHalves).size() == enoughValues;
  }

  double realAt(std::size_t at, std::size_t width) const {
    const std::uint64_t bits = bigEndianBits(contents_.substr(at, width));
    const auto half = static_cast<std::uint32_t>(bits);
    double wide = 0;
    float narrow = 0;
    std::memcpy(&wide, &bits, sizeof(wide));
    std::memcpy(&narrow, &half, sizeof(narrow));
    return width == 4 ? narrow : wide;
  }

  void addValue(const Object& object, long long e, long long i, long long j, FileEntries& entries) const {
    const auto number = [&](long long n) {
      const double value = realAt(object.values + realWidth_ * n, realWidth_);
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
  std::size_t realWidth_ = 8;
  bool isComplex_ = false;
  std::vector<Object> objects_;
};

}  // namespace

bool isPetscBinary(std::string_view contents) { return indexWidthOf(contents) > 0; }

FileMatrix parsePetscBinary(const std::string& name, std::string_view contents, bool wantsVectors) {
  return PetscFile(name, contents).read(wantsVectors);
}

int petscBlockSize(std::string_view info, const std::string& kind) {
  const std::size_t option = info.find(kind + "load_block_size");
  if (option == std::string_view::npos) return 1;
  Scanner scanner("The .info file", info.substr(option));
  scanner.word("an option");
  return static_cast<int>(scanner.integer("the block size", 1, INT32_MAX));
}

}  // namespace KForm::Details
