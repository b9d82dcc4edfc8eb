// The condition of the paper's first Mealy theorem: more inputs never give fewer outputs.
#pragma once

#include "frontend/syntax/kiss2.hpp"

namespace slc {

/// Otherwise reports a state and two inputs that show it.
bool checkMonotonic(const kiss2::Machine& machine, Diagnostics& diagnostics);

} // namespace slc
