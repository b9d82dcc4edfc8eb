#include "files.hpp"

#include "descriptors.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

namespace sl::runner {
namespace {

constexpr std::size_t bufferSize = 1 << 16;

bool namesStandardStream(const std::string& path) { return path.empty() || path == "-"; }

} // namespace

InputFile::InputFile(const Options& options) : options_(options), buffer_(bufferSize) {
  if (namesStandardStream(options.trace)) return;
  name_ = options.trace;
  descriptor_ = open(name_.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor_ < 0) throw options.failure("cannot read '" + name_ + "': " + std::strerror(errno));
}

InputFile::~InputFile() {
  if (descriptor_ != 0) close(descriptor_);
}

bool InputFile::isTerminal() const { return isatty(descriptor_) != 0; }

bool InputFile::isAlsoAt(const std::string& path) const {
  struct stat own = {};
  struct stat other = {};
  return fstat(descriptor_, &own) == 0 && stat(path.c_str(), &other) == 0 && S_ISREG(own.st_mode) &&
         own.st_dev == other.st_dev && own.st_ino == other.st_ino;
}

std::string_view InputFile::read() {
  std::size_t count = 0;
  const std::error_code error = readSome(descriptor_, buffer_.data(), buffer_.size(), count);
  if (error == std::errc::is_a_directory) throw options_.failure("'" + name_ + "' is a folder, not a file");
  if (error) throw options_.failure("cannot read '" + name_ + "': " + error.message());
  return {buffer_.data(), count};
}

OutputFile::OutputFile(const Options& options, const std::string& path) : options_(options) {
  if (!namesStandardStream(path)) name_ = "'" + path + "'";
  check(destination_.open(path));
}

void OutputFile::check(std::error_code error) const {
  if (error) throw options_.failure("cannot write " + name_ + ": " + error.message());
}

void OutputFile::write(std::string_view text) {
  buffer_.append(text);
  if (buffer_.size() >= bufferSize) flush();
}

void OutputFile::flush() {
  std::string_view rest = buffer_;
  const std::error_code error = writeAll(destination_.descriptor(), rest);
  buffer_.erase(0, buffer_.size() - rest.size());
  check(error);
}

void OutputFile::commit() {
  flush();
  check(destination_.commit());
}

} // namespace sl::runner
