#pragma once

// The text that hypre's IJ interface prints: one part for each rank, NAME.00000, NAME.00001, ...

#include <string>
#include <string_view>

#include "io/KForm_FileMatrix.hpp"

namespace KForm::Details {

/// The parts that a path stands for, given the name of one or what their names share. Empty if it has none.
std::vector<std::string> hypreParts(const std::string& path);

/// Whether the first line holds the two bounds of a vector or the four of a matrix, and the next one fits
/// them.
bool isHypreIJ(std::string_view contents);

/// Joins the parts of a matrix or, as a matrix of one column, those of a vector.
class HypreReader {
 public:
  void addPart(const std::string& name, std::string_view contents);
  FileMatrix matrix();

 private:
  struct Range {
    long long first = 0;
    long long end = 0;
  };

  std::string lastName_;
  bool isVector_ = false;
  Range rows_;
  Range columns_;
  long long largestColumn_ = -1;
  FileEntries entries_;
};

}  // namespace KForm::Details
