#pragma once

// The wording of messages.

#include <locale>
#include <sstream>
#include <string>
#include <type_traits>
#include <vector>

#include "base/KForm_Message.hpp"

namespace KForm::Details {

/// 1234567 as "1,234,567".
std::string grouped(long long number);

template <class Part>
void writePart(std::ostream& stream, const Part& part) {
  if constexpr (std::is_integral_v<Part> && !std::is_same_v<Part, char>) {
    stream << grouped(static_cast<long long>(part));
  } else {
    stream << part;
  }
}

/// The parts, streamed one after another in the C locale. Integers get commas, as by grouped.
template <class... Parts>
std::string text(const Parts&... parts) {
  std::ostringstream stream;
  stream.imbue(std::locale::classic());
  (writePart(stream, parts), ...);
  return stream.str();
}

/// As text, but the parts may include terms and other Messages, which keep their keys.
template <class... Parts>
Message worded(const Parts&... parts) {
  std::ostringstream stream;
  stream.imbue(std::locale::classic());
  Message message;
  const auto append = [&](const auto& part) {
    if constexpr (std::is_same_v<std::decay_t<decltype(part)>, Message>) {
      message.append(part);
    } else {
      stream.str("");
      writePart(stream, part);
      message.append(stream.str());
    }
  };
  (append(parts), ...);
  return message;
}

/// The message of an error that is thrown later.
template <class... Parts>
Message refusal(const Fault& fault, const Parts&... parts) {
  Message message = worded(parts...);
  message.fault = fault;
  return message;
}

/// Throws an Error, as in fail({Code::Size, "D0"}, "D0 has ", rows, " rows but ", term("A"), " has ", ...).
template <class... Parts>
[[noreturn]] void fail(const Fault& fault, const Parts&... parts) {
  throw Error(refusal(fault, parts...));
}

/// Throws an Error with the default code. It is for the kform program, which shows no codes.
template <class... Parts>
[[noreturn]] void fail(const Parts&... parts) {
  throw Error(text(parts...));
}

/// "a, b or c", with the given last conjunction.
std::string listed(const std::vector<std::string>& words, const std::string& conjunction);

/// What another package's exception says, without the source line and the test that Teuchos puts before it.
std::string gistOf(const std::string& message);

std::string lowerCase(std::string word);

/// The candidate with the least edit distance from the word, ignoring letter case.
std::string nearest(const std::string& word, const std::vector<std::string>& candidates);

}  // namespace KForm::Details
