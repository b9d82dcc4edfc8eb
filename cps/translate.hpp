// The paper's CPS translation, from the source tree to the core.
#pragma once

#include "cps/call_plan.hpp"
#include "cps/core.hpp"
#include "frontend/source/diagnostic.hpp"

namespace slc::cps {

enum class Specialise : bool { No, Yes };

/// Translates `main` of a program that has passed the gates. With `Specialise::Yes`, arguments that are known
/// are substituted into copies of the callee, within a budget. There is no result if the core is past a
/// limit.
std::optional<Program> translate(const ast::Program& source, const CallPlan& plan, Specialise specialise,
                                 Diagnostics& diagnostics);

/// The same with `Specialise::Yes`, but the calls of a def from one thread under one stack share one copy,
/// which is told where to return. Its flow then has paths that no run takes, on which variables may be
/// unbound. No result if that would change nothing, or if the core is past a limit.
std::optional<Program> translateSharingCalls(const ast::Program& source, const CallPlan& plan);

} // namespace slc::cps
