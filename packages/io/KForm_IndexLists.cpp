#include "io/KForm_IndexLists.hpp"

#include <algorithm>
#include <cmath>

#include "base/KForm_Text.hpp"
#include "io/KForm_Records.hpp"
#include "io/KForm_Scanner.hpp"

namespace KForm::Details {
namespace {

Fields wordsOf(const Record& record) {
  std::string words(record.text);
  std::replace_if(
      words.begin(), words.end(),
      [](char c) { return std::string_view(",;|\"[]()\r\n").find(c) != std::string_view::npos; }, ' ');
  return Record{record.number, words}.fields(' ');
}

/// Spreadsheets and NumPy write whole numbers as 1001.0 or 1.001e+03. Without an exponent, 1.000 may be a
/// thousand.
std::optional<long long> wholeNumberIn(const std::string& word) {
  constexpr double largestExact = 0x1p53;
  if (const auto plain = toInteger(word)) return plain;
  const auto value = toReal(word);
  const bool mayBeGrouped =
      word.size() > 4 && word.size() < 8 && word.compare(word.size() - 4, 4, ".000") == 0;
  if (!value || mayBeGrouped || *value != std::floor(*value) || !(std::abs(*value) < largestExact))
    return std::nullopt;
  return static_cast<long long>(*value);
}

}  // namespace

IndexLists parseIndexLists(const std::string& name, std::string_view contents, std::size_t longest) {
  IndexLists result;
  for (const Record& record : recordsOf(name, contents)) {
    const Fields words = wordsOf(record);
    if (words.empty()) continue;
    // The cells of a header may have numbers in them, as "Sensor 1, Sensor 2" has.
    const std::size_t separator = record.text.find_first_of(",;|\t");
    const Fields cells = separator == std::string_view::npos ? words : record.fields(record.text[separator]);
    if (record.isRemark() || (result.lists.empty() && !toReal(words.front()) && !looksLikeData(cells))) {
      result.skippedLines.push_back(record.number);
      continue;
    }
    if (words.size() > longest)
      fail(name, ", line ", record.number, ": there are ", words.size(), " entries. Give at most ", longest,
           " node numbers on a line.");
    const bool hasEmptyCell = words.size() == 1 && record.text.find_first_of(",;|") != std::string_view::npos;
    if (hasEmptyCell)
      fail(name, ", line ", record.number,
           ": a cell is empty. Fill it or, for a node by itself, remove the separator.");
    auto& list = result.lists.emplace_back();
    for (const auto& word : words) {
      const auto index = wholeNumberIn(word);
      if (!index)
        fail(name, ", line ", record.number, ": ", shown(word),
             " is not a node's number. Give whole numbers, and begin a remark with #.");
      list.push_back(*index);
    }
  }
  if (result.lists.empty())
    fail(name,
         " has no line of node numbers. Give a mesh in a known format, or one link or simplex on each line.");
  return result;
}

}  // namespace KForm::Details
