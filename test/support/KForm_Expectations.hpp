#pragma once

// What all tests share: dense reference algebra, errors, files and other projects' data.

#include <gtest/gtest.h>

#include <filesystem>
#include <functional>
#include <random>

#include "io/KForm_HostMatrices.hpp"

namespace KForm::Testing {

using namespace Details;

/// The work throws a KForm::Error whose message holds all the phrases.
testing::AssertionResult refuses(const std::function<void()>& work, const std::vector<std::string>& phrases);

/// The tables have one shape, and differ by at most `tolerance` times their largest entry.
testing::AssertionResult areClose(const Table& actual, const Table& expected, double tolerance);

Table tableOf(const std::vector<std::vector<double>>& rows);
HostMatrix sparseOf(const Table& table);
Table times(const Table& A, const Table& B);
Table flipped(const Table& A);
double largestEntry(const std::vector<double>& values);
double innerProduct(const Table& a, const Table& b);

/// Entries in [-1, 1), at about `perRow` places in each row.
HostMatrix randomMatrix(int rows, int columns, int perRow, std::mt19937& generator);

/// B^T B plus the identity, for a random B.
HostMatrix randomDefinite(int rows, std::mt19937& generator);

int randomBetween(int least, int most, std::mt19937& generator);

/// A folder that is removed with this object.
class ScratchFolder {
 public:
  ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  std::string path(const std::string& name) const { return folder_ / name; }

  /// Returns the path.
  std::string write(const std::string& name, const std::string& contents) const;
  std::string read(const std::string& name) const;
  std::vector<std::string> names() const;

 private:
  std::filesystem::path folder_;
};

/// For the SetUp of tests that read KFORM_EXTERNAL_DATA.
void skipWithoutExternalData();

/// The path of a file there.
std::string external(const std::string& name);

class WithExternalData : public testing::Test {
 protected:
  void SetUp() override { skipWithoutExternalData(); }
};

}  // namespace KForm::Testing
