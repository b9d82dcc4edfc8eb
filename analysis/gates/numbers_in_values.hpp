// Checks what is known of a value at compile time. The rest is checked when the program runs.
#pragma once

#include "analysis/gates/intervals.hpp"

namespace slc {

/// For one part of a value, but not for those within it: a number must fit its type, and an index or an
/// integer divisor that has no check at run time must need none.
void checkNumbers(const ast::Value& part, const Types& types, Intervals& numbers);

} // namespace slc
