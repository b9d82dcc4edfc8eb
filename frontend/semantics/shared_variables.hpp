// The rules that keep a variable to one thread at a time, so that the order of threads never shows.
#pragma once

#include "frontend/semantics/top_level.hpp"

namespace slc {

/// Also sets `Local::assignedInBranch`.
void checkSharedVariables(ast::Def& def, TopLevel& top);

} // namespace slc
