#include "support/KForm_Expectations.hpp"

#include <algorithm>
#include <fstream>
#include <numeric>

#include "base/KForm_Error.hpp"

namespace KForm::Testing {

testing::AssertionResult refuses(const std::function<void()>& work, const std::vector<std::string>& phrases) {
  try {
    work();
  } catch (const Error& error) {
    for (const auto& phrase : phrases) {
      if (std::string(error.what()).find(phrase) != std::string::npos) continue;
      return testing::AssertionFailure() << "'" << phrase << "' is missing from: " << error.what();
    }
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << "no error";
}

testing::AssertionResult areClose(const Table& actual, const Table& expected, double tolerance) {
  if (actual.rows != expected.rows || actual.columns != expected.columns) {
    return testing::AssertionFailure() << actual.rows << " by " << actual.columns << " instead of "
                                       << expected.rows << " by " << expected.columns;
  }
  const double bound = tolerance * largestEntry(expected.values);
  for (std::size_t i = 0; i < actual.values.size(); ++i) {
    if (std::abs(actual.values[i] - expected.values[i]) <= bound) continue;
    return testing::AssertionFailure() << "entry (" << i % actual.rows << ", " << i / actual.rows << ") is "
                                       << actual.values[i] << " instead of " << expected.values[i];
  }
  return testing::AssertionSuccess();
}

Table tableOf(const std::vector<std::vector<double>>& rows) {
  Table table(static_cast<int>(rows.size()), static_cast<int>(rows.front().size()));
  for (int i = 0; i < table.rows; ++i) {
    for (int j = 0; j < table.columns; ++j) table(i, j) = rows[i][j];
  }
  return table;
}

HostMatrix sparseOf(const Table& table) {
  HostMatrix matrix;
  matrix.columns = table.columns;
  for (int i = 0; i < table.rows; ++i) {
    for (int j = 0; j < table.columns; ++j) {
      if (table(i, j) != 0) matrix.append(j, table(i, j));
    }
    matrix.endRow();
  }
  return matrix;
}

Table times(const Table& A, const Table& B) {
  Table C(A.rows, B.columns);
  for (int j = 0; j < B.columns; ++j) {
    for (int k = 0; k < A.columns; ++k) {
      for (int i = 0; i < A.rows && B(k, j) != 0; ++i) C(i, j) += A(i, k) * B(k, j);
    }
  }
  return C;
}

Table flipped(const Table& A) {
  Table T(A.columns, A.rows);
  for (int i = 0; i < A.rows; ++i) {
    for (int j = 0; j < A.columns; ++j) T(j, i) = A(i, j);
  }
  return T;
}

double largestEntry(const std::vector<double>& values) {
  double largest = 0;
  for (const double value : values)
    largest = std::isnan(value) ? INFINITY : std::max(largest, std::abs(value));
  return largest;
}

double innerProduct(const Table& a, const Table& b) {
  return std::inner_product(a.values.begin(), a.values.end(), b.values.begin(), 0.0);
}

int randomBetween(int least, int most, std::mt19937& generator) {
  return std::uniform_int_distribution(least, most)(generator);
}

HostMatrix randomMatrix(int rows, int columns, int perRow, std::mt19937& generator) {
  std::vector<Triplet> triplets;
  for (int i = 0; i < rows && columns > 0; ++i) {
    for (int left = randomBetween(0, 2 * perRow, generator); left > 0; --left) {
      triplets.push_back({i, randomBetween(0, columns - 1, generator),
                          std::uniform_real_distribution(-1.0, 1.0)(generator)});
    }
  }
  return fromTriplets(rows, columns, triplets);
}

HostMatrix randomDefinite(int rows, std::mt19937& generator) {
  const HostMatrix B = randomMatrix(rows, rows, 2, generator);
  std::vector<Triplet> identity(rows);
  for (int i = 0; i < rows; ++i) identity[i] = {i, i, 1};
  return sum(product(transposed(B), B), fromTriplets(rows, rows, identity));
}

ScratchFolder::ScratchFolder() {
  std::string pattern = std::filesystem::temp_directory_path() / "kform-test-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("Cannot make " + pattern);
  folder_ = pattern;
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

std::string ScratchFolder::write(const std::string& name, const std::string& contents) const {
  std::ofstream(path(name), std::ios::binary) << contents;
  return path(name);
}

std::string ScratchFolder::read(const std::string& name) const {
  std::ostringstream contents;
  contents << std::ifstream(path(name), std::ios::binary).rdbuf();
  return contents.str();
}

std::vector<std::string> ScratchFolder::names() const {
  std::vector<std::string> found;
  for (const auto& entry : std::filesystem::directory_iterator(folder_))
    found.push_back(entry.path().filename());
  std::sort(found.begin(), found.end());
  return found;
}

void skipWithoutExternalData() {
  if (external("") == "/") GTEST_SKIP() << "KFORM_EXTERNAL_DATA is not set.";
}

std::string external(const std::string& name) { return KFORM_EXTERNAL_DATA "/" + name; }

}  // namespace KForm::Testing
