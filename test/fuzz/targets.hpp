// What the fuzzers do with their bytes. Each throws or aborts on a fault, and tells whether the input was
// accepted.
#pragma once

#include <llvm/ADT/StringRef.h>

namespace slc::fuzz {

/// Through the front end, the gates, the core and two back ends; then the core runs against the interpreter.
bool source(llvm::StringRef bytes);
/// Read whole, and again a byte at a time as from a pipe, which must give the same.
bool trace(llvm::StringRef bytes);
/// What is imported must pass the gates.
bool kiss2(llvm::StringRef bytes);

} // namespace slc::fuzz
