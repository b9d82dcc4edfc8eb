// What is legal but probably not meant.
#pragma once

#include "frontend/semantics/ast.hpp"
#include "frontend/source/diagnostic.hpp"

namespace slc {

/// For a program without errors. Each warning is certain, whatever the const arguments and the inputs are.
void warn(const ast::Program& program, Diagnostics& diagnostics);

} // namespace slc
