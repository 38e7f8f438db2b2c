#include "base/KForm_Message.hpp"

#include <array>

namespace KForm {
namespace Details {
namespace {

const char* wordFor(Code code) {
  constexpr std::array words = {"parameter", "missing", "size",      "numbering", "value",
                                "matrix",    "range",   "resources", "usage"};
  static_assert(words.size() == static_cast<std::size_t>(Code::Usage) + 1);
  return words.at(static_cast<std::size_t>(code));
}

Message singleTerm(const std::string& key, const std::string& words) {
  Message message;
  message.pieces.push_back({words, key});
  return message;
}

}  // namespace

Message::Message(const std::string& words) {
  if (!words.empty()) pieces.push_back({words, ""});
}

void Message::append(const Message& other) {
  pieces.insert(pieces.end(), other.pieces.begin(), other.pieces.end());
}

std::string Message::str(const std::map<std::string, std::string>& glossary) const {
  std::string result;
  for (const Piece& piece : pieces) {
    const auto entry = glossary.find(piece.key);
    result += entry == glossary.end() ? piece.words : entry->second;
  }
  return result;
}

std::vector<std::string> Message::keys() const {
  std::vector<std::string> result;
  if (!fault.input.empty()) result.push_back(fault.input);
  for (const Piece& piece : pieces) {
    if (!piece.key.empty()) result.push_back(piece.key);
  }
  return result;
}

Message term(const std::string& name) { return singleTerm(name, name); }
Message quotedTerm(const std::string& name) { return singleTerm(name, '"' + name + '"'); }
Message remedy(const char* key, const std::string& words) { return singleTerm(key, words); }

}  // namespace Details

struct Error::Content {
  std::string code;
  Details::Message message;
};

Error::Error(const std::string& message) : Error(Details::Message(message)) {}

Error::Error(const char* message) : Error(Details::Message(message)) {}

Error::Error(const Details::Message& message)
    : std::runtime_error(message.str()),
      content_(std::make_shared<const Content>(Content{Details::wordFor(message.fault.code), message})) {}

const std::string& Error::code() const { return content_->code; }

const std::string& Error::input() const { return content_->message.fault.input; }

const Details::Message& Details::messageOf(const Error& error) { return error.content_->message; }

}  // namespace KForm
