// A `fn` as a C++ function.
#pragma once

#include "codegen/value_code.hpp"

namespace slc::codegen {

/// Its name is `fn_NAME`. One that may fault takes the caller's `sl::Check` first, and returns at a fault.
void defineFunction(Writer& out, const cps::Function& function, const cps::Program& program,
                    const Sources& sources, ValueCode& values);

} // namespace slc::codegen
