// What may have made a proof empty.
#pragma once

#include "analysis/proof/verdict.hpp"
#include "cps/core.hpp"

namespace slc {

struct Waits {
  /// Proved never to be passed, in any copy of their def.
  std::vector<Location> neverPassed;
  /// Neither that, nor seen to be passed.
  std::vector<Location> open;
};

/// Of these statements, those that are in the core, which must not be optimised.
Waits examineWaits(const cps::Program& plain, llvm::ArrayRef<Location> awaits, const Budget& budget);

} // namespace slc
