// Reads a file and all that it imports.
#pragma once

#include "frontend/source/diagnostic.hpp"
#include "frontend/syntax/tree.hpp"

#include <llvm/ADT/StringMap.h>

#include <functional>

namespace slc {

/// Adds the file at `path` to `sources`. If it cannot be read, or is too long, that is reported at the start
/// of an empty file of that name, and there is no result.
std::optional<std::uint32_t> readSource(llvm::StringRef path, Sources& sources, Diagnostics& diagnostics);
/// The same, and it keeps the bytes. The path "-" is standard input here.
std::optional<std::uint32_t> readSource(llvm::StringRef path, std::string& bytes, Sources& sources,
                                        Diagnostics& diagnostics);

/// Where imports are looked for, after the folder of the importing file.
struct ImportSearch {
  std::vector<std::string> folders;
  /// The folder that holds `std`, which comes last; or empty.
  std::string library;
  /// For an editor: the text that stands for the file at a path, if any does.
  std::function<std::optional<std::string>(llvm::StringRef path)> unsaved = [](llvm::StringRef) {
    return std::nullopt;
  };
};

/// Parses `root` and, once each, the files that it imports.
syntax::Program loadProgram(std::uint32_t root, const ImportSearch& search, Sources& sources,
                            Diagnostics& diagnostics);

/// As they are written in an import, sorted.
std::vector<std::string> libraryFiles(llvm::StringRef library);
/// For each def and fn of the library, the one of those files that has it.
llvm::StringMap<std::string> libraryIndex(llvm::StringRef library);

} // namespace slc
