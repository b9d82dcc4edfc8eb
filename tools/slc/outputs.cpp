#include "tools/slc/outputs.hpp"

#include "tools/slc/options.hpp"

#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>
#include <llvm/Support/Signals.h>

#include <unistd.h>

namespace slc {
namespace {

namespace fs = llvm::sys::fs;

void check(std::error_code error, const llvm::Twine& what) {
  if (error) throw Misuse("cannot write " + what + ": " + error.message());
}

void writeAll(int descriptor, bool close, llvm::StringRef bytes, const llvm::Twine& what) {
  llvm::raw_fd_ostream out(descriptor, close, true);
  out << bytes;
  if (close) out.close();
  const std::error_code error = out.error();
  out.clear_error();
  check(error, what);
}

void writeInPlace(llvm::StringRef path, llvm::StringRef bytes) {
  int descriptor = -1;
  check(fs::openFileForWrite(path, descriptor), quote(path));
  writeAll(descriptor, true, bytes, quote(path));
}

} // namespace

void writeStandardOutput(llvm::StringRef bytes) { writeAll(STDOUT_FILENO, false, bytes, "standard output"); }

Outputs::~Outputs() {
  for (const Pending& file : pending_) {
    fs::remove(file.temporary);
    llvm::sys::DontRemoveFileOnSignal(file.temporary);
  }
  for (const std::string& folder : llvm::reverse(madeFolders_)) fs::remove(folder);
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
  check(fs::create_directory(path, true, fs::all_all), quote(path));
  madeFolders_.push_back(path.str());
}

void Outputs::add(llvm::StringRef path, llvm::StringRef bytes, bool executable) {
  if (path.empty() || path == "-" || path == "/dev/stdout") return writeStandardOutput(bytes);
  refuseIfSource(path);
  if (fs::is_directory(path)) throw Misuse(quote(path) + " is a folder, not a file");
  if (fs::exists(path) && !fs::is_regular_file(path)) return writeInPlace(path, bytes); // A device or a pipe.

  llvm::SmallString<128> target;
  if (fs::real_path(path, target)) target = path; // Write through a symbolic link, not over it.
  int descriptor = -1;
  std::string temporary;
  // Not createUniqueFile, which would take a '%' in the name of the folder for a wildcard.
  for (std::error_code error = std::make_error_code(std::errc::file_exists); error;) {
    if (error != std::errc::file_exists) check(error, quote(path));
    llvm::SmallString<128> name;
    fs::createUniquePath(".slc-%%%%%%%%", name, false);
    llvm::SmallString<128> whole = llvm::sys::path::parent_path(target);
    llvm::sys::path::append(whole, name);
    temporary = whole.str();
    error =
        fs::openFileForWrite(temporary, descriptor, fs::CD_CreateNew, fs::OF_None, executable ? 0777 : 0666);
  }
  pending_.push_back({target.str().str(), temporary});
  llvm::sys::RemoveFileOnSignal(temporary);
  writeAll(descriptor, true, bytes, quote(path));
}

void Outputs::commit() {
  for (const Pending& file : pending_) check(fs::rename(file.temporary, file.path), quote(file.path));
  madeFolders_.clear();
}

ScratchFolder::ScratchFolder() {
  llvm::SmallString<128> path;
  llvm::sys::path::system_temp_directory(true, path);
  llvm::sys::path::append(path, "slc-XXXXXX");
  path_ = path.str();
  if (mkdtemp(path_.data()) == nullptr)
    check({errno, std::generic_category()}, "in " + quote(llvm::sys::path::parent_path(path)));
}

ScratchFolder::~ScratchFolder() { fs::remove_directories(path_); }

std::string ScratchFolder::write(llvm::StringRef name, llvm::StringRef bytes) const {
  std::string path = path_ + "/" + name.str();
  check(fs::create_directories(llvm::sys::path::parent_path(path)), quote(path));
  writeInPlace(path, bytes);
  return path;
}

} // namespace slc
