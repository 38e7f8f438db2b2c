#pragma once

// Messages that a front end can word in its own terms. A term is a part of a message that only a C++ caller
// knows by that name: an input, a parameter, a function or a remedy. A front end finds it by its key.

#include <map>
#include <string>
#include <vector>

#include "base/KForm_Error.hpp"

namespace KForm::Details {

/// Error::code() gives these in lower case. doc/troubleshooting.md says what each covers.
enum class Code { Parameter, Missing, Size, Numbering, Value, Matrix, Range, Resources, Usage };

struct Fault {
  Code code = Code::Usage;
  std::string input = {};
};

struct Message {
  struct Piece {
    std::string words;
    std::string key;  ///< Empty unless the words are a term.
  };

  Message() = default;
  Message(const std::string& words);
  Message(const char* words) : Message(std::string(words)) {}

  bool empty() const { return pieces.empty(); }
  void append(const Message& other);

  /// The text for C++, or with other words for the terms whose keys are in the glossary.
  std::string str(const std::map<std::string, std::string>& glossary = {}) const;

  /// The keys of the terms. The input at fault is always among them, so it needs no mark.
  std::vector<std::string> keys() const;

  std::vector<Piece> pieces;
  Fault fault;  ///< Only for the message of an error.
};

/// An input or a function, whose name is its key.
Message term(const std::string& name);
/// The same in quotation marks, as for a parameter.
Message quotedTerm(const std::string& name);
/// A remedy, with one of the keys below.
Message remedy(const char* key, const std::string& words);

namespace Remedies {
inline constexpr const char* useGmres = "remedy: GMRES";
inline constexpr const char* giveAsP = "remedy: as P";
inline constexpr const char* giveDefiniteMatrix = "remedy: definite matrix";
}  // namespace Remedies

/// Runs work whose checks call their matrix A. An error that blames A blames `input` instead.
template <class Work>
auto inPlaceOfA(const char* input, const Work& work) {
  try {
    return work();
  } catch (const Error& error) {
    Message message = messageOf(error);
    if (message.fault.input == "A") message.fault.input = input;
    throw Error(message);
  }
}

}  // namespace KForm::Details
