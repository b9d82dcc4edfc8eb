// The checks that a program must pass before anything is made of it.
#pragma once

#include "cps/call_plan.hpp"
#include "frontend/source/diagnostic.hpp"

namespace slc {

/// Checks every count, size and index, then reactivity and bounded contexts. The plan is for the translation
/// to the core, and means nothing after an error.
cps::CallPlan gate(const ast::Program& program, Diagnostics& diagnostics);

/// Checks that a resolved condition outside any def names only inputs and outputs, within their sizes.
void checkInterfaceCondition(const ast::Cond& cond, const ast::Program& program, Diagnostics& diagnostics);

} // namespace slc
