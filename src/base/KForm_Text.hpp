#pragma once

// The wording of messages.

#include <locale>
#include <sstream>
#include <string>
#include <type_traits>
#include <vector>

#include "base/KForm_Error.hpp"

namespace KForm::Details {

/// 1234567 as "1,234,567".
std::string grouped(long long number);

/// The parts one after another, with whole numbers grouped.
template <class... Parts>
std::string text(const Parts&... parts) {
  std::ostringstream stream;
  stream.imbue(std::locale::classic());
  const auto append = [&stream](const auto& part) {
    using Part = std::decay_t<decltype(part)>;
    if constexpr (std::is_integral_v<Part> && !std::is_same_v<Part, char>) {
      stream << grouped(static_cast<long long>(part));
    } else {
      stream << part;
    }
  };
  (append(parts), ...);
  return stream.str();
}

template <class... Parts>
[[noreturn]] void fail(const Parts&... parts) {
  throw Error(text(parts...));
}

/// "a, b or c", with the given last conjunction.
std::string listed(const std::vector<std::string>& words, const std::string& conjunction);

/// What another package's exception says, without the source line and the test that Teuchos puts before it.
std::string gistOf(const std::string& message);

std::string lowerCase(std::string word);

/// The candidate that the fewest edits turn the word into, whatever the letter case.
std::string nearest(const std::string& word, const std::vector<std::string>& candidates);

}  // namespace KForm::Details
