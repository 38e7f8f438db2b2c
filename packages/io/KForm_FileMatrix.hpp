#pragma once

// What the readers of all formats make of a matrix.

#include <string>

#include "io/KForm_HostMatrices.hpp"

namespace KForm::Details {

template <class Part>
struct Parts {
  Part real;
  Part imaginary = {};  ///< Without columns if the whole is real.

  bool isComplex() const { return imaginary.columns > 0; }
};

using FileMatrix = Parts<HostMatrix>;

/// A file's entries as they come. Zeros may be missing from the imaginary ones.
struct FileEntries {
  long long rows = 0;
  long long columns = 0;
  std::vector<Triplet> real;
  std::vector<Triplet> imaginary;

  void add(long long row, long long column, double realPart, double imaginaryPart = 0) {
    real.push_back({static_cast<int>(row), static_cast<int>(column), realPart});
    if (imaginaryPart != 0)
      imaginary.push_back({static_cast<int>(row), static_cast<int>(column), imaginaryPart});
  }
};

/// Refuses sizes that the entries cannot account for, before memory is spent on them.
FileMatrix matrixOf(const std::string& name, const FileEntries& entries);

}  // namespace KForm::Details
