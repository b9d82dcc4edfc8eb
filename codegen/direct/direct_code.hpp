// The back end for sequential controllers: a program counter for each thread, in a fixed order, with no heap
// and no queue. It pays for the states that threads are in, not for those that they have.
#pragma once

#include "codegen/direct/plan.hpp"
#include "codegen/machine_code.hpp"

namespace slc::codegen {

MachineCode directCode(Plan& plan);

} // namespace slc::codegen
