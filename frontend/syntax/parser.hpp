// Text to syntax tree. ANTLR stays behind this header.
#pragma once

#include "frontend/source/diagnostic.hpp"
#include "frontend/syntax/token.hpp"
#include "frontend/syntax/tree.hpp"

namespace slc {

/// Adds the declarations of one file to `program`, as far as they can be read, and returns its imports.
std::vector<Name> parseFile(const Sources& sources, std::uint32_t file, syntax::Program& program,
                            Diagnostics& diagnostics);

/// Parses a file that holds one condition and nothing else.
std::optional<syntax::Expr> parseCondition(const Sources& sources, std::uint32_t file,
                                           Diagnostics& diagnostics);

/// All of a file but its blanks, whether or not it can be parsed.
std::vector<syntax::Token> tokenise(const Sources& sources, std::uint32_t file);

} // namespace slc
