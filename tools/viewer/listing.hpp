// The source as HTML.
#pragma once

#include "frontend/source/source.hpp"

#include <map>

namespace slc::viewer {

std::string escapedForHtml(llvm::StringRef text);

/// Each file, coloured. The head of the N-th statement of `runs` has the id `sN`, and is marked if it never
/// ran.
std::string listing(const Sources& sources, const std::map<Location, std::uint64_t>& runs);

} // namespace slc::viewer
