// Checks all that stands at the top level but the defs: the period, consts, types, fns and signals.
#pragma once

#include "frontend/semantics/checker.hpp"
#include "frontend/semantics/top_level.hpp"

namespace slc {

void checkDeclarations(TopLevel& top, const Overrides& overrides);

} // namespace slc
