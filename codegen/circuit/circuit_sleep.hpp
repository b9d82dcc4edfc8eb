// `idle` and `skip` of a circuit; runtime/sl/coast.hpp says how they work.
#pragma once

#include "analysis/finite/circuit.hpp"
#include "codegen/machine_code.hpp"

namespace slc::codegen {

/// `memberName` names a latch or a counter in `Machine::State`.
void addSleep(MachineCode& code, const Circuit& circuit, llvm::function_ref<std::string(NodeId)> memberName);

} // namespace slc::codegen
