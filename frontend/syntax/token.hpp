// The words, signs and comments of a file, for the tools that keep to its text.
#pragma once

#include "frontend/source/source.hpp"

namespace slc {

inline constexpr llvm::StringLiteral reservedWords[] = {
    "and",    "await",   "break",  "const",  "def",    "else",   "emit", "extern", "for",  "halt",   "if",
    "import", "in",      "input",  "let",    "loop",   "next",   "not",  "now",    "or",   "output", "par",
    "pause",  "present", "repeat", "return", "signal", "thread", "var",  "watch",  "when", "while",  "xor"};

namespace syntax {

struct Token {
  /// A word that is not reserved is a keyword only where it is used as one.
  enum Kind : std::uint8_t { Keyword, Name, Number, String, Sign, Comment, Invalid };
  Kind kind;
  llvm::StringRef text;
  Location where;

  /// For a reserved word or a sign.
  bool is(llvm::StringRef word) const { return text == word; }
  bool isOneOf(std::initializer_list<llvm::StringRef> words) const {
    return std::find(words.begin(), words.end(), text) != words.end();
  }
};

} // namespace syntax
} // namespace slc
