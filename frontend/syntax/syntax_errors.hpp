// Words syntax errors in the user's terms.
#pragma once

#include "frontend/source/diagnostic.hpp"
#include "frontend/syntax/token_text.hpp"

#include <llvm/ADT/StringSet.h>

namespace slc {

class SyntaxErrors {
public:
  SyntaxErrors(const TokenText& tokens, Diagnostics& diagnostics)
      : tokens_(tokens), diagnostics_(diagnostics) {}

  /// `found` stands where `expected` should, in the statement or declaration that begins with `first`.
  void unexpected(const antlr4::Token* first, const antlr4::Token* found, llvm::StringRef expected);
  void missingSemicolon(const antlr4::Token* last);
  void unclosedBlock(const antlr4::Token* brace, const antlr4::Token* found);
  /// For what the grammar lets pass and the tree builder does not.
  Diagnostic& refuse(Location where, const llvm::Twine& message) {
    return diagnostics_.report(Code::Syntax, where, message);
  }

  /// Whether an error was reported in the statement that starts at this token.
  bool blamed(const antlr4::Token* first) const { return blamed_.count(first) != 0; }
  bool any() const { return !blamed_.empty(); }
  bool full() const { return diagnostics_.full(); }

private:
  bool reportBadToken(const antlr4::Token* token);
  bool reportDecimalComma(const antlr4::Token* found);
  bool reportDetachedUnit(const antlr4::Token* first, const antlr4::Token* found);
  /// What another language would have.
  bool reportForeignForm(const antlr4::Token* first, const antlr4::Token* found);
  bool reportMisspeltKeyword(const antlr4::Token* first, const antlr4::Token* found);
  std::string describe(const antlr4::Token* token) const;

  const TokenText& tokens_;
  Diagnostics& diagnostics_;
  std::set<const antlr4::Token*> blamed_;
  llvm::StringSet<> badNames_;
};

/// "a name", "',' or ')'": the tokens that the parser could have taken, in words.
std::string describeExpected(const antlr4::misc::IntervalSet& expected,
                             const antlr4::dfa::Vocabulary& vocabulary, bool inCondition);

} // namespace slc
