// From generated C++ to an executable, by way of the user's C++ compiler.
#pragma once

#include "codegen/backend.hpp"
#include "codegen/embedding.hpp"

namespace slc {

/// Returns the bytes of the executable. Throws `Misuse` if the compiler is missing or fails.
std::string compileExecutable(const codegen::Embedding& embedding, codegen::Goal goal);

} // namespace slc
