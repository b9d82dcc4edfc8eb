// `idle` and `skip` of a table; runtime/sl/stretches.hpp says how they work.
#pragma once

#include "codegen/table/table_code.hpp"

namespace slc::codegen {

void addSleep(MachineCode& code, const Automaton& automaton, const TablePlan& plan);

} // namespace slc::codegen
