#include "frontend/syntax/tree_builder.hpp"

namespace slc {
namespace {

using Grammar = TreeBuilder::Grammar;
using Step = ast::Expr::Step;

Step number(std::int32_t value, Location where) { return {Step::Number, {}, value, {}, where}; }
Step applied(Operator op, Location where) { return {Step::Apply, op, 0, {}, where}; }

Operator operatorOf(const antlr4::Token* token) {
  switch (token->getType()) {
  case Grammar::PLUS: return Operator::Add;
  case Grammar::MINUS: return Operator::Subtract;
  case Grammar::STAR: return Operator::Multiply;
  case Grammar::SLASH: return Operator::Divide;
  default: return Operator::Remainder;
  }
}

ast::Direction directionOf(const antlr4::Token* token) {
  switch (token->getType()) {
  case Grammar::INPUT: return ast::Direction::Input;
  case Grammar::OUTPUT: return ast::Direction::Output;
  default: return ast::Direction::Internal;
  }
}

template <class Context>
Context* as(antlr4::ParserRuleContext* rule) {
  return static_cast<Context*>(rule);
}

} // namespace

Location TreeBuilder::span(antlr4::ParserRuleContext* rule) const {
  return tokens_.where(rule->start).through(tokens_.where(rule->stop));
}

void TreeBuilder::requireSemicolon(const antlr4::Token* last, bool braceWillDo) {
  const antlr4::Token* next = tokens_.neighbour(last, 1);
  if (last->getType() == Grammar::RBRACE || next->getType() == Grammar::SEMICOLON) return;
  if (braceWillDo && next->getType() == Grammar::RBRACE) return;
  if (errors_.blamed(next) && !tokens_.startsLine(next)) return; // Then the fault is in what follows.
  errors_.missingSemicolon(last);
}

std::vector<ast::Name> TreeBuilder::file(Grammar::FileContext* file, ast::Program& program) {
  std::vector<ast::Name> imports;
  for (Grammar::DeclarationContext* declaration : file->declaration()) {
    const bool parsed = !declaration->exception;
    if (auto* defined = declaration->defDecl()) {
      if (defined->NAME() != nullptr) program.defs.add(def(defined, parsed));
      continue;
    }
    program.incomplete |= !parsed && declaration->importDecl() != nullptr;
    if (!parsed) continue;
    requireSemicolon(declaration->stop, false);
    if (auto* imported = declaration->importDecl()) {
      const ast::Name path = tokens_.name(imported->STRING()->getSymbol());
      imports.push_back({path.text.drop_front().drop_back(), path.where});
    } else if (auto* constant = declaration->constDecl()) {
      program.consts.push_back({tokens_.name(constant->NAME()->getSymbol()), expr(constant->expr())});
    } else {
      const ast::Direction direction = directionOf(declaration->signalsDecl()->kind);
      for (auto* signal : declaration->signalsDecl()->ref()) program.globals.add({ref(signal), direction});
    }
  }
  return imports;
}

ast::Def TreeBuilder::def(Grammar::DefDeclContext* def, bool parsed) {
  ast::Def result;
  result.name = tokens_.name(def->NAME()->getSymbol());
  result.headerInvalid = def->block() == nullptr;
  if (!result.headerInvalid) {
    for (Grammar::ParameterContext* parameter : def->parameter()) {
      if (parameter->ref() != nullptr)
        result.parameters.push_back({ref(parameter->ref()), false});
      else
        result.parameters.push_back({{tokens_.name(parameter->stop), {}, {}, {}}, true});
    }
  }
  if (parsed)
    result.body = block(def->block());
  else
    result.body.push_back({result.name.where, ast::Invalid{}});
  return result;
}

ast::Block TreeBuilder::block(Grammar::BlockContext* block) {
  ast::Block result;
  if (block == nullptr) return result;
  result.reserve(block->statement().size());
  for (antlr4::tree::ParseTree* child : block->children) {
    if (auto* rule = dynamic_cast<Grammar::StatementContext*>(child)) {
      ast::Stmt& stmt = result.emplace_back(ast::Stmt{tokens_.where(rule->start), ast::Invalid{}});
      if (rule->exception) continue;
      requireSemicolon(rule->stop, true);
      stmt.node = statement(rule);
    } else if (const auto* token = static_cast<antlr4::tree::TerminalNode*>(child)->getSymbol();
               errors_.blamed(token) && token != block->start) {
      result.push_back({tokens_.where(token), ast::Invalid{}});
    }
  }
  return result;
}

decltype(ast::Stmt::node) TreeBuilder::statement(Grammar::StatementContext* statement) {
  switch (statement->start->getType()) {
  case Grammar::EMIT: return ast::Emit{ref(as<Grammar::EmitStmtContext>(statement)->ref())};
  case Grammar::AWAIT: return ast::Await{cond(as<Grammar::AwaitStmtContext>(statement)->cond())};
  case Grammar::HALT: return ast::Halt{};
  case Grammar::NAME: return call(as<Grammar::CallStmtContext>(statement)->call());
  case Grammar::PAUSE: {
    auto* count = as<Grammar::PauseStmtContext>(statement)->expr();
    return ast::Pause{count != nullptr ? expr(count)
                                       : ast::Expr{{number(1, span(statement))}, span(statement)}};
  }
  case Grammar::SIGNAL: {
    ast::Declare declare;
    for (auto* signal : as<Grammar::SignalStmtContext>(statement)->ref())
      declare.signals.push_back(ref(signal));
    return declare;
  }
  default: return compoundStatement(statement);
  }
}

decltype(ast::Stmt::node) TreeBuilder::compoundStatement(Grammar::StatementContext* statement) {
  switch (statement->start->getType()) {
  case Grammar::THREAD: {
    auto* rule = as<Grammar::ThreadStmtContext>(statement);
    ast::Thread thread{block(rule->block()), {}};
    if (rule->call() != nullptr)
      thread.body.push_back({tokens_.where(rule->call()->start), call(rule->call())});
    return thread;
  }
  case Grammar::LBRACE: {
    ast::Parallel parallel;
    for (auto* branch : as<Grammar::ParallelStmtContext>(statement)->block())
      parallel.branches.push_back(block(branch));
    if (parallel.branches.size() == 1) return ast::Nested{std::move(parallel.branches[0])};
    return parallel;
  }
  case Grammar::WATCH: {
    auto* rule = as<Grammar::WatchStmtContext>(statement);
    return ast::Watch{cond(rule->cond()), block(rule->block(0)), block(rule->block(1))};
  }
  case Grammar::NOW:
    return ast::Watch{std::nullopt, block(as<Grammar::NowStmtContext>(statement)->block()), {}};
  case Grammar::LOOP: return ast::Loop{block(as<Grammar::LoopStmtContext>(statement)->block())};
  case Grammar::WHEN: {
    auto* rule = as<Grammar::WhenStmtContext>(statement);
    return ast::When{cond(rule->cond()), block(rule->block())};
  }
  case Grammar::PRESENT: {
    auto* rule = as<Grammar::PresentStmtContext>(statement);
    return ast::Present{cond(rule->cond()), block(rule->block()), choice(rule->choice())};
  }
  case Grammar::NEXT: {
    auto* rule = as<Grammar::NextStmtContext>(statement);
    ast::Choice later = choice(rule->choice());
    later.arms.insert(later.arms.begin(), {cond(rule->cond()), block(rule->block())});
    return ast::NextIf{std::move(later)};
  }
  case Grammar::REPEAT: {
    auto* rule = as<Grammar::RepeatStmtContext>(statement);
    return ast::Repeat{expr(rule->expr()), block(rule->block())};
  }
  default: {
    auto* rule = as<Grammar::ForStmtContext>(statement);
    return ast::For{rule->kind->getType() == Grammar::PAR,
                    tokens_.name(rule->NAME()->getSymbol()),
                    expr(rule->expr(0)),
                    expr(rule->expr(1)),
                    block(rule->block()),
                    {}};
  }
  }
}

ast::Choice TreeBuilder::choice(Grammar::ChoiceContext* choice) {
  const std::vector<Grammar::CondContext*> conds = choice->cond();
  const std::vector<Grammar::BlockContext*> blocks = choice->block();
  ast::Choice result;
  for (std::size_t i = 0; i < conds.size(); ++i) result.arms.push_back({cond(conds[i]), block(blocks[i])});
  if (blocks.size() > conds.size()) result.otherwise = block(blocks.back());
  return result;
}

ast::Call TreeBuilder::call(Grammar::CallContext* call) {
  ast::Call result{tokens_.name(call->start), {}, {}};
  for (Grammar::ArgumentContext* argument : call->argument()) {
    if (argument->NAME() != nullptr)
      result.arguments.emplace_back(ast::Ref{tokens_.name(argument->start), expr(argument->expr()), {}, {}});
    else
      result.arguments.emplace_back(expr(argument->expr()));
  }
  return result;
}

ast::Ref TreeBuilder::ref(Grammar::RefContext* ref) {
  ast::Ref result{tokens_.name(ref->start), {}, {}, {}};
  if (ref->start != ref->stop) result.subscript = expr(ref->expr());
  return result;
}

template <class Context, class Build>
ast::Cond TreeBuilder::chain(ast::Cond::Kind kind, const std::vector<Context*>& operands, Build build) {
  if (operands.size() == 1) return build(operands[0]);
  ast::Cond result{kind, tokens_.where(tokens_.neighbour(operands[0]->stop, 1)), {}, {}};
  result.operands.reserve(operands.size());
  for (Context* operand : operands) result.operands.push_back(build(operand));
  return result;
}

ast::Cond TreeBuilder::cond(Grammar::CondContext* cond) {
  return chain(ast::Cond::Or, cond->parity(), [&](Grammar::ParityContext* parity) {
    return chain(ast::Cond::Xor, parity->conjunct(), [&](Grammar::ConjunctContext* conjunct) {
      return chain(ast::Cond::And, conjunct->literal(), [&](auto* operand) { return literal(operand); });
    });
  });
}

ast::Cond TreeBuilder::literal(Grammar::LiteralContext* literal) {
  ast::Cond result = literal->ref() != nullptr
                         ? ast::Cond{ast::Cond::Signal, span(literal->ref()), ref(literal->ref()), {}}
                         : cond(literal->cond());
  // A run of 'not' shrinks to one or two: it stays shallow, and stays an error where absence is.
  const std::size_t written = literal->NOT().size();
  for (std::size_t kept = written == 0 ? 0 : 2 - written % 2; kept > 0; --kept) {
    ast::Cond negated{ast::Cond::Not, tokens_.where(literal->start), {}, {}};
    negated.operands.push_back(std::move(result));
    result = std::move(negated);
  }
  return result;
}

ast::Expr TreeBuilder::expr(Grammar::ExprContext* expr) {
  ast::Expr result{{}, span(expr)};
  appendSum(expr, result);
  return result;
}

void TreeBuilder::appendSum(Grammar::ExprContext* sum, ast::Expr& result) {
  const auto appendOperator = [&](const std::vector<antlr4::Token*>& operators, std::size_t operand) {
    if (operand > 0)
      result.steps.push_back(
          applied(operatorOf(operators[operand - 1]), tokens_.where(operators[operand - 1])));
  };
  for (const auto& term : llvm::enumerate(sum->term())) {
    for (const auto& factor : llvm::enumerate(term.value()->factor())) {
      appendFactor(factor.value(), result);
      appendOperator(term.value()->ops, factor.index());
    }
    appendOperator(sum->ops, term.index());
  }
}

void TreeBuilder::appendFactor(Grammar::FactorContext* factor, ast::Expr& result) {
  const bool negated = factor->MINUS().size() % 2 == 1;
  const Location where = span(factor);
  if (factor->stop->getType() == Grammar::NUMBER) {
    std::int64_t value = 0;
    const bool tooLong = tokens_.text(factor->stop).getAsInteger(10, value);
    if (negated) value = -value;
    result.steps.push_back(number(static_cast<std::int32_t>(value), where));
    if (!tooLong && fitsInteger(value)) return;
    result.steps.back().kind = Step::Invalid;
    diagnostics_.report(Code::Range, where, "this number does not fit in 32 bits");
    return;
  }
  if (negated) result.steps.push_back(number(0, where));
  if (factor->stop->getType() == Grammar::NAME)
    result.steps.push_back({Step::Name, {}, 0, {}, tokens_.where(factor->stop)});
  else
    appendSum(factor->expr(), result);
  if (negated) result.steps.push_back(applied(Operator::Subtract, where));
}

} // namespace slc
