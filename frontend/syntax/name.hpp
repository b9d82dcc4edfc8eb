// What the parser's tree and the checked tree have in common.
#pragma once

#include "frontend/source/source.hpp"

namespace slc {

struct Name {
  llvm::StringRef text;
  Location where;

  /// As against one that the checker has made up.
  bool isWrittenIn(const Sources& sources) const { return sources.text(where) == text; }
};

enum class Direction : std::uint8_t { Input, Output, Internal };

} // namespace slc
