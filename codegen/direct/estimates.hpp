// What the direct back end's code will cost, for the choice among back ends.
#pragma once

#include "codegen/direct/plan.hpp"

namespace slc::codegen {

double cyclesInAnInstant(const Plan& plan);
/// On a Cortex-M0, without the arithmetic on values, which is the same in every plan.
double bytesOfCode(const Plan& plan);
/// The records of the threads, there.
double bytesOfState(const Plan& plan);

} // namespace slc::codegen
