// ANTLR's parse tree to the syntax tree.
#pragma once

#include "frontend/syntax/expression_builder.hpp"

namespace slc {

class TreeBuilder : public ExpressionBuilder {
public:
  TreeBuilder(const TokenText& tokens, SyntaxErrors& errors)
      : ExpressionBuilder(tokens, errors), tokens_(tokens), errors_(errors) {}

  /// Adds the file's declarations to `program` and returns its imports.
  std::vector<Name> file(Grammar::FileContext* file, syntax::Program& program);

private:
  void declaration(Grammar::DeclarationContext* declaration, syntax::Program& program);
  syntax::Routine header(Grammar::HeaderContext* header, bool parsed);
  void routine(Grammar::RoutineDeclContext* routine, bool parsed, syntax::Program& program);
  syntax::Parameter parameter(Grammar::ParameterContext* parameter);
  syntax::Signal signal(Grammar::SignalContext* signal);
  std::optional<syntax::Type> type(Grammar::TypeContext* type);
  syntax::Ref ref(Grammar::RefContext* ref);

  syntax::Block block(Grammar::BlockContext* block);
  syntax::Stmt::Node statement(Grammar::StatementContext* statement);
  syntax::Stmt::Node compoundStatement(Grammar::StatementContext* statement);
  syntax::Stmt::Node branches(Grammar::BranchesStmtContext* branches);
  syntax::Block branch(Grammar::BranchContext* branch);
  syntax::Call call(Grammar::BranchContext* call);
  syntax::Assign assignment(Grammar::AssignStmtContext* assignment);
  syntax::Choice choice(Grammar::ChoiceContext* choice, syntax::Choice start = {});
  syntax::Choice firstArm(Grammar::ExprContext* test, Grammar::BlockContext* body);

  bool isCutShort(const antlr4::Token* last) const;
  void requireSemicolon(const antlr4::Token* last, bool braceWillDo);
  Name name(antlr4::tree::TerminalNode* word) const { return tokens_.name(word->getSymbol()); }

  const TokenText& tokens_;
  SyntaxErrors& errors_;
};

} // namespace slc
