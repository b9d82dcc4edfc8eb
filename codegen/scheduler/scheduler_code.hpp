// The back end for every program: threads as frames on the event-driven scheduler of runtime/sl.
#pragma once

#include "codegen/machine_code.hpp"
#include "cps/core.hpp"

namespace slc::codegen {

MachineCode schedulerCode(const cps::Program& program, const Sources& sources);

} // namespace slc::codegen
