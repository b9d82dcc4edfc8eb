// Binds every name to its declaration, and checks all that does not depend on a def's const arguments.
#pragma once

#include "frontend/semantics/top_level.hpp"

namespace slc {

/// Fills in the resolved fields of the tree. After an error the tree is still fit for the gates, which pass
/// over what is marked invalid.
void resolve(ast::Program& program, const Overrides& overrides, const Sources& sources,
             Diagnostics& diagnostics);

/// Resolves a condition that stands outside any def of a program that is free of errors.
void resolveCondition(ast::Cond& cond, ast::Program& program, const Overrides& overrides,
                      const Sources& sources, Diagnostics& diagnostics);

} // namespace slc
