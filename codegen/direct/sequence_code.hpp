// The C++ that runs a thread with a program counter, from where it lies until it blocks or ends.
#pragma once

#include "codegen/direct/thread_scope.hpp"

namespace slc::codegen {

/// `run_NAME`; and `launch_NAME` for `main` and for others that have a launch.
void defineSequence(Writer& out, Plan& plan, ThreadId id);

/// A thread that may be run again in an instant sets this bit of its counter when it has paused in it.
std::string pausedBit(const Plan& plan, ThreadId id);
/// The test that the counter is within a context's range.
std::string isWithin(const ThreadScope& scope, ThreadId id, const States::Range& range);

} // namespace slc::codegen
