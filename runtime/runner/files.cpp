#include "files.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <utility>

namespace sl::runner {
namespace {

constexpr std::size_t bufferSize = 1 << 16;

volatile std::sig_atomic_t interruptedBy = 0;

bool namesStandardStream(const std::string& path) { return path.empty() || path == "-"; }

} // namespace

void takeOverSignals() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  struct sigaction action = {};
  action.sa_handler = [](int number) { interruptedBy = number; };
  action.sa_flags = static_cast<int>(SA_RESETHAND); // A second Ctrl-C ends even an endless instant.
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
}

int interruption() { return interruptedBy; }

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
  while (interruption() == 0) {
    const ssize_t count = ::read(descriptor_, buffer_.data(), buffer_.size());
    if (count >= 0) return {buffer_.data(), static_cast<std::size_t>(count)};
    if (errno == EISDIR) throw options_.failure("'" + name_ + "' is a folder, not a file");
    if (errno != EINTR) throw options_.failure("cannot read '" + name_ + "': " + std::strerror(errno));
  }
  return {};
}

OutputFile::OutputFile(const Options& options, const std::string& path) : options_(options) {
  if (namesStandardStream(path)) return;
  name_ = "'" + path + "'";
  struct stat existing = {};
  if (stat(path.c_str(), &existing) == 0 && !S_ISREG(existing.st_mode)) {
    descriptor_ = open(path.c_str(), O_WRONLY | O_CLOEXEC);
  } else {
    const std::unique_ptr<char, decltype(&std::free)> resolved(realpath(path.c_str(), nullptr), &std::free);
    target_ = resolved ? resolved.get() : path;
    temporary_ = target_ + ".tmp" + std::to_string(getpid());
    descriptor_ = open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  }
  if (descriptor_ < 0) throw lastError();
}

OutputFile::~OutputFile() {
  if (descriptor_ > 1) close(descriptor_);
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

Failure OutputFile::lastError() const {
  return options_.failure("cannot write " + name_ + ": " + std::strerror(errno));
}

void OutputFile::write(std::string_view text) {
  buffer_.append(text);
  if (buffer_.size() >= bufferSize) flush();
}

void OutputFile::flush() {
  while (!buffer_.empty()) {
    const ssize_t count = ::write(descriptor_, buffer_.data(), buffer_.size());
    if (count < 0 && (errno != EINTR || interruption() != 0)) throw lastError();
    if (count > 0) buffer_.erase(0, static_cast<std::size_t>(count));
  }
}

void OutputFile::commit() {
  flush();
  if (temporary_.empty()) return;
  if (close(std::exchange(descriptor_, -1)) != 0 || std::rename(temporary_.c_str(), target_.c_str()) != 0)
    throw lastError();
  temporary_.clear();
}

} // namespace sl::runner
