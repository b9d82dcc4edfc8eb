// Holds an engine to its deadline, whatever it does, by running it in a child process.
#pragma once

#include "analysis/proof/verdict.hpp"

#include <llvm/ADT/STLExtras.h>

namespace slc {

using Engine = llvm::function_ref<Verdict(const Budget&)>;

/// The engine's verdict. One that is late or finds no memory is ended, and the verdict is then undecided, to
/// the depth that it last gave as its progress. Any other way to fail throws `std::logic_error`. The child
/// does not outlive this process. If none can be made, the engine runs here, and must watch the time itself.
Verdict runIsolated(const Budget& budget, Engine engine);

/// The same for several engines side by side. `take` is given the verdict of each as it comes, and returns
/// until when the others may go on.
void race(const Budget& budget, llvm::ArrayRef<Engine> engines,
          llvm::function_ref<Clock::time_point(std::size_t engine, Verdict)> take);

} // namespace slc
