// Chooses the defs whose calls share one copy when code should be small.
#pragma once

#include "frontend/semantics/ast.hpp"

#include <llvm/ADT/BitVector.h>

namespace slc::cps {

/// The defs that are called from several places, and have more to them than a call costs. A recursion or a
/// `thread` would seem to be in a loop there.
llvm::BitVector defsWorthSharing(const ast::Program& source);

} // namespace slc::cps
