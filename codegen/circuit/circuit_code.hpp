// The back end for finite programs: straight-line code, and loops over the words of replicated threads.
#pragma once

#include "codegen/circuit/circuit_plan.hpp"
#include "codegen/machine_code.hpp"

namespace slc::codegen {

/// With `packState`, a machine with many single bits keeps eight to a byte, which costs time.
MachineCode circuitCode(const Circuit& circuit, const CircuitPlan& plan, const Sources& sources,
                        bool packState);

} // namespace slc::codegen
