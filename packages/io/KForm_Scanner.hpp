#pragma once

#include <cstring>
#include <optional>
#include <string_view>

#include "base/KForm_Text.hpp"

namespace KForm::Details {

/// A whole word as a number, in any locale. A real may have a Fortran exponent.
std::optional<long long> toInteger(std::string_view word);
std::optional<double> toReal(std::string_view word);

/// A word as an error message shows it: in quotes, short and printable.
std::string shown(std::string_view word);

/// Reads words, numbers and raw bytes from a file's contents. Errors name the file and the line.
/// `what` says what is expected, as in "a row index".
class Scanner {
 public:
  /// Lines that begin with one of the `comments` characters are skipped.
  Scanner(std::string name, std::string_view contents, std::string_view comments = "")
      : name_(std::move(name)), contents_(contents), comments_(comments) {}

  const std::string& name() const { return name_; }
  std::size_t remaining() const { return contents_.size() - position_; }

  /// Whether only blanks and comments are left. Moves to the next word.
  bool atEnd();

  /// Whether the line has no more words.
  bool atEndOfLine();

  /// The next word, on this line or a later one.
  std::string_view word(const char* what);

  /// The rest of this line. Moves to the start of the next.
  std::string_view restOfLine();

  long long integer(const char* what, long long least, long long most);

  /// A finite number.
  double real(const char* what);

  /// Refuses a line that lacks a next word, or one that has it.
  void expectMore(const char* what);
  void expectEndOfLine();

  /// Refuses a count of items that the rest of the file is too short for, before memory is spent on them.
  void expectRoom(long long count, std::size_t bytesEach, const char* items) const;

  /// Moves behind the next occurrence of the text.
  void skipPast(std::string_view marker);

  template <class T>
  T binary() {
    if (remaining() < sizeof(T)) failAtEnd("binary data");
    T value;
    std::memcpy(&value, contents_.data() + position_, sizeof(T));
    position_ += sizeof(T);
    return value;
  }

  template <class... Parts>
  [[noreturn]] void fail(const Parts&... parts) const {
    Details::fail(name_, ", line ", lineNumber(), ": ", parts...);
  }

 private:
  /// Reads the next word in one pass, if it is a plain number within the bounds.
  template <class Number>
  bool takePlain(Number& value, Number least, Number most);
  long long lineNumber() const;
  [[noreturn]] void failAtEnd(std::string_view what) const;

  std::string name_;
  std::string_view contents_;
  std::string_view comments_;
  std::size_t position_ = 0;
};

}  // namespace KForm::Details
