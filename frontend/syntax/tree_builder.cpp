#include "frontend/syntax/tree_builder.hpp"

#include <llvm/ADT/StringSwitch.h>

namespace slc {
namespace {

using Grammar = TreeBuilder::Grammar;
using syntax::Expr;
using syntax::Sign;

Direction directionOf(const antlr4::Token* token) {
  switch (token->getType()) {
  case Grammar::INPUT: return Direction::Input;
  case Grammar::OUTPUT: return Direction::Output;
  default: return Direction::Internal;
  }
}

Sign::Kind compoundSign(llvm::StringRef text) {
  return llvm::StringSwitch<Sign::Kind>(text)
      .Case("+=", Sign::Plus)
      .Case("-=", Sign::Minus)
      .Case("*=", Sign::Times)
      .Case("/=", Sign::Divide)
      .Case("%=", Sign::Remainder)
      .Case("&=", Sign::BitAnd)
      .Case("|=", Sign::BitOr)
      .Case("^=", Sign::BitXor)
      .Case("<<=", Sign::ShiftLeft)
      .Default(Sign::ShiftRight);
}

template <class Context>
Context* as(antlr4::ParserRuleContext* rule) {
  return static_cast<Context*>(rule);
}

/// What was read of a statement that goes on with a syntax error is not what was meant, so it is not checked.
void forgetMeaning(syntax::Stmt& stmt) {
  if (auto* let = std::get_if<syntax::Let>(&stmt.node))
    let->value = Expr{Expr::Invalid, stmt.where};
  else if (!std::holds_alternative<syntax::Declare>(stmt.node))
    stmt.node = syntax::Invalid{};
}

} // namespace

bool TreeBuilder::isCutShort(const antlr4::Token* last) const {
  const antlr4::Token* next = tokens_.neighbour(last, 1);
  return last->getType() != Grammar::RBRACE && errors_.blamed(next) && !tokens_.startsLine(next);
}

void TreeBuilder::requireSemicolon(const antlr4::Token* last, bool braceWillDo) {
  const antlr4::Token* next = tokens_.neighbour(last, 1);
  if (last->getType() == Grammar::RBRACE || next->getType() == Grammar::SEMICOLON) return;
  if (braceWillDo && next->getType() == Grammar::RBRACE) return;
  if (!isCutShort(last)) errors_.missingSemicolon(last);
}

std::vector<Name> TreeBuilder::file(Grammar::FileContext* file, syntax::Program& program) {
  std::vector<Name> imports;
  for (Grammar::DeclarationContext* each : file->declaration()) {
    const bool parsed = !each->exception;
    if (auto* defined = each->routineDecl()) {
      routine(defined, parsed, program);
      continue;
    }
    program.incomplete |= !parsed && each->importDecl() != nullptr;
    if (!parsed) continue;
    requireSemicolon(each->stop, false);
    if (auto* imported = each->importDecl()) {
      const Name path = name(imported->STRING());
      imports.push_back({path.text.drop_front().drop_back(), path.where});
    } else {
      declaration(each, program);
    }
  }
  return imports;
}

void TreeBuilder::declaration(Grammar::DeclarationContext* declaration, syntax::Program& program) {
  if (auto* constant = declaration->constDecl()) {
    program.consts.push_back({name(constant->NAME()), type(constant->type()), expr(constant->expr())});
    if (isCutShort(constant->stop)) program.consts.back().value = {Expr::Invalid, tokens_.span(constant)};
  } else if (auto* signals = declaration->signalsDecl()) {
    for (auto* each : signals->signal())
      program.globals.push_back({signal(each), directionOf(signals->kind)});
  } else if (auto* period = declaration->periodDecl()) {
    program.periods.push_back(word(Expr::Duration, period->stop));
  } else if (auto* enumeration = declaration->enumDecl()) {
    const std::vector<antlr4::tree::TerminalNode*> names = enumeration->NAME();
    program.types.push_back({name(names[0]), true, {}});
    for (auto* member : llvm::drop_begin(names)) program.types.back().members.push_back({name(member), {}});
  } else if (auto* structure = declaration->structDecl()) {
    program.types.push_back({name(structure->NAME()), false, {}});
    for (auto* field : structure->field())
      program.types.back().members.push_back({name(field->NAME()), type(field->type())});
  } else {
    program.functions.push_back(header(declaration->externDecl()->header(), true));
    program.functions.back().isExtern = true;
  }
}

syntax::Routine TreeBuilder::header(Grammar::HeaderContext* header, bool parsed) {
  syntax::Routine result;
  result.name = name(header->NAME());
  result.whole = tokens_.span(header);
  result.isFn = header->start->getType() == Grammar::FN;
  result.headerInvalid = !parsed;
  if (!parsed) return result;
  for (Grammar::ParameterContext* each : header->parameter()) result.parameters.push_back(parameter(each));
  result.result = type(header->type());
  return result;
}

void TreeBuilder::routine(Grammar::RoutineDeclContext* routine, bool parsed, syntax::Program& program) {
  if (routine->header()->NAME() == nullptr) return;
  const bool hasBlock = routine->block() != nullptr && routine->block()->start->getType() == Grammar::LBRACE;
  syntax::Routine result = header(routine->header(), hasBlock);
  result.whole = tokens_.span(routine);
  if (parsed)
    result.body = block(routine->block());
  else
    result.body.push_back({result.name.where, syntax::Invalid{}});
  (result.isFn ? program.functions : program.defs).push_back(std::move(result));
}

syntax::Parameter TreeBuilder::parameter(Grammar::ParameterContext* parameter) {
  if (parameter->ref() == nullptr) return {syntax::Parameter::Const, {{tokens_.name(parameter->stop), {}}}};
  syntax::Parameter result{syntax::Parameter::Plain, {ref(parameter->ref()), type(parameter->type())}};
  if (parameter->start->getType() == Grammar::INPUT) result.kind = syntax::Parameter::Input;
  if (parameter->start->getType() == Grammar::OUTPUT) result.kind = syntax::Parameter::Output;
  if (parameter->combiner() != nullptr) result.declared.combiner = tokens_.name(parameter->stop);
  return result;
}

syntax::Signal TreeBuilder::signal(Grammar::SignalContext* signal) {
  syntax::Signal result{ref(signal->ref())};
  if (signal->children.size() == 1) return result;
  result.type = type(signal->type());
  result.initial = optionalExpr(signal->expr());
  if (signal->combiner() != nullptr) result.combiner = tokens_.name(signal->stop);
  return result;
}

std::optional<syntax::Type> TreeBuilder::type(Grammar::TypeContext* type) {
  if (type == nullptr) return std::nullopt;
  return syntax::Type{tokens_.name(type->start), optionalExpr(type->expr())};
}

syntax::Ref TreeBuilder::ref(Grammar::RefContext* ref) {
  syntax::Ref result{tokens_.name(ref->start), {}};
  if (ref->start != ref->stop) result.subscript = expr(ref->expr());
  return result;
}

syntax::Block TreeBuilder::block(Grammar::BlockContext* block) {
  syntax::Block result;
  if (block == nullptr) return result;
  result.reserve(block->statement().size());
  for (antlr4::tree::ParseTree* child : block->children) {
    if (auto* rule = dynamic_cast<Grammar::StatementContext*>(child)) {
      syntax::Stmt& stmt = result.emplace_back(syntax::Stmt{tokens_.where(rule->start), syntax::Invalid{}});
      if (rule->exception) continue;
      requireSemicolon(rule->stop, true);
      stmt.node = statement(rule);
      if (isCutShort(rule->stop)) forgetMeaning(stmt);
    } else if (const auto* token = static_cast<antlr4::tree::TerminalNode*>(child)->getSymbol();
               errors_.blamed(token) && token != block->start) {
      result.push_back({tokens_.where(token), syntax::Invalid{}});
    }
  }
  return result;
}

syntax::Stmt::Node TreeBuilder::statement(Grammar::StatementContext* statement) {
  switch (statement->start->getType()) {
  case Grammar::EMIT: {
    auto* rule = as<Grammar::EmitStmtContext>(statement);
    return syntax::Emit{ref(rule->ref()), optionalExpr(rule->expr())};
  }
  case Grammar::AWAIT: return syntax::Await{expr(as<Grammar::AwaitStmtContext>(statement)->expr())};
  case Grammar::PAUSE: return syntax::Pause{optionalExpr(as<Grammar::PauseStmtContext>(statement)->expr())};
  case Grammar::HALT: return syntax::Halt{};
  case Grammar::BREAK: return syntax::Break{};
  case Grammar::RETURN:
    return syntax::Return{optionalExpr(as<Grammar::ReturnStmtContext>(statement)->expr())};
  case Grammar::SIGNAL: {
    syntax::Declare declare;
    for (auto* each : as<Grammar::SignalStmtContext>(statement)->signal())
      declare.signals.push_back(signal(each));
    return declare;
  }
  case Grammar::LET: {
    auto* rule = as<Grammar::LetStmtContext>(statement);
    return syntax::Let{false, name(rule->NAME()), type(rule->type()), expr(rule->expr())};
  }
  case Grammar::VAR: {
    auto* rule = as<Grammar::VarStmtContext>(statement);
    return syntax::Let{true, name(rule->NAME()), type(rule->type()), optionalExpr(rule->expr())};
  }
  case Grammar::NAME:
    if (auto* rule = dynamic_cast<Grammar::AssignStmtContext*>(statement)) return assignment(rule);
    [[fallthrough]];
  case Grammar::LBRACE: return branches(as<Grammar::BranchesStmtContext>(statement));
  default: return compoundStatement(statement);
  }
}

syntax::Stmt::Node TreeBuilder::compoundStatement(Grammar::StatementContext* statement) {
  switch (statement->start->getType()) {
  case Grammar::THREAD: return syntax::Thread{branch(as<Grammar::ThreadStmtContext>(statement)->branch())};
  case Grammar::WATCH: {
    auto* rule = as<Grammar::WatchStmtContext>(statement);
    return syntax::Watch{expr(rule->expr()), block(rule->block(0)), block(rule->block(1))};
  }
  case Grammar::NOW:
    return syntax::Watch{std::nullopt, block(as<Grammar::NowStmtContext>(statement)->block()), {}};
  case Grammar::LOOP: return syntax::Loop{block(as<Grammar::LoopStmtContext>(statement)->block())};
  case Grammar::WHEN: {
    auto* rule = as<Grammar::WhenStmtContext>(statement);
    return syntax::When{expr(rule->expr()), block(rule->block())};
  }
  case Grammar::PRESENT: {
    auto* rule = as<Grammar::PresentStmtContext>(statement);
    return syntax::Present{expr(rule->expr()), block(rule->block()), choice(rule->choice())};
  }
  case Grammar::NEXT: {
    auto* rule = as<Grammar::NextStmtContext>(statement);
    return syntax::NextIf{choice(rule->choice(), firstArm(rule->expr(), rule->block()))};
  }
  case Grammar::IF: {
    auto* rule = as<Grammar::IfStmtContext>(statement);
    return syntax::If{choice(rule->choice(), firstArm(rule->expr(), rule->block()))};
  }
  case Grammar::WHILE: {
    auto* rule = as<Grammar::WhileStmtContext>(statement);
    return syntax::While{expr(rule->expr()), block(rule->block())};
  }
  case Grammar::REPEAT: {
    auto* rule = as<Grammar::RepeatStmtContext>(statement);
    return syntax::Repeat{expr(rule->expr()), block(rule->block())};
  }
  default: {
    auto* rule = as<Grammar::ForStmtContext>(statement);
    return syntax::For{rule->kind->getType() == Grammar::PAR, name(rule->NAME()), expr(rule->expr(0)),
                       expr(rule->expr(1)), block(rule->block())};
  }
  }
}

syntax::Stmt::Node TreeBuilder::branches(Grammar::BranchesStmtContext* branches) {
  const std::vector<Grammar::BranchContext*> all = branches->branch();
  if (all.size() == 1 && all[0]->block() == nullptr) return call(all[0]);
  if (all.size() == 1) return syntax::Nested{branch(all[0])};

  syntax::Parallel result{tokens_.neighbour(all[0]->stop, 1)->getType() == Grammar::OR, {}};
  for (Grammar::BranchContext* each : all) {
    const antlr4::Token* join = tokens_.neighbour(each->start, -1);
    if (each != all[0] && (join->getType() == Grammar::OR) != result.races) {
      errors_.refuse(tokens_.where(join), "'||' and 'or' cannot join the branches of one statement")
          .advise("group them with braces, as in '{ f() || g(); } or h();'");
      return syntax::Invalid{};
    }
    result.branches.push_back(branch(each));
  }
  return result;
}

syntax::Block TreeBuilder::branch(Grammar::BranchContext* branch) {
  if (auto* inner = branch->block()) return block(inner);
  syntax::Block result;
  result.push_back({tokens_.where(branch->start), call(branch)});
  return result;
}

syntax::Call TreeBuilder::call(Grammar::BranchContext* call) {
  return {tokens_.name(call->start), list(call->arguments()->expr())};
}

syntax::Assign TreeBuilder::assignment(Grammar::AssignStmtContext* assignment) {
  const Children selectors = Children(assignment->children).drop_front().drop_back(2);
  syntax::Assign result{path(word(Expr::Name, assignment->start), selectors), {}, expr(assignment->expr())};
  if (assignment->sign->getType() == Grammar::COMPOUND)
    result.compound = Sign{compoundSign(tokens_.text(assignment->sign)), tokens_.where(assignment->sign)};
  return result;
}

syntax::Choice TreeBuilder::firstArm(Grammar::ExprContext* test, Grammar::BlockContext* body) {
  syntax::Choice result;
  result.arms.push_back({expr(test), block(body)});
  return result;
}

syntax::Choice TreeBuilder::choice(Grammar::ChoiceContext* choice, syntax::Choice start) {
  const std::vector<Grammar::ExprContext*> tests = choice->expr();
  const std::vector<Grammar::BlockContext*> blocks = choice->block();
  for (std::size_t i = 0; i < tests.size(); ++i) start.arms.push_back({expr(tests[i]), block(blocks[i])});
  if (blocks.size() > tests.size()) start.otherwise = block(blocks.back());
  return start;
}

} // namespace slc
