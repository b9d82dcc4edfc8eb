// The stack that the direct back end's `step` takes, as stack.hpp means it.
#pragma once

#include "codegen/direct/plan.hpp"

namespace slc::codegen {

std::uint64_t stackOfStep(const Plan& plan);

} // namespace slc::codegen
