#include "frontend/syntax/recovery.hpp"

#include "SLParser.h"

namespace slc {
namespace {

using antlr4::Parser;
using antlr4::ParserRuleContext;
using antlr4::Token;
using grammar::SLParser;

std::size_t ahead(Parser& parser) { return parser.getCurrentToken()->getType(); }
bool endsEveryBlock(std::size_t type) {
  return type == Token::EOF || type == SLParser::DEF || type == SLParser::FN || type == SLParser::EXTERN;
}

bool isUnit(const ParserRuleContext* rule) {
  return rule->parent == nullptr || rule->getRuleIndex() == SLParser::RuleStatement ||
         rule->getRuleIndex() == SLParser::RuleDeclaration;
}

/// The statement or declaration that the parser is in.
ParserRuleContext* currentUnit(Parser& parser) {
  ParserRuleContext* rule = parser.getContext();
  while (!isUnit(rule)) rule = static_cast<ParserRuleContext*>(rule->parent);
  return rule;
}

bool startsStatement(std::size_t type) {
  return llvm::is_contained<std::initializer_list<std::size_t>>(
      {SLParser::EMIT,  SLParser::AWAIT,  SLParser::PAUSE,   SLParser::HALT,  SLParser::SIGNAL,
       SLParser::NAME,  SLParser::THREAD, SLParser::LBRACE,  SLParser::WATCH, SLParser::WHEN,
       SLParser::NOW,   SLParser::LOOP,   SLParser::PRESENT, SLParser::NEXT,  SLParser::REPEAT,
       SLParser::FOR,   SLParser::PAR,    SLParser::LET,     SLParser::VAR,   SLParser::IF,
       SLParser::WHILE, SLParser::BREAK,  SLParser::RETURN},
      type);
}

bool startsDeclaration(std::size_t type) {
  return llvm::is_contained<std::initializer_list<std::size_t>>(
      {SLParser::DEF, SLParser::FN, SLParser::EXTERN, SLParser::CONST, SLParser::IMPORT, SLParser::INPUT,
       SLParser::OUTPUT, SLParser::SIGNAL, SLParser::ENUM, SLParser::STRUCT, SLParser::PERIOD},
      type);
}

/// What must follow `found`, in the few places where the parser looks past the next token.
llvm::StringRef expectedAfter(const Token* found, const ParserRuleContext* rule) {
  if (found->getType() == SLParser::ELSE) return "'{' or 'if'";
  if (found->getType() == SLParser::COMMA)
    return rule->getRuleIndex() == SLParser::RuleList ? "a value" : "a name";
  return found == rule->start ? "'(' or '='" : "';'";
}

bool readsCondition(const ParserRuleContext* unit) {
  return unit->getRuleIndex() == SLParser::RuleProperty ||
         llvm::is_contained<std::initializer_list<std::size_t>>(
             {SLParser::AWAIT, SLParser::WATCH, SLParser::WHEN, SLParser::PRESENT, SLParser::NEXT},
             unit->start->getType());
}

} // namespace

Token* StatementRecovery::recoverInline(Parser* parser) { throw antlr4::InputMismatchException(parser); }

void StatementRecovery::reportError(Parser* parser, const antlr4::RecognitionException& error) {
  if (std::exchange(unwinding_, true)) return;
  const ParserRuleContext* rule = parser->getContext();
  const Token* found = parser->getCurrentToken();
  if (rule->getRuleIndex() == SLParser::RuleBlock && rule->start->getType() == SLParser::LBRACE)
    return errors_.unclosedBlock(rule->start, found);

  const ParserRuleContext* unit = currentUnit(*parser);
  if (error.getOffendingToken() != found)
    return errors_.unexpected(unit->start, error.getOffendingToken(), expectedAfter(found, rule));
  errors_.unexpected(
      unit->start, found,
      describeExpected(error.getExpectedTokens(), parser->getVocabulary(), readsCondition(unit)));
}

void StatementRecovery::recover(Parser* parser, std::exception_ptr error) {
  const ParserRuleContext* rule = parser->getContext();
  if (!isUnit(rule)) std::rethrow_exception(error);
  unwinding_ = false;
  if (rule->getRuleIndex() == SLParser::RuleStatement) return skipStatement(*parser, rule->start);
  skipDeclaration(*parser, rule->start);
}

/// Between statements and between declarations, skips whatever cannot start one.
void StatementRecovery::sync(Parser* parser) {
  const std::size_t rule = parser->getContext()->getRuleIndex();
  if (rule != SLParser::RuleBlock && rule != SLParser::RuleFile) return;
  const bool inBlock = rule == SLParser::RuleBlock;
  for (;;) {
    const std::size_t type = ahead(*parser);
    if (type == SLParser::SEMICOLON || endsEveryBlock(type)) return;
    if (inBlock ? type == SLParser::RBRACE || startsStatement(type) : startsDeclaration(type)) return;

    const Token* first = parser->getCurrentToken();
    const std::size_t before = tokens_.neighbour(first, -1)->getType();
    const bool fresh = tokens_.startsLine(first) || before == SLParser::SEMICOLON ||
                       before == SLParser::LBRACE || before == SLParser::RBRACE;
    const char* unit = inBlock ? "a statement" : "a declaration, such as 'def', 'input' or 'const'";
    errors_.unexpected(first, first, fresh ? unit : "';'");
    parser->consume();
    if (inBlock)
      skipStatement(*parser, first);
    else
      skipDeclaration(*parser, first);
  }
}

void StatementRecovery::skipStatement(Parser& parser, const Token* first) {
  for (std::size_t depth = 0; !endsEveryBlock(ahead(parser));) {
    const std::size_t type = ahead(parser);
    if (depth == 0 && (type == SLParser::SEMICOLON || type == SLParser::RBRACE)) break;
    parser.consume();
    if (type == SLParser::LBRACE) ++depth;
    const bool continued =
        ahead(parser) == SLParser::ELSE || ahead(parser) == SLParser::BARS || ahead(parser) == SLParser::OR;
    if (type == SLParser::RBRACE && --depth == 0 && !continued) break;
  }
  giveUp(parser, first);
}

void StatementRecovery::skipDeclaration(Parser& parser, const Token* first) {
  for (; !endsEveryBlock(ahead(parser)); parser.consume()) {
    const std::size_t before = tokens_.neighbour(parser.getCurrentToken(), -1)->getType();
    const bool atBoundary = before == SLParser::SEMICOLON || before == SLParser::RBRACE;
    // A 'signal' here may well be a statement of the def that was given up.
    if (atBoundary && startsDeclaration(ahead(parser)) && ahead(parser) != SLParser::SIGNAL) break;
  }
  giveUp(parser, first);
}

void StatementRecovery::giveUp(Parser& parser, const Token* first) {
  for (const Token* token = first; token != parser.getCurrentToken(); token = tokens_.neighbour(token, 1)) {
    if (token->getType() == SLParser::NAME || token->getType() == SLParser::PERIOD)
      unparsedNames_.insert(tokens_.text(token));
  }
  if (errors_.full()) throw antlr4::ParseCancellationException();
}

} // namespace slc
