#include "io/KForm_Records.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "base/KForm_Text.hpp"
#include "io/KForm_Scanner.hpp"

namespace KForm::Details {
namespace {

bool isAmong(char c, std::string_view letters) { return letters.find(c) != std::string_view::npos; }

bool beginsAsRemark(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t");
  if (first == std::string_view::npos || !isAmong(text[first], "#%`")) return false;
  // A spreadsheet's error stands where a value should be.
  const std::array<std::string_view, 7> errors = {"#N/A",   "#REF!", "#VALUE!", "#DIV/0!",
                                                  "#NAME?", "#NUM!", "#NULL!"};
  return std::none_of(errors.begin(), errors.end(),
                      [&](std::string_view error) { return text.substr(first, error.size()) == error; });
}

/// The place of the quote that closes the one at `open`, or npos. Two quotes stand for one.
std::size_t closingQuote(std::string_view text, std::size_t open) {
  std::size_t close = text.find('"', open + 1);
  while (close != std::string_view::npos && text.substr(close, 2) == "\"\"")
    close = text.find('"', close + 2);
  return close;
}

/// The length of the record with which the text begins. A quote within a field, as for inches, is a letter
/// like any other.
std::size_t recordLength(const std::string& name, long long number, std::string_view text) {
  constexpr std::string_view gaps = " \t,;|";
  const bool isRemark = beginsAsRemark(text);
  std::size_t end = 0;
  for (; end < text.size() && !isAmong(text[end], "\r\n"); ++end) {
    if (isRemark || text[end] != '"' || (end > 0 && !isAmong(text[end - 1], gaps))) continue;
    const std::size_t open = std::exchange(end, closingQuote(text, end));
    const bool isClosed = end != std::string_view::npos;
    const bool endsField = isClosed && (end + 1 == text.size() || isAmong(text[end + 1], " \t,;|\r\n"));
    if (!isClosed ||
        (!endsField && text.substr(open, end - open).find_first_of("\r\n") != std::string_view::npos))
      fail(name, ", line ", number,
           ": a quote is not closed. Close it at the end of its field, or remove it.");
  }
  return end;
}

long long breaksIn(std::string_view text) {
  long long breaks = 0;
  for (std::size_t i = 0; i < text.size(); ++i)
    breaks += isAmong(text[i], "\r\n") && text.substr(i, 2) != "\r\n" ? 1 : 0;
  return breaks;
}

}  // namespace

bool Record::isRemark() const { return beginsAsRemark(text); }

Fields Record::fields(char separator) const {
  Fields result(1);
  for (std::size_t i = 0; i < text.size(); ++i) {
    std::string& field = result.back();
    const bool isBlank = isAmong(text[i], " \t");
    if (text[i] == separator || (separator == ' ' && isBlank)) {
      if (separator != ' ' || !field.empty()) result.emplace_back();
    } else if (text[i] == '"' && field.empty()) {
      const std::size_t close = std::min(closingQuote(text, i), text.size());
      for (++i; i < close; i += text[i] == '"' ? 2 : 1) field += text[i];
    } else if (!isBlank || !field.empty()) {
      field += text[i];
    }
  }
  for (auto& field : result) {
    field.erase(0, field.find_first_not_of(" \t"));
    field.erase(field.find_last_not_of(" \t") + 1);
  }
  while (!result.empty() && result.back().empty()) result.pop_back();
  return result;
}

std::vector<Record> recordsOf(const std::string& name, std::string_view contents) {
  std::vector<Record> records;
  for (long long number = 1; !contents.empty();) {
    const std::string_view text = contents.substr(0, recordLength(name, number, contents));
    if (text.find_first_not_of(" \t,;|\"\x1A") != std::string_view::npos) records.push_back({number, text});
    number += 1 + breaksIn(text);
    contents.remove_prefix(text.size());
    contents.remove_prefix(contents.substr(0, 2) == "\r\n" ? 2 : std::min<std::size_t>(contents.size(), 1));
  }
  return records;
}

std::optional<double> numberIn(std::string field) {
  if (field.find('.') == std::string::npos) std::replace(field.begin(), field.end(), ',', '.');
  return toReal(field);
}

bool looksLikeData(const Fields& fields) {
  const auto count = std::count_if(fields.begin(), fields.end(), [](const std::string& field) {
    const std::size_t first = field.find_first_not_of("+-.");
    return first < 3 && isAmong(field[first], "0123456789");
  });
  return count > 0 && 2 * static_cast<std::size_t>(count) >= fields.size();
}

std::string describeSkipped(const std::vector<long long>& lines) {
  constexpr std::size_t mostShown = 8;
  if (lines.empty()) return "";
  std::vector<std::string> numbers;
  for (std::size_t l = 0; l < std::min(lines.size(), mostShown); ++l) numbers.push_back(text(lines[l]));
  if (lines.size() > mostShown) numbers.push_back(text(lines.size() - mostShown, " more"));
  return text(lines.size() == 1 ? "Line " : "Lines ", listed(numbers, "and"),
              lines.size() == 1 ? " was" : " were", " passed over.\n");
}

}  // namespace KForm::Details
