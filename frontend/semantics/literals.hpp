// The meaning of literals. The lexer has checked their form.
#pragma once

#include "frontend/semantics/operand.hpp"
#include "frontend/semantics/top_level.hpp"

namespace slc {

/// `where` includes the minus sign.
Operand integerLiteral(llvm::StringRef digits, bool negated, Location where, TopLevel& top);
Operand floatLiteral(const Name& literal, TopLevel& top);
/// The number of instants that a duration takes.
Operand durationLiteral(const Name& literal, TopLevel& top);
/// Zero after an error.
std::uint64_t periodInNanoseconds(const Name& literal, TopLevel& top);

} // namespace slc
