// The warning `stale-value`.
#pragma once

#include "frontend/semantics/ast.hpp"
#include "frontend/source/diagnostic.hpp"

namespace slc {

/// Finds each `?s` that comes after `await s` or `emit s(...)` with nothing between that can take time.
/// `lags` says whether a signal of the def may be other than a top-level input, whose `?s` is never stale.
void warnOfStaleValues(const ast::Def& def, llvm::function_ref<bool(const ast::Ref&)> lags,
                       Diagnostics& diagnostics);

} // namespace slc
