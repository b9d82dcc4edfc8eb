// The files that `slc generate` writes: the C++ and C interfaces around the code of a back end.
#pragma once

#include "codegen/machine_code.hpp"
#include "cps/core.hpp"

namespace slc::codegen {

struct GeneratedFile {
  std::string path;
  std::string text;
};

struct Embedding {
  std::string name;
  /// The file name of the source, for comments.
  std::string origin;
  const cps::Interface& interface;
  const MachineCode& code;

  /// NAME.hpp, NAME.cpp and NAME.h.
  std::vector<GeneratedFile> files() const;
  /// A `main` that hands the machine to the trace runner.
  std::string mainFunction() const;
};

/// The runtime's files that `files` include, directly or not.
std::vector<GeneratedFile> runtimeFilesFor(llvm::ArrayRef<GeneratedFile> files);

} // namespace slc::codegen
