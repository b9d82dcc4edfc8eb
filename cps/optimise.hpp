// Core to core. Each pass keeps the traces of a program, and may be run alone and in any order.
#pragma once

#include "cps/core.hpp"

namespace slc::cps {

/// Puts constants for the values that are known, and drops the checks that cannot fail.
void foldValues(Program& program);
/// Clears `Emit::mayConflict` where a signal is emitted at most once in an instant.
void removeConflictChecks(Program& program);
/// Skips jumps that bind nothing and steps whose outcome is known.
void inlineJumps(Program& program);
/// Makes an `Await` of each `Present` that, failing, only tries again.
void recogniseWaits(Program& program);
/// Reads a signal that nothing emits as absent, and drops emissions that nothing can see.
void removeIdleSignals(Program& program);
/// Ends a thread as soon as it can have no further effect.
void removeIdleThreads(Program& program);
/// Drops arguments, assignments and fresh signals that are never used.
void dropUnusedParameters(Program& program);
void mergeEqualEquations(Program& program);
/// Drops unreachable equations, contexts and functions, and numbers the rest in the order of `layOut`.
void dropUnreachable(Program& program);

/// Runs all passes until they gain little more. `afterPass`, if given, sees each result and the pass's name.
void optimise(Program& program,
              llvm::function_ref<void(const Program&, llvm::StringRef)> afterPass = nullptr);

} // namespace slc::cps
