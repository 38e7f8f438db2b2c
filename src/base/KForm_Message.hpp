#pragma once

// Messages that a front end, such as the program or Python, can reword. A *term* is a part of a message that
// only a C++ caller knows by that name: an input, a parameter, a function or a remedy. Each term has a key,
// by which a front end replaces it with words of its own.

#include <map>
#include <string>
#include <vector>

#include "base/KForm_Error.hpp"

namespace KForm::Details {

/// Error::code() gives these in lower case. doc/troubleshooting.md says what each covers.
enum class Code { Parameter, Missing, Size, Numbering, Value, Matrix, Range, Resources, Usage };

/// The kind of an error, and the name of the input or parameter that caused it, if there is a single one.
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

  /// The text. A term whose key is in the glossary gets the glossary's words, and any other keeps those of
  /// C++.
  std::string str(const std::map<std::string, std::string>& glossary = {}) const;

  /// The keys of the terms, and the name of the input at fault, whether or not the text marks that as a term.
  std::vector<std::string> keys() const;

  std::vector<Piece> pieces;
  Fault fault;  ///< Only for the message of an error.
};

/// A term for an input or a function. Its name is its key.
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

/// Runs `work`, whose checks know `input` by the name `alias`. If it throws an Error whose input is that
/// name, this rethrows the Error with `input` as its input.
template <class Work>
auto inPlaceOf(const char* alias, const char* input, const Work& work) {
  try {
    return work();
  } catch (const Error& error) {
    Message message = messageOf(error);
    if (message.fault.input == alias) message.fault.input = input;
    throw Error(message);
  }
}

}  // namespace KForm::Details
