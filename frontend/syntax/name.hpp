// What the parser's tree and the checked tree have in common.
#pragma once

#include "frontend/source/source.hpp"

namespace slc {

struct Name {
  llvm::StringRef text;
  Location where;
};

enum class Direction : std::uint8_t { Input, Output, Internal };

} // namespace slc
