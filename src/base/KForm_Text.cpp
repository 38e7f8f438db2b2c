#include "base/KForm_Text.hpp"

#include <algorithm>
#include <numeric>

namespace KForm::Details {
namespace {

std::size_t editDistance(const std::string& from, const std::string& to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    std::size_t corner = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = corner + (letter == to[j - 1] ? 0 : 1);
      corner = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string grouped(long long number) {
  std::string digits = std::to_string(number);
  const std::size_t sign = number < 0 ? 1 : 0;
  for (std::size_t end = digits.size(); end > sign + 3; end -= 3) digits.insert(end - 3, ",");
  return digits;
}

std::string listed(const std::vector<std::string>& words, const std::string& conjunction) {
  std::string list;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (i > 0) list += i + 1 == words.size() ? " " + conjunction + " " : ", ";
    list += words[i];
  }
  return list;
}

std::string gistOf(const std::string& message) {
  const std::size_t test = message.rfind("Throw test that evaluated to true");
  const std::size_t begin = test == std::string::npos ? 0 : message.find('\n', test);
  std::istringstream stream(begin == std::string::npos ? message : message.substr(begin));
  constexpr std::size_t longest = 400;
  std::string gist;
  for (std::string word; stream >> word;) {
    if (gist.size() > longest) return gist + " ...";
    gist += (gist.empty() ? "" : " ") + word;
  }
  return gist;
}

std::string lowerCase(std::string word) {
  for (char& letter : word) letter = std::tolower(letter, std::locale::classic());
  return word;
}

std::string nearest(const std::string& word, const std::vector<std::string>& candidates) {
  const std::string wanted = lowerCase(word);
  const auto distance = [&](const std::string& candidate) {
    const std::string name = lowerCase(candidate);
    // Someone who writes "sweeps" means "smoother: sweeps", however many letters are missing.
    if (name != wanted && wanted.size() > 3 && name.find(wanted) != std::string::npos) return std::size_t{1};
    return editDistance(wanted, name);
  };
  const auto best = std::min_element(candidates.begin(), candidates.end(),
                                     [&](const auto& a, const auto& b) { return distance(a) < distance(b); });
  return best == candidates.end() ? "" : *best;
}

}  // namespace KForm::Details
