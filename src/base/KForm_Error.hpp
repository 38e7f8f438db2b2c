#pragma once

#include <stdexcept>

namespace KForm {

/// Bad input. The message gives the cause and the remedy, and every rank throws the same one.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace KForm
