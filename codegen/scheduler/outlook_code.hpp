// The scheduler's C++ for what instants without inputs do to a thread; see runtime/sl/lookahead.hpp.
#pragma once

#include "codegen/scheduler/wait_code.hpp"

namespace slc::codegen {

/// Defines `outlook`, as a member of `Program`.
void defineOutlook(Writer& out, const cps::Program& program, const FramePlan& plan, const WaitCode& waits);

} // namespace slc::codegen
