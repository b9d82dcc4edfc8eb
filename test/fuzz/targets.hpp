// What the fuzzers do with their bytes. Each throws or aborts on a fault, and tells whether the input was
// accepted.
#pragma once

#include <llvm/ADT/StringRef.h>

#include <optional>
#include <stdexcept>
#include <vector>

namespace slc::fuzz {

/// Through the front end, the gates, the core and two back ends; then the core runs against the interpreter.
bool source(llvm::StringRef bytes);
/// Read whole, and again a byte at a time as from a pipe, which must give the same.
bool trace(llvm::StringRef bytes);
/// What is imported must pass the gates.
bool kiss2(llvm::StringRef bytes);
/// The language server is asked all at one place. What is formatted keeps its tokens, and is then settled.
bool editor(llvm::StringRef bytes);

// Their parts, which tests use too.

inline void require(bool holds, const std::string& otherwise) {
  if (!holds) throw std::logic_error(otherwise);
}
inline bool mayImportRealFile(llvm::StringRef bytes) {
  return bytes.contains("\"/") || bytes.contains("../");
}
std::optional<std::string> formatted(llvm::StringRef bytes);
std::vector<std::string> tokensOf(llvm::StringRef bytes);
/// How many kinds of request the language server answers there.
unsigned answersAt(const std::string& text, std::size_t offset);

} // namespace slc::fuzz
