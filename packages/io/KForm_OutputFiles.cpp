#include "io/KForm_OutputFiles.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <cerrno>
#include <csignal>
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

/// An interrupt waits for the end of the scope.
class SignalsHeld {
 public:
  SignalsHeld() {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before_);
  }
  SignalsHeld(const SignalsHeld&) = delete;
  SignalsHeld& operator=(const SignalsHeld&) = delete;
  ~SignalsHeld() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

 private:
  sigset_t before_{};
};

void checkAccess(const std::string& name, const fs::path& path) {
  if (access(path.c_str(), W_OK) == 0) return;
  fail("Cannot write ", name, ": ", path.string(), ": ", std::strerror(errno),
       ". Name a place that exists and is writable.");
}

}  // namespace

Checksum Checksum::extended(std::string_view bytes) const {
  return {size + bytes.size(), crc32_z(crc, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size())};
}

OutputFile::OutputFile(const std::string& path) : name_(path), target_(path) {
  checkWritableFile(path);
  if (fs::is_other(statusOf(path))) {
    descriptor_ = open(path.c_str(), O_WRONLY | O_CLOEXEC);
    if (descriptor_ < 0) failToWrite();
    return;
  }
  target_ = resolved(path);
#ifdef O_TMPFILE
  // A file without a name leaves nothing behind, however the process ends.
  if (access("/proc/self/fd", X_OK) == 0)
    descriptor_ = open(folderOf(target_).c_str(), O_WRONLY | O_TMPFILE | O_CLOEXEC, 0666);
  isUnnamed_ = descriptor_ >= 0;
#endif
  if (!isUnnamed_) {
    hide([&](const char* name) {
      return (descriptor_ = open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666)) >= 0;
    });
  }
  struct stat replaced {};
  if (stat(target_.c_str(), &replaced) == 0) fchmod(descriptor_, replaced.st_mode & 0777);
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) close(descriptor_);
  if (!hidden_.empty()) unlink(hidden_.c_str());
}

void OutputFile::hide(const std::function<bool(const char*)>& create) {
  for (int attempt = 0; hidden_.empty(); ++attempt) {
    const std::string name =
        folderOf(target_) / (".kform-" + std::to_string(getpid()) + "-" + std::to_string(attempt));
    if (create(name.c_str())) hidden_ = name;
    if (hidden_.empty() && errno != EEXIST) failToWrite();
  }
}

void OutputFile::flush() {
  for (std::size_t done = 0; done < buffer_.size();) {
    const auto written = ::write(descriptor_, buffer_.data() + done, buffer_.size() - done);
    if (written < 0 && errno != EINTR) failToWrite();
    if (written > 0) done += written;
  }
#ifdef SYNC_FILE_RANGE_WRITE
  // The disk then works while the rest is formatted. A failure shows in `finish`.
  if (buffer_.size() > bufferSize)
    sync_file_range(descriptor_, static_cast<off_t>(checksum_.size), 0, SYNC_FILE_RANGE_WRITE);
#endif
  checksum_ = checksum();
  buffer_.clear();
}

void OutputFile::finish() {
  flush();
  if ((isUnnamed_ || !hidden_.empty()) && fsync(descriptor_) != 0) failToWrite();
}

void OutputFile::name() {
  const std::string self = "/proc/self/fd/" + std::to_string(descriptor_);
  if (isUnnamed_)
    hide([&](const char* name) {
      return linkat(AT_FDCWD, self.c_str(), AT_FDCWD, name, AT_SYMLINK_FOLLOW) == 0;
    });
}

void OutputFile::publish() {
  if (!hidden_.empty() && std::rename(hidden_.c_str(), target_.c_str()) != 0) failToWrite();
  hidden_.clear();
}

void OutputFile::failToWrite() const {
  fail("Cannot write ", name_, ": ", std::strerror(errno), ". Free some space, or name another place.");
}

void OutputFiles::publish(const std::function<void()>& beforeAppearing) {
  for (auto& file : files_) file.finish();
  const SignalsHeld held;
  for (auto& file : files_) file.name();
  if (beforeAppearing) beforeAppearing();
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
