// A plain checker for what the clever passes leave behind.
#pragma once

#include "cps/core.hpp"

namespace slc::cps {

/// The first rule of the core that `program` breaks, or nothing.
std::optional<std::string> findFault(const Program& program);

} // namespace slc::cps
