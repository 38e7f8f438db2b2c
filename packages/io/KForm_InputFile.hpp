#pragma once

#include <string>

namespace KForm::Details {

/// The bytes of a file or a pipe. Text comes without its byte order mark, and as UTF-8 if it was UTF-16.
std::string readFile(const std::string& path);

}  // namespace KForm::Details
