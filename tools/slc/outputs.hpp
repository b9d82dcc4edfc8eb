// Writing results so that a failure leaves nothing new and nothing broken.
#pragma once

#include "runtime/runner/destination.hpp"

#include <llvm/ADT/StringRef.h>

#include <deque>
#include <string>
#include <vector>

namespace slc {

/// Files are written beside their places, and moved there together by `commit`. Whatever has not been
/// committed is removed, on a signal too. Every function throws `Misuse` on failure.
class Outputs {
public:
  /// None of `sources` can be overwritten.
  explicit Outputs(std::vector<std::string> sources) : sources_(std::move(sources)) {}
  Outputs(const Outputs&) = delete;
  Outputs& operator=(const Outputs&) = delete;
  ~Outputs();

  void refuseIfSource(llvm::StringRef path) const;
  void makeFolder(llvm::StringRef path);
  /// An empty path, or "-", is standard output.
  void add(llvm::StringRef path, llvm::StringRef bytes, bool executable = false);
  void commit();

private:
  struct Pending {
    std::string path;
    sl::runner::Destination destination;
  };

  std::vector<std::string> sources_;
  std::deque<sl::runner::Provisional> madeFolders_;
  std::deque<Pending> pending_;
};

/// For an output that is not SL: throws `Misuse` if an SL file is there, read or not.
void refuseIfAnySource(llvm::StringRef path);

void writeStandardOutput(llvm::StringRef bytes);

/// A folder for intermediate files, which goes away with all that is in it.
class ScratchFolder {
public:
  ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  const std::string& path() const { return path_; }
  /// Returns the whole path of the file.
  std::string write(llvm::StringRef name, llvm::StringRef bytes) const;

private:
  std::string path_;
};

} // namespace slc
