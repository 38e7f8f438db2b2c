#pragma once

#include <memory>
#include <stdexcept>
#include <string>

namespace KForm {

class Error;

namespace Details {
struct Message;
const Message& messageOf(const Error& error);
}  // namespace Details

/// Bad input. The message gives the cause and the remedy, and every rank throws the same one.
class Error : public std::runtime_error {
 public:
  /// With the code "usage", and no input.
  explicit Error(const std::string& message);
  explicit Error(const char* message);

  /// For KForm's own use.
  explicit Error(const Details::Message& message);

  // These suppress the move operations, which would leave the source without its code.
  Error(const Error&) = default;
  Error& operator=(const Error&) = default;

  /// The kind of fault: "parameter", "missing", "size", "numbering", "value", "matrix", "range", "resources"
  /// or "usage". The manual's page on troubleshooting explains them.
  const std::string& code() const;

  /// The input at fault, such as "A", "D0", "right side" or a parameter's name. Empty if there is no single
  /// one.
  const std::string& input() const;

 private:
  friend const Details::Message& Details::messageOf(const Error& error);

  struct Content;
  std::shared_ptr<const Content> content_;  // Shared, since copying an exception must not throw.
};

}  // namespace KForm
