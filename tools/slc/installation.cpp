#include "tools/slc/installation.hpp"

#include <llvm/ADT/SmallString.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>

namespace slc {
namespace {

/// The folders are relative to that of slc.
std::string firstThatExists(std::initializer_list<const char*> folders, llvm::StringRef name) {
  const std::string self = llvm::sys::fs::getMainExecutable("slc", reinterpret_cast<void*>(&prebuiltRunner));
  for (const char* folder : folders) {
    llvm::SmallString<128> path = llvm::sys::path::parent_path(self);
    llvm::sys::path::append(path, folder, name);
    llvm::sys::path::remove_dots(path, true);
    if (llvm::sys::fs::exists(path)) return path.str().str();
  }
  return "";
}

} // namespace

std::string prebuiltRunner() { return firstThatExists({"../lib", SLC_LIBRARY_FOLDER}, "libslrt.a"); }

std::string libraryFolder() { return firstThatExists({"../share", SLC_DATA_FOLDER}, "slc/lib"); }

} // namespace slc
