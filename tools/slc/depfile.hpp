// What an output was made from, as Make, Ninja and CMake read it.
#pragma once

#include "frontend/source/source.hpp"

namespace slc {

/// A rule for `target`, and an empty one for each import, so that Make goes on when that is renamed. Throws
/// `Misuse` for a path that no rule can hold.
std::string dependencyRules(llvm::StringRef target, const Sources& sources);

} // namespace slc
