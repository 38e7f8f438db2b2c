#include "io/KForm_Scanner.hpp"

#include <cfloat>
#include <charconv>
#include <cmath>

namespace KForm::Details {
namespace {

bool isBreak(char c) { return c == '\n' || c == '\r'; }
bool isBlank(char c) { return c == ' ' || c == '\t' || c == '\f' || c == '\v'; }

template <class Number>
std::optional<Number> parsed(std::string_view word) {
  if (word.size() > 1 && word[0] == '+' && word[1] != '-') word.remove_prefix(1);
  Number value{};
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  if (error != std::errc() || end != word.data() + word.size()) return std::nullopt;
  return value;
}

}  // namespace

std::optional<long long> toInteger(std::string_view word) { return parsed<long long>(word); }

std::optional<double> toReal(std::string_view word) {
  if (const auto value = parsed<double>(word)) return value;
  std::string copy(word);
  const auto exponent = copy.find_first_of("dD");
  if (exponent != std::string::npos) copy[exponent] = 'e';
  // The wider type rounds what lies outside a double's range to zero or to infinity.
  const auto value = parsed<long double>(copy);
  return value ? std::optional(static_cast<double>(*value)) : std::nullopt;
}

std::string shown(std::string_view word) {
  constexpr std::size_t longest = 40;
  std::string result = "\"";
  for (const char c : word.substr(0, longest)) result += c >= ' ' && c <= '~' ? c : '?';
  return result + (word.size() > longest ? "...\"" : "\"");
}

bool Scanner::atEnd() {
  while (position_ < contents_.size()) {
    const char c = contents_[position_];
    if (isBlank(c) || isBreak(c)) {
      ++position_;
    } else if (c < '0' && comments_.find(c) != std::string_view::npos) {
      restOfLine();
    } else {
      return false;
    }
  }
  return true;
}

bool Scanner::atEndOfLine() {
  while (position_ < contents_.size() && isBlank(contents_[position_])) ++position_;
  if (position_ == contents_.size()) return true;
  const char c = contents_[position_];
  return isBreak(c) || (c < '0' && comments_.find(c) != std::string_view::npos);
}

std::string_view Scanner::word(const char* what) {
  if (atEnd()) failAtEnd(what);
  const std::size_t begin = position_;
  std::size_t end = begin;
  while (end < contents_.size() &&
         (contents_[end] > ' ' || !(isBlank(contents_[end]) || isBreak(contents_[end]))))
    ++end;
  position_ = end;
  return contents_.substr(begin, end - begin);
}

std::string_view Scanner::restOfLine() {
  const std::size_t begin = position_;
  while (position_ < contents_.size() && !isBreak(contents_[position_])) ++position_;
  const auto line = contents_.substr(begin, position_ - begin);
  position_ += contents_.substr(position_, 2) == "\r\n" ? 2 : std::min<std::size_t>(remaining(), 1);
  return line;
}

template <class Number>
bool Scanner::takePlain(Number& value, Number least, Number most) {
  if (atEnd()) return false;
  const char* const last = contents_.data() + contents_.size();
  const auto [end, error] = std::from_chars(contents_.data() + position_, last, value);
  const bool isWhole = error == std::errc() && (end == last || isBlank(*end) || isBreak(*end));
  if (!isWhole || !(value >= least && value <= most)) return false;
  position_ = end - contents_.data();
  return true;
}

long long Scanner::integer(const char* what, long long least, long long most) {
  if (long long plain = 0; takePlain(plain, least, most)) return plain;
  const auto token = word(what);
  auto value = toInteger(token);
  if (!value) {
    // Some programs write every number as a real.
    const auto number = toReal(token);
    if (!number || *number != std::floor(*number) || std::abs(*number) > 1e15) {
      fail("expected ", what, ", a whole number, but found ", shown(token), ". Correct the line.");
    }
    value = static_cast<long long>(*number);
  }
  if (*value < least || *value > most) {
    fail(what, " is ", *value, ", outside ", least, " to ", most,
         ". Correct the line, or the sizes in the header.");
  }
  return *value;
}

double Scanner::real(const char* what) {
  if (double plain = 0; takePlain(plain, -DBL_MAX, DBL_MAX)) return plain;

  const auto token = word(what);
  const auto value = toReal(token);
  if (!value) {
    fail("expected ", what, ", a number, but found ", shown(token),
         token.find(',') == std::string_view::npos
             ? ". Correct the line."
             : ". Write numbers with a decimal point, and blanks between them.");
  }
  if (!std::isfinite(*value))
    fail(what, " is ", shown(token), ", which is not finite. Check the program that wrote it.");
  return *value;
}

void Scanner::expectMore(const char* what) {
  if (atEndOfLine())
    fail("the line ends before ", what, ". Complete it, or write the file again if it was cut short.");
}

void Scanner::expectEndOfLine() {
  if (!atEndOfLine())
    fail("the line goes on with ", shown(word("")), ". Remove that, or correct the header.");
}

void Scanner::expectRoom(long long count, std::size_t bytesEach, const char* items) const {
  if (static_cast<std::size_t>(count) <= (remaining() + 1) / bytesEach) return;
  fail("the header promises ", count, " ", items, ", but only ", remaining(),
       " bytes follow. The file was cut short: write it again.");
}

void Scanner::skipPast(std::string_view marker) {
  const std::size_t found = contents_.find(marker, position_);
  if (found == std::string_view::npos) failAtEnd(shown(marker));
  position_ = found + marker.size();
}

long long Scanner::lineNumber() const {
  long long line = 1;
  for (std::size_t i = 0; i < position_; ++i) {
    if (isBreak(contents_[i]) && contents_.substr(i, 2) != "\r\n") ++line;
  }
  return line;
}

void Scanner::failAtEnd(std::string_view what) const {
  Details::fail(name_, " ends where ", what, " should follow. It was cut short: write it again.");
}

}  // namespace KForm::Details
