// The checks that a program must pass before anything is made of it.
#pragma once

#include "cps/call_plan.hpp"
#include "frontend/source/diagnostic.hpp"

namespace slc {

/// Checks every count, size and index, then reactivity and bounded contexts. The plan is for the translation
/// to the core, and means nothing after an error.
cps::CallPlan gate(const ast::Program& program, Diagnostics& diagnostics);

/// Whether a def may finish in the instant in which it starts.
enum class Quickness : std::uint8_t { Never, May, DependsOnArguments };
/// By the place of the def's name. The program may have errors.
std::map<Location, Quickness> quicknessOfDefs(const ast::Program& program);

/// Checks the indices and the numbers of a property.
void gate(const ast::Property& property, const ast::Program& program, Diagnostics& diagnostics);

} // namespace slc
