// ANTLR's parse tree to the syntax tree.
#pragma once

#include "frontend/syntax/syntax_errors.hpp"

#include "SLParser.h"

namespace slc {

class TreeBuilder {
public:
  using Grammar = grammar::SLParser;

  TreeBuilder(const TokenText& tokens, SyntaxErrors& errors, Diagnostics& diagnostics)
      : tokens_(tokens), errors_(errors), diagnostics_(diagnostics) {}

  /// Adds the file's declarations to `program` and returns its imports.
  std::vector<ast::Name> file(Grammar::FileContext* file, ast::Program& program);
  ast::Cond cond(Grammar::CondContext* cond);

private:
  ast::Def def(Grammar::DefDeclContext* def, bool parsed);
  ast::Block block(Grammar::BlockContext* block);
  decltype(ast::Stmt::node) statement(Grammar::StatementContext* statement);
  decltype(ast::Stmt::node) compoundStatement(Grammar::StatementContext* statement);
  ast::Choice choice(Grammar::ChoiceContext* choice);
  ast::Call call(Grammar::CallContext* call);
  ast::Ref ref(Grammar::RefContext* ref);
  ast::Cond literal(Grammar::LiteralContext* literal);
  template <class Context, class Build>
  ast::Cond chain(ast::Cond::Kind kind, const std::vector<Context*>& operands, Build build);
  ast::Expr expr(Grammar::ExprContext* expr);
  void appendSum(Grammar::ExprContext* sum, ast::Expr& result);
  void appendFactor(Grammar::FactorContext* factor, ast::Expr& result);
  void requireSemicolon(const antlr4::Token* last, bool braceWillDo);
  Location span(antlr4::ParserRuleContext* rule) const;

  const TokenText& tokens_;
  SyntaxErrors& errors_;
  Diagnostics& diagnostics_;
};

} // namespace slc
