// How the parser goes on after a syntax error.
#pragma once

#include "frontend/syntax/syntax_errors.hpp"

namespace slc {

/// Gives up the innermost statement or declaration and goes on at the next, so one mistake is one error.
/// It never invents or drops single tokens: what is kept of the parse tree is what the user wrote.
class StatementRecovery : public antlr4::DefaultErrorStrategy {
public:
  StatementRecovery(const TokenText& tokens, SyntaxErrors& errors, llvm::StringSet<>& unparsedNames)
      : tokens_(tokens), errors_(errors), unparsedNames_(unparsedNames) {}

  void reportError(antlr4::Parser* parser, const antlr4::RecognitionException& error) override;
  void recover(antlr4::Parser* parser, std::exception_ptr error) override;
  antlr4::Token* recoverInline(antlr4::Parser* parser) override;
  void sync(antlr4::Parser* parser) override;

private:
  void skipStatement(antlr4::Parser& parser, const antlr4::Token* first);
  void skipDeclaration(antlr4::Parser& parser, const antlr4::Token* first);
  void giveUp(antlr4::Parser& parser, const antlr4::Token* first);

  const TokenText& tokens_;
  SyntaxErrors& errors_;
  llvm::StringSet<>& unparsedNames_;
  bool unwinding_ = false;
};

} // namespace slc
