#pragma once

// Files that appear whole or not at all.

#include <array>
#include <charconv>
#include <functional>
#include <list>
#include <string>
#include <string_view>
#include <type_traits>

namespace KForm::Details {

/// The size of some bytes, and their CRC-32.
struct Checksum {
  unsigned long long size = 0;
  unsigned long crc = 0;

  Checksum extended(std::string_view bytes) const;
  bool operator==(const Checksum& other) const { return size == other.size && crc == other.crc; }
};

/// Writes to a hidden file beside its target, which stays untouched until `publish`.
/// A target that is a device or a pipe is written directly.
class OutputFile {
 public:
  explicit OutputFile(const std::string& path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  /// Text, and numbers in their shortest exact form.
  template <class... Parts>
  void write(const Parts&... parts) {
    (append(parts), ...);
    if (buffer_.size() > bufferSize) flush();
  }

  /// Of all that has been written.
  Checksum checksum() const { return checksum_.extended(buffer_); }

  /// Brings everything to the disk.
  void finish();

  /// Gives the file its hidden name. This is the last step that a full disk can fail.
  void name();
  void publish();

 private:
  static constexpr std::size_t bufferSize = std::size_t{1} << 20;

  template <class Part>
  void append(const Part& part) {
    if constexpr (std::is_arithmetic_v<Part>) {
      std::array<char, 32> digits{};
      const char* end = std::to_chars(digits.data(), digits.data() + digits.size(), part).ptr;
      buffer_.append(digits.data(), static_cast<std::size_t>(end - digits.data()));
    } else {
      buffer_ += part;
    }
  }
  /// Tries hidden names until `create` has made a file of one.
  void hide(const std::function<bool(const char*)>& create);
  void flush();
  [[noreturn]] void failToWrite() const;

  std::string name_;
  std::string target_;
  std::string hidden_;
  int descriptor_ = -1;
  bool isUnnamed_ = false;
  std::string buffer_;
  Checksum checksum_;  // Without the buffer.
};

/// Files of which none appears before all are complete.
class OutputFiles {
 public:
  OutputFile& add(const std::string& path) { return files_.emplace_back(path); }

  /// The function runs when all are complete, and before the first appears.
  void publish(const std::function<void()>& beforeAppearing = {});

 private:
  std::list<OutputFile> files_;
};

/// Refuse a path that cannot be written, so that no long work is done in vain. They touch nothing.
void checkWritableFile(const std::string& path);
void checkWritableFolder(const std::string& path);

}  // namespace KForm::Details
