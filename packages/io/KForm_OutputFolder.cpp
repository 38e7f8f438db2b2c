#include "io/KForm_OutputFolder.hpp"

#include <filesystem>
#include <fstream>

#include "base/KForm_Text.hpp"
#include "io/KForm_InputFile.hpp"

namespace KForm::Details {
namespace {

/// Whether a regular file has these contents.
bool hasChecksum(const std::string& path, const Checksum& expected) {
  std::error_code unknown;
  if (std::filesystem::file_size(path, unknown) != expected.size || unknown) return false;
  std::ifstream file(path, std::ios::binary);
  std::string piece(std::size_t{1} << 20, '\0');
  Checksum found;
  while (file.read(piece.data(), static_cast<std::streamsize>(piece.size())).gcount() > 0)
    found = found.extended({piece.data(), static_cast<std::size_t>(file.gcount())});
  return found == expected;
}

std::map<std::string, Checksum> listedFiles(const std::string& path) {
  std::map<std::string, Checksum> listed;
  std::ifstream list(path);
  Checksum checksum;
  for (std::string name; list >> checksum.size >> checksum.crc >> name;) {
    // A list that came from elsewhere must not reach out of the folder.
    if (name.find('/') == std::string::npos) listed[name] = checksum;
  }
  return listed;
}

void keepCopy(const std::string& path) {
  std::string copy = path + ".kept";
  for (int number = 2; isPresent(copy); ++number) copy = path + ".kept" + std::to_string(number);
  std::error_code error;
  std::filesystem::copy_file(path, copy, error);
  if (error)
    fail("Cannot keep ", path, " as ", copy, ": ", error.message(), ". Move it, or name another folder.");
}

}  // namespace

std::string OutputFolder::pathOf(const std::string& name) const {
  return std::filesystem::path(folder_) / name;
}

OutputFile& OutputFolder::add(const std::string& name) {
  checkWritableFolder(folder_);
  std::error_code unknown;  // A failure shows when the file is opened.
  std::filesystem::create_directories(folder_, unknown);
  OutputFile& file = files_.add(pathOf(name));
  added_[name] = &file;
  return file;
}

void OutputFolder::publish() {
  const auto before = listedFiles(pathOf(list_));
  OutputFile& list = add(list_);
  added_.erase(list_);
  for (const auto& [name, file] : added_)
    list.write(file->checksum().size, " ", file->checksum().crc, " ", name, "\n");
  const auto isOwn = [&](const std::string& name) {
    return before.count(name) > 0 && hasChecksum(pathOf(name), before.at(name));
  };

  std::error_code unknown;
  files_.publish([&] {
    for (const auto& [name, file] : added_) {
      if (std::filesystem::is_regular_file(pathOf(name), unknown) && !isOwn(name) &&
          !hasChecksum(pathOf(name), file->checksum()))
        keepCopy(pathOf(name));
    }
  });
  for (const auto& entry : before) {
    if (added_.count(entry.first) == 0 && isOwn(entry.first))
      std::filesystem::remove(pathOf(entry.first), unknown);
  }
}

}  // namespace KForm::Details
