// The C++ that reads the stack of a thread with a program counter: at the end of an instant, and to tell how
// long it can sleep.
#pragma once

#include "codegen/direct/thread_scope.hpp"

namespace slc::codegen {

/// `end_NAME`: the outermost `watch` that fires, or else the choice that the thread waits for.
void defineEnding(Writer& out, Plan& plan, ThreadId id);
/// `rest_NAME`, for an instant in which no signal is present. It lowers `idle` to the instants for which the
/// thread would do nothing, after taking `skipped` from its timer.
void defineRest(Writer& out, Plan& plan, ThreadId id);

} // namespace slc::codegen
