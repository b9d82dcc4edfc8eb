// ANTLR's flat lists of operands and operators to expressions of the syntax tree.
#pragma once

#include "frontend/syntax/syntax_errors.hpp"
#include "frontend/syntax/tree.hpp"

#include "SLParser.h"

namespace slc {

class ExpressionBuilder {
public:
  using Grammar = grammar::SLParser;
  using Children = llvm::ArrayRef<antlr4::tree::ParseTree*>;

  ExpressionBuilder(const TokenText& tokens, SyntaxErrors& errors) : tokens_(tokens), errors_(errors) {}

  syntax::Expr expr(Grammar::ExprContext* expr);
  std::optional<syntax::Expr> optionalExpr(Grammar::ExprContext* expr);
  std::vector<syntax::Expr> list(const std::vector<Grammar::ExprContext*>& exprs);
  syntax::Expr word(syntax::Expr::Kind kind, const antlr4::Token* token) const;
  /// `head` with the selectors and arguments that follow it.
  syntax::Expr path(syntax::Expr head, Children suffixes);

private:
  // Each of these takes what it uses from the front of `rest`.
  syntax::Expr chain(Children& rest, int leastPrecedence);
  syntax::Expr negation(Children& rest);
  syntax::Expr primary(Children& rest);
  syntax::Sign sign(Children& rest) const;

  syntax::Expr operand(Grammar::OperandContext* operand);
  syntax::Expr suffix(antlr4::ParserRuleContext* suffix);

  const TokenText& tokens_;
  SyntaxErrors& errors_;
};

} // namespace slc
