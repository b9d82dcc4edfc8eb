// Which `extern` functions C can have.
#pragma once

#include "cps/core.hpp"
#include "frontend/source/diagnostic.hpp"

namespace slc::codegen {

/// Reports those that C cannot have, beside a machine of that name if one is given.
void checkHostFunctions(const cps::Interface& interface, const std::string& machine,
                        Diagnostics& diagnostics);

} // namespace slc::codegen
