#include "io/KForm_InputFile.hpp"

#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <memory>

#include "base/KForm_Pages.hpp"
#include "base/KForm_Text.hpp"

namespace KForm::Details {
namespace {

using namespace std::string_view_literals;

bool startsWith(std::string_view bytes, std::string_view prefix) {
  return bytes.substr(0, prefix.size()) == prefix;
}

void checkFileSize(const std::string& name, std::size_t size) {
  if (static_cast<double>(size) <= inputLimits().fileBytes) return;
  fail(name, " holds more than ", inputLimits().fileBytes,
       " bytes. Raise --max-file-size if it is the right file.");
}

/// Text in units of `width` bytes. Only names and comments can hold what is not ASCII, so surrogates are
/// encoded one by one, and what lies beyond them is cut to 16 bits.
std::string fromWideText(std::string_view bytes, std::size_t width, bool bigEndian) {
  std::string result;
  result.reserve(bytes.size() / width);
  for (std::size_t i = 0; i + width <= bytes.size(); i += width) {
    const unsigned high = static_cast<unsigned char>(bytes[bigEndian ? i + width - 2 : i + 1]);
    const unsigned code = high << 8 | static_cast<unsigned char>(bytes[bigEndian ? i + width - 1 : i]);
    if (code >= 0x800) result += static_cast<char>(0xE0 | code >> 12);
    if (code >= 0x80)
      result += static_cast<char>(code >= 0x800 ? 0x80 | (code >> 6 & 0x3F) : 0xC0 | code >> 6);
    result += static_cast<char>(code >= 0x80 ? 0x80 | (code & 0x3F) : code);
  }
  return result;
}

/// UTF-16 without a mark shows by a zero beside each of its first letters.
bool looksLikeUtf16(std::string_view bytes, bool bigEndian) {
  const std::size_t size = std::min<std::size_t>(bytes.size(), 16);
  for (std::size_t i = 0; i < size; ++i) {
    if ((bytes[i] == 0) != (i % 2 == (bigEndian ? 0 : 1))) return false;
  }
  return size >= 4;
}

/// A word processor's spaces and minus signs become plain ones.
void replaceTypography(std::string& text) {
  std::size_t kept = std::min(text.find("\xC2\xA0"), text.find("\xE2\x88\x92"));
  if (kept == std::string::npos) return;
  for (std::size_t next = kept; next < text.size(); ++kept) {
    const std::string_view rest = std::string_view(text).substr(next);
    const std::size_t length = startsWith(rest, "\xC2\xA0") ? 2 : (startsWith(rest, "\xE2\x88\x92") ? 3 : 1);
    text[kept] = length == 1 ? rest[0] : (length == 2 ? ' ' : '-');
    next += length;
  }
  text.resize(kept);
}

/// Returns the size of what gzip's members hold, and writes it if there is a place.
std::size_t inflateInto(const std::string& name, std::string_view packed, char* place) {
  z_stream stream{};
  if (inflateInit2(&stream, 16 + MAX_WBITS) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> guard(&stream, inflateEnd);
  std::string piece(std::size_t{1} << 18, '\0');
  std::size_t used = 0;
  std::size_t size = 0;
  for (int status = Z_OK; status != Z_STREAM_END || startsWith(packed.substr(used), "\x1F\x8B");) {
    if (status == Z_STREAM_END) inflateReset(&stream);
    stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(packed.data() + used));
    const auto offered = stream.avail_in = static_cast<uInt>(std::min(packed.size() - used, piece.size()));
    stream.next_out = reinterpret_cast<Bytef*>(piece.data());
    stream.avail_out = static_cast<uInt>(piece.size());
    status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END)
      fail(name, " is a gzip file that is damaged or cut short. Compress it again.");
    used += offered - stream.avail_in;
    if (place != nullptr) std::copy_n(piece.data(), piece.size() - stream.avail_out, place + size);
    size += piece.size() - stream.avail_out;
    checkFileSize(name, size);
    if (static_cast<double>(size) > 256e6 + inputLimits().expansion * static_cast<double>(used)) {
      fail(name, " expands to more than ", inputLimits().expansion,
           " times its size. Raise --max-expansion if you trust it.");
    }
  }
  return size;
}

std::string rawBytes(const std::string& path) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"), std::fclose);
  if (!file) fail("Cannot open ", path, ": ", std::strerror(errno), ". Check the name and the permissions.");
  std::error_code unknown;
  const auto expected = std::filesystem::file_size(path, unknown);
  if (!unknown) checkFileSize(path, expected);
  std::string bytes;
  reserveLarge(bytes, unknown ? 0 : expected + 1);
  bytes.resize(unknown ? std::size_t{1} << 16 : expected + 1);
  std::size_t size = 0;
  while ((size += std::fread(&bytes[size], 1, bytes.size() - size, file.get())) == bytes.size()) {
    if (bytes.find_first_not_of('\0') == std::string::npos)
      fail(path, " yields nothing but zero bytes. Name a file.");
    checkFileSize(path, size);
    bytes.resize(2 * size);
  }
  if (std::ferror(file.get()) != 0)
    fail("Cannot read ", path, ": ", std::strerror(errno), ". Name a readable file.");
  bytes.resize(size);
  return bytes;
}

}  // namespace

InputLimits& inputLimits() {
  static InputLimits limits;
  return limits;
}

std::string readFile(const std::string& path) { return decoded(path, rawBytes(path)); }

std::string decoded(const std::string& name, std::string bytes) {
  if (startsWith(bytes, "\x1F\x8B")) {
    // Counting first keeps a file that expands too far from taking any memory.
    std::string unpacked(inflateInto(name, bytes, nullptr), '\0');
    inflateInto(name, bytes, unpacked.data());
    bytes = std::move(unpacked);
  }
  for (const auto signature : {"PK\x03\x04"sv, "BZh91"sv, "\xFD\x37zXZ"sv, "\x28\xB5\x2F\xFD"sv}) {
    if (startsWith(bytes, signature))
      fail(name,
           " is an archive that KForm does not read. Unpack it, or compress the file itself with gzip.");
  }
  if (startsWith(bytes, "\xFF\xFE\0\0"sv) || startsWith(bytes, "\0\0\xFE\xFF"sv)) {
    bytes = fromWideText(bytes, 4, bytes[0] == 0);
  } else if (startsWith(bytes, "\xFF\xFE") || looksLikeUtf16(bytes, false)) {
    bytes = fromWideText(bytes, 2, false);
  } else if (startsWith(bytes, "\xFE\xFF") || looksLikeUtf16(bytes, true)) {
    bytes = fromWideText(bytes, 2, true);
  }
  if (startsWith(bytes, "\xEF\xBB\xBF")) bytes.erase(0, 3);
  if (bytes.find('\0') == std::string::npos) replaceTypography(bytes);
  if (bytes.find_first_not_of(" \t\r\n") == std::string::npos) fail(name, " is empty. Write it again.");
  return bytes;
}

bool isPresent(const std::string& path) {
  std::error_code unknown;
  return std::filesystem::exists(path, unknown);
}

}  // namespace KForm::Details
