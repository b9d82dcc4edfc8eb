// Holds an engine to its deadline, whatever it does, by running it in a child process.
#pragma once

#include "analysis/proof/verdict.hpp"

#include <llvm/ADT/STLExtras.h>

namespace slc {

/// The engine's verdict. One that is late or finds no memory is ended, and the verdict is then undecided, to
/// the depth that it last gave as its progress. Any other way to fail throws `std::logic_error`. The child
/// does not outlive this process. If none can be made, the engine runs here, and must watch the time itself.
Verdict runIsolated(const Budget& budget, llvm::function_ref<Verdict(const Budget&)> engine);

} // namespace slc
