// The stack that `step` takes, with all that it calls but the host's functions.
//
// Only the C++ compiler knows, so these are estimates that err upwards. They are for GCC at -Os on a
// Cortex-M0, which has few registers and so spills much.
#pragma once

#include "codegen/footprint.hpp"

namespace slc::codegen {

constexpr Target stackTarget{32};

/// The registers that a function saves, and its padding.
constexpr std::uint64_t stackForACall = 24;

/// What the most demanding step needs for its values: temporaries, and the deepest chain of fns and of
/// routines for arithmetic.
std::uint64_t stackForValues(const cps::Program& program);

} // namespace slc::codegen
