#include "frontend/syntax/expression_builder.hpp"

namespace slc {
namespace {

using Children = ExpressionBuilder::Children;
using Grammar = ExpressionBuilder::Grammar;
using syntax::Expr;
using syntax::Sign;

static_assert(Grammar::TILDE - Grammar::OR == Sign::Complement);

constexpr int comparison = 4;

int precedenceOf(std::size_t type) {
  switch (type) {
  case Grammar::OR: return 1;
  case Grammar::XOR: return 2;
  case Grammar::AND: return 3;
  case Grammar::BAR: return 5;
  case Grammar::CARET: return 6;
  case Grammar::AMPERSAND: return 7;
  case Grammar::SHIFT_LEFT:
  case Grammar::SHIFT_RIGHT: return 8;
  case Grammar::PLUS:
  case Grammar::MINUS: return 9;
  case Grammar::STAR:
  case Grammar::SLASH:
  case Grammar::PERCENT: return 10;
  default: return comparison;
  }
}

/// The first token of a child. Only a rule has children of its own.
const antlr4::Token* firstToken(antlr4::tree::ParseTree* child) {
  if (child->children.empty()) return static_cast<antlr4::tree::TerminalNode*>(child)->getSymbol();
  return static_cast<antlr4::ParserRuleContext*>(child)->start;
}

std::size_t ahead(Children rest) { return firstToken(rest.front())->getType(); }

template <class Context = antlr4::tree::ParseTree>
Context* take(Children& rest) {
  return static_cast<Context*>(std::exchange(rest, rest.drop_front()).front());
}

Expr around(Expr::Kind kind, Location where, Expr operand) {
  Expr result{kind, where};
  result.operands.push_back(std::move(operand));
  return result;
}

Expr prefixed(std::vector<Sign> signs, Expr operand) {
  if (signs.empty()) return operand;
  const Location where = signs[0].where.through(operand.where);
  Expr result = around(Expr::Prefix, where, std::move(operand));
  result.signs = std::move(signs);
  return result;
}

} // namespace

Expr ExpressionBuilder::expr(Grammar::ExprContext* expr) {
  Children rest = expr->children;
  return chain(rest, 0);
}

std::optional<Expr> ExpressionBuilder::optionalExpr(Grammar::ExprContext* expr) {
  if (expr == nullptr) return std::nullopt;
  return this->expr(expr);
}

std::vector<Expr> ExpressionBuilder::list(const std::vector<Grammar::ExprContext*>& exprs) {
  std::vector<Expr> result;
  result.reserve(exprs.size());
  for (Grammar::ExprContext* each : exprs) result.push_back(expr(each));
  return result;
}

Expr ExpressionBuilder::word(Expr::Kind kind, const antlr4::Token* token) const {
  return {kind, tokens_.where(token), tokens_.name(token)};
}

Sign ExpressionBuilder::sign(Children& rest) const {
  const antlr4::Token* token = firstToken(take(rest));
  return {static_cast<Sign::Kind>(token->getType() - Grammar::OR), tokens_.where(token)};
}

Expr ExpressionBuilder::chain(Children& rest, int leastPrecedence) {
  Expr left = ahead(rest) == Grammar::NOT ? negation(rest) : operand(take<Grammar::OperandContext>(rest));
  while (!rest.empty() && precedenceOf(ahead(rest)) >= leastPrecedence) {
    const int precedence = precedenceOf(ahead(rest));
    const Location start = left.where;
    left = around(Expr::Chain, start, std::move(left));
    while (!rest.empty() && precedenceOf(ahead(rest)) == precedence) {
      left.signs.push_back(sign(rest));
      left.operands.push_back(chain(rest, precedence + 1));
    }
    left.where = start.through(left.operands.back().where);
    if (precedence == comparison && left.signs.size() > 1) {
      errors_.refuse(left.signs[1].where, "comparisons cannot be chained").advise("write 'a < b and b < c'");
      left = {Expr::Invalid, left.where};
    }
  }
  return left;
}

Expr ExpressionBuilder::negation(Children& rest) {
  std::vector<Sign> signs;
  while (ahead(rest) == Grammar::NOT) signs.push_back(sign(rest));
  return prefixed(std::move(signs), chain(rest, comparison));
}

Expr ExpressionBuilder::operand(Grammar::OperandContext* operand) {
  Children rest = operand->children;
  std::vector<Sign> signs;
  while (ahead(rest) == Grammar::MINUS || ahead(rest) == Grammar::TILDE) signs.push_back(sign(rest));
  Expr head = primary(rest);
  return prefixed(std::move(signs), path(std::move(head), rest));
}

Expr ExpressionBuilder::primary(Children& rest) {
  antlr4::tree::ParseTree* child = take(rest);
  const antlr4::Token* first = firstToken(child);
  switch (first->getType()) {
  case Grammar::INTEGER: return word(Expr::Integer, first);
  case Grammar::FLOAT: return word(Expr::Float, first);
  case Grammar::DURATION: return word(Expr::Duration, first);
  case Grammar::NAME: return word(Expr::Name, first);
  case Grammar::QUERY: {
    const Name signal = tokens_.name(firstToken(take(rest)));
    return {Expr::Held, tokens_.where(first).through(signal.where), signal};
  }
  case Grammar::LPAREN: {
    Expr inner = expr(take<Grammar::ExprContext>(rest));
    const Location close = tokens_.where(firstToken(take(rest)));
    return around(Expr::Group, tokens_.where(first).through(close), std::move(inner));
  }
  default: {
    auto* rule = static_cast<Grammar::ListContext*>(child);
    return {Expr::List, tokens_.span(rule), {}, list(rule->expr())};
  }
  }
}

Expr ExpressionBuilder::path(Expr head, Children suffixes) {
  if (suffixes.empty()) return head;
  const Location start = head.where;
  Expr result{Expr::Path, start};
  result.operands.reserve(suffixes.size() + 1);
  result.operands.push_back(std::move(head));
  while (!suffixes.empty()) result.operands.push_back(suffix(take<antlr4::ParserRuleContext>(suffixes)));
  result.where = start.through(result.operands.back().where);
  return result;
}

Expr ExpressionBuilder::suffix(antlr4::ParserRuleContext* suffix) {
  const Location where = tokens_.span(suffix);
  switch (suffix->start->getType()) {
  case Grammar::DOT: return {Expr::Field, where, tokens_.name(suffix->stop)};
  case Grammar::LBRACKET:
    return around(Expr::Index, where, expr(static_cast<Grammar::SelectorContext*>(suffix)->expr()));
  default: return {Expr::Arguments, where, {}, list(static_cast<Grammar::ArgumentsContext*>(suffix)->expr())};
  }
}

} // namespace slc
