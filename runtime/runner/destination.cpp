#include "destination.hpp"

#include "descriptors.hpp"

#include <fcntl.h>
#include <fnmatch.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <charconv>
#include <climits>
#include <cstdio>
#include <cstdlib>
#include <utility>

namespace sl::runner {
namespace {

using FileStatus = struct stat;

/// With its last slash; empty for a bare name.
std::string folderOf(const std::string& path) { return path.substr(0, path.rfind('/') + 1); }

/// For a path such as /dev/fd/1 or /proc/7/fd/1, the number of the descriptor that it names in some process.
std::optional<int> descriptorNumber(const std::string& path) {
  const std::string folder = folderOf(path);
  const char* const end = path.data() + path.size();
  int number = 0;
  const std::from_chars_result parsed = std::from_chars(path.data() + folder.size(), end, number);
  char real[PATH_MAX];
  if (parsed.ec != std::errc() || parsed.ptr != end || realpath((folder + ".").c_str(), real) == nullptr)
    return std::nullopt;
  if (fnmatch("/proc/*/fd", real, 0) != 0 && std::string_view(real) != "/dev/fd") return std::nullopt;
  return number;
}

bool isOpenAs(int descriptor, const FileStatus& file) {
  FileStatus opened = {};
  return fstat(descriptor, &opened) == 0 && opened.st_dev == file.st_dev && opened.st_ino == file.st_ino;
}

/// The descriptor of this process that the path stands for: one that it names, or a standard stream that is
/// appending to that very file. To open such a file again would lose the place in it.
std::optional<int> ownDescriptor(const std::string& path) {
  if (path.empty() || path == "-") return STDOUT_FILENO;
  FileStatus file = {};
  if (stat(path.c_str(), &file) != 0) return std::nullopt;
  const std::optional<int> named = descriptorNumber(followLinks(path));
  if (named && isOpenAs(*named, file)) return named;
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO})
    if (S_ISREG(file.st_mode) && isOpenAs(stream, file) && (fcntl(stream, F_GETFL) & O_APPEND) != 0)
      return stream;
  return std::nullopt;
}

/// As far as the user and the file system allow; failing that, the new file stays private.
void inheritPermissions(int descriptor, const FileStatus& older, bool executable) {
  mode_t mode = older.st_mode & 0777;
  if (executable && (mode & S_IXUSR) == 0) mode |= (mode & 0444) >> 2; // Whoever may read it may run it.
  const bool sameGroup = fchown(descriptor, older.st_uid, older.st_gid) == 0 ||
                         fchown(descriptor, static_cast<uid_t>(-1), older.st_gid) == 0;
  if (!sameGroup) mode &= 0707 | (mode & 0007) << 3; // Another group gets no more than everyone had.
  fchmod(descriptor, mode);
}

} // namespace

std::string followLinks(std::string path) {
  constexpr int longestChain = 40;
  // The link for a descriptor only describes its file, which may have no name at all.
  for (int links = 0; links < longestChain && !descriptorNumber(path); ++links) {
    char text[PATH_MAX];
    const ssize_t length = readlink(path.c_str(), text, sizeof text);
    if (length <= 0) break;
    path.resize(text[0] == '/' ? 0 : folderOf(path).size());
    path.append(text, static_cast<std::size_t>(length));
  }
  return path;
}

bool isStandardOutput(const std::string& path) { return ownDescriptor(path) == STDOUT_FILENO; }

std::error_code Destination::open(const std::string& path, bool executable) {
  if (const std::optional<int> own = ownDescriptor(path)) {
    descriptor_ = *own;
    borrowed_ = true;
    return {};
  }
  FileStatus older = {};
  const bool exists = stat(path.c_str(), &older) == 0;
  if (!exists && errno != ENOENT) return lastSystemError();
  target_ = followLinks(path);
  if (descriptorNumber(target_)) return adopt(::open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC));
  if (!exists) return createBesideTarget(executable ? 0777 : 0666);
  if (!S_ISREG(older.st_mode)) return adopt(::open(path.c_str(), O_WRONLY | O_NOCTTY | O_CLOEXEC));
  if (const std::error_code error = createBesideTarget(executable ? 0700 : 0600)) return error;
  inheritPermissions(descriptor_, older, executable);
  return {};
}

/// Takes the result of a call that opens a file. The number of a closed standard stream is given back, or
/// else what is meant for that stream would land in the file.
std::error_code Destination::adopt(int descriptor) {
  const bool isStandard = descriptor >= 0 && descriptor <= STDERR_FILENO;
  descriptor_ = isStandard ? fcntl(descriptor, F_DUPFD_CLOEXEC, STDERR_FILENO + 1) : descriptor;
  const std::error_code error = descriptor_ < 0 ? lastSystemError() : std::error_code();
  if (isStandard) ::close(descriptor);
  return error;
}

std::error_code Destination::createBesideTarget(unsigned mode) {
  static unsigned serial = 0;
  for (;;) {
    const std::string name = ".slc-" + std::to_string(getpid()) + "-" + std::to_string(serial++);
    temporary_.emplace(folderOf(target_) + name);
    const std::error_code error =
        adopt(::open(temporary_->path().c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode));
    if (error != std::errc::file_exists) return error;
    temporary_->keep(); // It is someone else's.
  }
}

std::error_code Destination::close() {
  if (!borrowed_ && descriptor_ >= 0 && ::close(std::exchange(descriptor_, -1)) != 0)
    return lastSystemError();
  return {};
}

std::error_code Destination::commit() {
  if (const std::error_code error = close()) return error;
  if (!temporary_) return {};
  if (std::rename(temporary_->path().c_str(), target_.c_str()) != 0) return lastSystemError();
  temporary_->keep();
  return {};
}

} // namespace sl::runner
