#pragma once

#include <string>

namespace KForm::Details {

/// What a file may cost. These hold for the whole process, and the program sets them from its options.
struct InputLimits {
  double fileBytes = 2e10;  ///< After decompression.
  double expansion = 100;   ///< How many times its size a compressed file may hold, beyond the first 256 MB.
  double emptyRows = 1e7;   ///< How many more rows or columns than entries a matrix may have.
};

InputLimits& inputLimits();

/// The bytes of a file or a pipe, decoded.
std::string readFile(const std::string& path);

/// Undoes gzip. Text comes as UTF-8 without a byte order mark, and with plain spaces and minus signs.
std::string decoded(const std::string& name, std::string bytes);

bool isPresent(const std::string& path);

}  // namespace KForm::Details
