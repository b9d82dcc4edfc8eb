// The C++ that runs a thread with a program counter, from where it lies until it blocks or ends.
#pragma once

#include "codegen/direct/thread_scope.hpp"

namespace slc::codegen {

/// `run_NAME`, and `launch_NAME` and `retry_NAME` if it has such parts. `main` always has a launch.
void defineSequence(Writer& out, Plan& plan, ThreadId id);

/// A thread that may be run again in an instant sets this bit of its counter when it has paused in it.
std::string pausedBit(const Plan& plan, ThreadId id);

} // namespace slc::codegen
