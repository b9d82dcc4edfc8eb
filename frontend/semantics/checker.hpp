// The syntax tree to the checked tree: binds names, gives types, and checks all that the gates do not.
#pragma once

#include "frontend/semantics/ast.hpp"
#include "frontend/source/diagnostic.hpp"

#include <map>

namespace slc {

namespace syntax {
struct Expr;
struct Program;
} // namespace syntax

/// The `-D NAME=INT` of the command line.
using Overrides = std::map<std::string, std::int32_t>;

/// After an error the result is still fit for the gates, which pass over what is marked invalid.
ast::Program checkProgram(const syntax::Program& tree, const Overrides& overrides, const Sources& sources,
                          Diagnostics& diagnostics);

/// Checks a condition on the presence of signals, which stands outside any def of a program without errors.
ast::Cond checkProperty(const syntax::Expr& property, const syntax::Program& tree, const Overrides& overrides,
                        const Sources& sources, Diagnostics& diagnostics);

} // namespace slc
