// The warning for a loop in which `present` and `pause` each take an instant.
#pragma once

#include "frontend/semantics/ast.hpp"
#include "frontend/source/diagnostic.hpp"

namespace slc {

void warnOfSkippedInstants(const ast::Program& program, Diagnostics& diagnostics);

} // namespace slc
