// Reads a file and all that it imports.
#pragma once

#include "frontend/source/diagnostic.hpp"
#include "frontend/syntax/tree.hpp"

namespace slc {

/// Adds the file at `path` to `sources`. If it cannot be read, or is too long, that is reported at the start
/// of an empty file of that name, and there is no result.
std::optional<std::uint32_t> readSource(llvm::StringRef path, Sources& sources, Diagnostics& diagnostics);

/// Parses `root` and, once each, the files that it imports.
syntax::Program loadProgram(std::uint32_t root, llvm::ArrayRef<std::string> importFolders, Sources& sources,
                            Diagnostics& diagnostics);

} // namespace slc
