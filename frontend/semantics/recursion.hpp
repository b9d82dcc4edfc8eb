// The rule that keeps the sets of const arguments finite.
#pragma once

#include "frontend/graph.hpp"
#include "frontend/semantics/ast.hpp"
#include "frontend/source/diagnostic.hpp"

namespace slc {

/// Which def calls which, anywhere in its text.
Graph callGraph(const ast::Program& program);

/// Finds the cycles of defs, and refuses a call on one whose const arguments could change at every turn.
/// Such an argument is marked invalid, so that later passes still end. Tells whether there was none.
bool checkRecursion(ast::Program& program, Diagnostics& diagnostics);

} // namespace slc
