// The syntax tree to the checked tree: binds names, gives types, and checks all that the gates do not.
#pragma once

#include "frontend/semantics/ast.hpp"
#include "frontend/semantics/cross_references.hpp"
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
                          Diagnostics& diagnostics, CrossReferences* references = nullptr);

/// For a program without errors, which gains the types that the property needs.
ast::Property checkProperty(const syntax::Expr& property, ast::Program& program, const syntax::Program& tree,
                            const Overrides& overrides, const Sources& sources, Diagnostics& diagnostics);

} // namespace slc
