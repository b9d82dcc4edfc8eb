// Rewrites of the core that suit a program counter.
#pragma once

#include "cps/core.hpp"

namespace slc::codegen {

/// A `par` over an empty range never blocks, so the handlers of its stack must be no part of the thread.
void removeEmptyJoins(cps::Program& program);

/// Where a few steps that nobody can see lie between a `pause` and an `await`, as at the end of a turn of
/// `for`, the thread takes them before it pauses. Then it has one state for both.
void workAhead(cps::Program& program);

} // namespace slc::codegen
