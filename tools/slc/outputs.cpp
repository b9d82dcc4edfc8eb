#include "tools/slc/outputs.hpp"

#include "runtime/runner/descriptors.hpp"
#include "tools/slc/options.hpp"

#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>

#include <unistd.h>

namespace slc {
namespace {

namespace fs = llvm::sys::fs;

void check(std::error_code error, const llvm::Twine& what) {
  if (error) throw Misuse("cannot write " + what + ": " + error.message());
}

void writeTo(int descriptor, std::string_view bytes, const llvm::Twine& what) {
  check(sl::runner::writeAll(descriptor, bytes), what);
}

} // namespace

void writeStandardOutput(llvm::StringRef bytes) { writeTo(STDOUT_FILENO, bytes, "standard output"); }

/// Only an empty folder can be removed, so the newest goes first.
Outputs::~Outputs() {
  pending_.clear();
  while (!madeFolders_.empty()) madeFolders_.pop_back();
}

void Outputs::refuseIfSource(llvm::StringRef path) const {
  for (const std::string& source : sources_)
    if (fs::is_regular_file(path) && fs::equivalent(path, source))
      throw Misuse("writing " + quote(path) + " would overwrite a source file");
}

void refuseIfAnySource(llvm::StringRef path) {
  if (path.endswith_insensitive(".sl") && fs::is_regular_file(path))
    throw Misuse("writing " + quote(path) + " would overwrite a source file");
}

void Outputs::makeFolder(llvm::StringRef path) {
  if (path.empty() || fs::is_directory(path)) return;
  refuseIfSource(path);
  if (fs::exists(path)) throw Misuse(quote(path) + " is a file, not a folder");
  makeFolder(llvm::sys::path::parent_path(path));
  if (fs::is_directory(path)) return; // It is its parent, spelled as "out/" or "out/.".
  const std::string folder = sl::runner::followLinks(path.str());
  const std::error_code error = fs::create_directory(folder, false, fs::all_all);
  if (error && fs::is_directory(path)) return; // Another job of a parallel build has just made it.
  check(error, quote(path));
  madeFolders_.emplace_back(folder);
}

void Outputs::add(llvm::StringRef path, llvm::StringRef bytes, bool executable) {
  if (path.empty() || path == "-") return writeStandardOutput(bytes);
  refuseIfSource(path);
  if (fs::is_directory(path)) throw Misuse(quote(path) + " is a folder, not a file");
  Pending& file = pending_.emplace_back();
  file.path = path.str();
  check(file.destination.open(file.path, executable), quote(path));
  writeTo(file.destination.descriptor(), bytes, quote(path));
  check(file.destination.close(), quote(path));
}

void Outputs::commit() {
  // An interrupt must not leave a new header beside an old source.
  const sl::runner::DeferredInterrupts interrupts(sl::runner::DeferredInterrupts::Repeat::waits);
  for (Pending& file : pending_) check(file.destination.commit(), quote(file.path));
  for (sl::runner::Provisional& folder : madeFolders_) folder.keep();
}

ScratchFolder::ScratchFolder() {
  llvm::SmallString<128> path;
  llvm::sys::path::system_temp_directory(true, path);
  llvm::sys::path::append(path, "slc-XXXXXX");
  path_ = path.str();
  if (mkdtemp(path_.data()) == nullptr)
    check(sl::runner::lastSystemError(), "in " + quote(llvm::sys::path::parent_path(path)));
}

ScratchFolder::~ScratchFolder() { fs::remove_directories(path_); }

std::string ScratchFolder::write(llvm::StringRef name, llvm::StringRef bytes) const {
  std::string path = path_ + "/" + name.str();
  check(fs::create_directories(llvm::sys::path::parent_path(path)), quote(path));
  sl::runner::Destination file;
  check(file.open(path), quote(path));
  writeTo(file.descriptor(), bytes, quote(path));
  check(file.commit(), quote(path));
  return path;
}

} // namespace slc
