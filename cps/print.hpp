// The core in the notation of the paper.
#pragma once

#include "cps/core.hpp"

#include <llvm/Support/raw_ostream.h>

namespace slc::cps {

void print(const Program& program, const Sources& sources, llvm::raw_ostream& out);

} // namespace slc::cps
