// `#line`, by which a debugger shows SL in place of the C++ that was made from it.
#pragma once

#include "frontend/source/source.hpp"

namespace slc::codegen {

/// `code` with what follows each `Writer::quoteSource` assigned to that line of the source, and all else to
/// its own line in the file at `ownPath`. Paths become absolute, since the C++ compiler may run anywhere.
std::string addLineDirectives(llvm::StringRef code, const Sources& sources, llvm::StringRef ownPath);

} // namespace slc::codegen
