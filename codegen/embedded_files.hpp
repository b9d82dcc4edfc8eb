// Files of the source tree that the build copies into slc, so that it works wherever it is put.
#pragma once

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/StringRef.h>

namespace slc::codegen {

struct EmbeddedFile {
  llvm::StringRef path;
  llvm::StringRef text;
};

/// All of runtime/, by paths within it.
llvm::ArrayRef<EmbeddedFile> runtimeFiles();
/// reserved_names.txt alone.
llvm::ArrayRef<EmbeddedFile> reservedNames();
/// The parts of the page that `slc run --html` writes.
llvm::ArrayRef<EmbeddedFile> pageFiles();

} // namespace slc::codegen
