// The tokens of a file, each with what the style says of the gap before it.
#pragma once

#include "frontend/syntax/token.hpp"

#include <llvm/ADT/ArrayRef.h>

namespace slc::formatter {

struct Piece {
  /// What starts here, if a line may.
  enum Role : std::uint8_t {
    None,
    Comment,
    Statement, ///< Also a declaration, and a member of an enum or a struct.
    BlockEnd,
    Else,
    Branch,
    FirstInBrackets,
    BracketsEnd,
    Operand, ///< After a comma, an operator or an `=`.
  };

  bool opensBlock() const { return text == "{"; }
  bool opensBrackets() const { return text == "(" || text == "["; }
  bool isLineComment() const { return role == Comment && text.startswith("//"); }

  llvm::StringRef text;
  Role role = None;
  /// Where it does not start a line.
  bool followsSpace = false;
  bool followsBlankLine = false;
  /// The author began a line here, where that is theirs to choose; or it follows a comment that ends one.
  bool startsLine = false;
  /// Of an operand. A long line is broken before those of low rank first; 0 is never.
  std::uint32_t rank = 0;
  /// For an opening brace or bracket, the index of the closing one. For a comment, that of the code after it,
  /// or 0.
  std::size_t leadsTo = 0;
  /// For an opening brace: the block is empty or was written on one line.
  bool isShort = false;
  /// For a `//` comment that starts a line just under another: the column that both had.
  std::size_t sharedColumn = 0;
};

/// For a file without syntax errors.
std::vector<Piece> piecesOf(llvm::ArrayRef<syntax::Token> tokens, llvm::StringRef text);

} // namespace slc::formatter
