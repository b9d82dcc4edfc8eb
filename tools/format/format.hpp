// The one style of SL sources; docs/editing.md describes it.
#pragma once

#include "frontend/source/diagnostic.hpp"

namespace slc::formatter {

/// The bytes of a file in that style, with the same encoding and line ends. `file` is what they were decoded
/// to. None if it has a syntax error, which is reported.
std::optional<std::string> formatted(llvm::StringRef bytes, const Sources& sources, std::uint32_t file,
                                     Diagnostics& diagnostics);

} // namespace slc::formatter
