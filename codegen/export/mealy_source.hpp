// A Mealy machine as SL: the construction of the paper's first Mealy theorem.
#pragma once

#include "frontend/syntax/kiss2.hpp"

namespace slc::codegen {

/// Each state is a def. It starts a thread for each set of outputs, which waits for the inputs that give
/// them, and chooses the next state at the end of the instant. Without `dualRail` the machine must be
/// monotonic.
std::string mealySource(const kiss2::Machine& machine, llvm::StringRef origin, bool dualRail);

} // namespace slc::codegen
