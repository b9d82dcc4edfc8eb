// The C++ that looks up the moves of a thread in its tables.
#pragma once

#include "codegen/direct/thread_scope.hpp"

namespace slc::codegen {

/// `run_NAME`, and `end_NAME` if it has an ending.
void defineMoves(Writer& out, Plan& plan, ThreadId id);

} // namespace slc::codegen
