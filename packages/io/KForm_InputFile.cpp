#include "io/KForm_InputFile.hpp"

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <memory>
#include <string_view>

#include "base/KForm_Text.hpp"

namespace KForm::Details {
namespace {

bool startsWith(const std::string& bytes, std::string_view prefix) {
  return bytes.compare(0, prefix.size(), prefix) == 0;
}

/// Surrogates are encoded one by one: only names and comments can hold them.
std::string fromUtf16(const std::string& bytes, bool bigEndian) {
  std::string result;
  result.reserve(bytes.size() / 2);
  for (std::size_t i = 2; i + 1 < bytes.size(); i += 2) {
    const unsigned high = static_cast<unsigned char>(bytes[bigEndian ? i : i + 1]);
    const unsigned code = high << 8 | static_cast<unsigned char>(bytes[bigEndian ? i + 1 : i]);
    if (code >= 0x800) result += static_cast<char>(0xE0 | code >> 12);
    if (code >= 0x80)
      result += static_cast<char>(code >= 0x800 ? 0x80 | (code >> 6 & 0x3F) : 0xC0 | code >> 6);
    result += static_cast<char>(code >= 0x80 ? 0x80 | (code & 0x3F) : code);
  }
  return result;
}

std::string rawBytes(const std::string& path) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"), std::fclose);
  if (!file) fail("Cannot open ", path, ": ", std::strerror(errno), ". Check the name and the permissions.");
  std::error_code unknown;
  const auto expected = std::filesystem::file_size(path, unknown);
  std::string bytes(unknown ? std::size_t{1} << 16 : expected + 1, '\0');
  std::size_t size = 0;
  while ((size += std::fread(&bytes[size], 1, bytes.size() - size, file.get())) == bytes.size())
    bytes.resize(2 * size);
  if (std::ferror(file.get()) != 0)
    fail("Cannot read ", path, ": ", std::strerror(errno), ". Name a readable file.");
  bytes.resize(size);
  return bytes;
}

}  // namespace

std::string readFile(const std::string& path) {
  std::string bytes = rawBytes(path);
  if (startsWith(bytes, "\xEF\xBB\xBF")) bytes.erase(0, 3);
  if (startsWith(bytes, "\xFF\xFE") || startsWith(bytes, "\xFE\xFF"))
    bytes = fromUtf16(bytes, bytes[0] == '\xFE');
  if (bytes.find_first_not_of(" \t\r\n") == std::string::npos) fail(path, " is empty. Write it again.");
  return bytes;
}

}  // namespace KForm::Details
