// Checks conditions, and parts what is fixed in them from what is read anew in each instant.
#pragma once

#include "frontend/semantics/expressions.hpp"

namespace slc {

/// When a condition is read. Absence, and a combined value, are known only at the end of an instant.
enum class Read : std::uint8_t { During, AtEnd };

/// Adds the fixed parts to `preamble`, and leaves in scope the binders that last beyond the condition.
ast::Cond checkCondition(const syntax::Expr& expr, Read read, Preamble& preamble,
                         ExpressionChecker& expressions, Scope& scope, TopLevel& top);

} // namespace slc
