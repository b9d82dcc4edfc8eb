// Random runs on the interpreter, which settle most questions about waits at next to no cost.
#pragma once

#include "analysis/finite/sat.hpp"
#include "frontend/semantics/evaluator.hpp"

namespace slc {

/// The `await` statements that no thread got past in some runs.
std::vector<Location> awaitsNotSeenPassed(const ast::Program& program, Clock::time_point deadline);

/// Stands in for a host that is not there: each `extern fn` gives zero, and sets `called`.
Externs absentHost(const ast::Program& program, bool& called);

} // namespace slc
