#include "io/KForm_OutputFiles.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>

#include "base/KForm_Text.hpp"

namespace KForm::Details {
namespace {

namespace fs = std::filesystem;

fs::file_status statusOf(const fs::path& path) {
  std::error_code unknown;
  return fs::status(path, unknown);
}

fs::path folderOf(const fs::path& path) { return path.has_parent_path() ? path.parent_path() : "."; }

/// A link stays, and the file that it points to is replaced.
fs::path resolved(const std::string& path) {
  std::error_code unknown;
  const fs::path target = fs::canonical(path, unknown);
  return unknown ? fs::path(path) : target;
}

void checkAccess(const std::string& name, const fs::path& path) {
  if (access(path.c_str(), W_OK) == 0) return;
  fail("Cannot write ", name, ": ", path.string(), ": ", std::strerror(errno),
       ". Name a place that exists and is writable.");
}

}  // namespace

OutputFile::OutputFile(const std::string& path) : name_(path), target_(path) {
  checkWritableFile(path);
  if (fs::is_other(statusOf(path))) {
    descriptor_ = open(path.c_str(), O_WRONLY | O_CLOEXEC);
    if (descriptor_ < 0) failToWrite();
    return;
  }
  target_ = resolved(path);
  for (int attempt = 0; descriptor_ < 0; ++attempt) {
    hidden_ = folderOf(target_) / (".kform-" + std::to_string(getpid()) + "-" + std::to_string(attempt));
    descriptor_ = open(hidden_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor_ < 0 && errno != EEXIST) failToWrite();
  }
  struct stat replaced {};
  if (stat(target_.c_str(), &replaced) == 0) fchmod(descriptor_, replaced.st_mode & 0777);
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) close(descriptor_);
  if (!hidden_.empty()) unlink(hidden_.c_str());
}

void OutputFile::flush() {
  for (std::size_t done = 0; done < buffer_.size();) {
    const auto written = ::write(descriptor_, buffer_.data() + done, buffer_.size() - done);
    if (written < 0 && errno != EINTR) failToWrite();
    if (written > 0) done += written;
  }
  buffer_.clear();
}

void OutputFile::finish() {
  flush();
  if (!hidden_.empty() && fsync(descriptor_) != 0) failToWrite();
}

void OutputFile::publish() {
  if (!hidden_.empty() && std::rename(hidden_.c_str(), target_.c_str()) != 0) failToWrite();
  hidden_.clear();
}

void OutputFile::failToWrite() const {
  fail("Cannot write ", name_, ": ", std::strerror(errno), ". Free some space, or name another place.");
}

OutputFile& OutputFiles::add(const std::string& folder, const std::string& name) {
  checkWritableFolder(folder);
  std::error_code unknown;  // A failure shows when the file is opened.
  fs::create_directories(folder, unknown);
  return add(fs::path(folder) / name);
}

void OutputFiles::publish() {
  for (auto& file : files_) file.finish();
  for (auto& file : files_) file.publish();
}

void checkWritableFile(const std::string& path) {
  const auto status = statusOf(path);
  if (fs::is_directory(status)) fail("Cannot write ", path, ": it is a folder. Name a file.");
  if (fs::exists(status)) checkAccess(path, path);
  if (!fs::is_other(status)) checkAccess(path, folderOf(resolved(path)) / "");
}

void checkWritableFolder(const std::string& path) {
  fs::path existing = path;
  while (!fs::exists(statusOf(existing)) && existing != folderOf(existing)) existing = folderOf(existing);
  if (!fs::is_directory(statusOf(existing)))
    fail("Cannot write into ", path, ": ", existing.string(), " is a file. Name a folder.");
  checkAccess(path, existing);
}

}  // namespace KForm::Details
