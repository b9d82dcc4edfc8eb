#include "frontend/syntax/syntax_errors.hpp"

#include "frontend/source/suggestion.hpp"

#include "SLParser.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringSwitch.h>
#include <llvm/Support/ConvertUTF.h>

namespace slc {
namespace {

using antlr4::Token;
using grammar::SLParser;

constexpr llvm::StringLiteral keywords[] = {
    "and",    "await", "const",   "def",    "else",   "emit",   "for",   "halt", "if",
    "import", "in",    "input",   "loop",   "next",   "not",    "now",   "or",   "output",
    "par",    "pause", "present", "repeat", "signal", "thread", "watch", "when", "xor"};

bool isKeyword(llvm::StringRef word) { return llvm::is_contained(keywords, word); }

/// What someone who comes from another language probably meant.
llvm::StringRef adviceFor(llvm::StringRef found) {
  return llvm::StringSwitch<llvm::StringRef>(found)
      .Cases("&&", "&", "write 'and'")
      .Cases("!", "~", "write 'not'")
      .Case("^", "write 'xor'")
      .Cases("||", "|",
             "'||' stands between blocks, as in '{ f(); } || { g(); }'; between signals write 'or'")
      .Case("#", "comments start with '//'")
      .Case("'", "file names stand in straight double quotes")
      .Case("if", "test a signal with 'present s { }' or 'next if s { }'")
      .Case("else", "'else' follows the block of a 'watch', a 'present' or a 'next if'")
      .Case("while", "use 'loop { }', inside a 'watch' if it is to end")
      .Case("break", "leave a loop by emitting a signal that a 'watch' around it tests")
      .Case("return", "a def ends at its closing brace")
      .Cases("let", "var", "declare a signal with 'signal s;' and a number with 'const N = 1;'")
      .Cases("const", "input", "output", "import", "this declaration belongs outside every def")
      .Default("");
}

std::string codePointOf(llvm::StringRef text) {
  const llvm::StringRef foreign = text.drop_while([](char byte) { return llvm::isASCII(byte); });
  if (foreign.empty()) return "U+007F";
  const llvm::UTF8* start = foreign.bytes_begin();
  llvm::UTF32 code = 0;
  llvm::convertUTF8Sequence(&start, foreign.bytes_end(), &code, llvm::lenientConversion);
  const std::string digits = llvm::utohexstr(code);
  return "U+" + std::string(digits.size() < 4 ? 4 - digits.size() : 0, '0') + digits;
}

} // namespace

std::string describeExpected(const antlr4::misc::IntervalSet& expected,
                             const antlr4::dfa::Vocabulary& vocabulary) {
  const auto has = [&](std::size_t type) { return expected.contains(type); };
  if (has(SLParser::NUMBER) && !has(SLParser::EMIT))
    return has(SLParser::RPAREN) ? "an argument or ')'" : "a number or the name of a const";
  if (has(SLParser::NOT)) return "a signal";
  if (has(SLParser::STRING)) return "a file name in double quotes";
  if (has(SLParser::EMIT) || has(SLParser::DEF)) return "';'";
  std::vector<std::string> choices;
  for (const auto signedType : expected.toList()) {
    const auto type = static_cast<std::size_t>(signedType);
    const bool continuesOperand = type == SLParser::LBRACKET || type == SLParser::AND ||
                                  type == SLParser::OR || type == SLParser::XOR ||
                                  (type >= SLParser::PLUS && type <= SLParser::PERCENT);
    if (continuesOperand) continue;
    switch (type) {
    case SLParser::NAME: choices.emplace_back("a name"); break;
    case Token::EOF: choices.emplace_back("nothing more"); break;
    default: choices.push_back(vocabulary.getLiteralName(type));
    }
  }
  return llvm::join(choices, " or ");
}

std::string SyntaxErrors::describe(const Token* token) const {
  if (token->getType() == Token::EOF) return "the end of the file";
  const llvm::StringRef text = tokens_.text(token);
  if (token->getType() == SLParser::RESERVED) return "the reserved word " + quote(text);
  return (isKeyword(text) ? "the keyword " : "") + quote(text);
}

bool SyntaxErrors::reportBadToken(const Token* token) {
  const llvm::StringRef text = tokens_.text(token);
  Location where = tokens_.where(token);
  const auto report = [&](const llvm::Twine& message) -> Diagnostic& {
    return diagnostics_.report(Code::Syntax, where, message);
  };
  switch (token->getType()) {
  case SLParser::UNCLOSED_COMMENT:
    where.length = 2;
    report("this comment is never closed").advise("end it with '*/'");
    return true;
  case SLParser::UNCLOSED_STRING: report("this file name has no closing '\"'"); return true;
  case SLParser::BAD_NUMBER:
    report(quote(text) + " is neither a whole decimal number nor a name")
        .advise("counts are in instants and have no unit; a name does not start with a digit");
    return true;
  case SLParser::FOREIGN:
    if (text.contains("\u201C") || text.contains("\u201D") || text.contains("\u2018") ||
        text.contains("\u2019") || text.contains("\u201E"))
      report("curly quotes cannot enclose a file name").advise("write straight double quotes: \"lib.sl\"");
    else
      report(quote(text) + " holds the non-ASCII character " + codePointOf(text))
          .advise("names take the letters A to Z and a to z, digits and '_'");
    return true;
  default: return false;
  }
}

bool SyntaxErrors::reportMisspeltKeyword(const Token* first, const Token* found) {
  // A keyword taken for a name derails the parser at that word or at the next one.
  for (const Token* suspect : {first, static_cast<const Token*>(tokens_.neighbour(found, -1)), found}) {
    const llvm::StringRef text = tokens_.text(suspect);
    if (suspect->getType() != SLParser::NAME || !isKeyword(text.lower())) continue;
    if (suspect->getTokenIndex() < first->getTokenIndex()) continue;
    diagnostics_.report(Code::Syntax, tokens_.where(suspect), quote(text) + " is not a keyword")
        .advise("keywords are lower-case; did you mean " + quote(text.lower()) + "?");
    return true;
  }
  if (first->getType() != SLParser::NAME || found->getTokenIndex() > first->getTokenIndex() + 1) return false;
  Suggestion suggestion(tokens_.text(first));
  for (const llvm::StringRef keyword : keywords) suggestion.consider(keyword);
  if (suggestion.best().empty() || tokens_.neighbour(first, 1)->getType() == SLParser::LPAREN) return false;
  suggestion.addTo(diagnostics_.report(Code::Syntax, tokens_.where(first),
                                       quote(tokens_.text(first)) + " is not a keyword"));
  return true;
}

void SyntaxErrors::unexpected(const Token* first, const Token* found, llvm::StringRef expected) {
  const bool echoOfComment =
      found->getType() == Token::EOF && tokens_.neighbour(found, -1)->getType() == SLParser::UNCLOSED_COMMENT;
  blamed_.insert(first);
  // A word that cannot be a name is reported where it is first taken for one.
  const bool badName =
      found->getType() == SLParser::FOREIGN ||
      ((expected == "a name" || expected == "a signal") && llvm::isAlpha(tokens_.text(found).str()[0]));
  if (badName && !badNames_.insert(tokens_.text(found)).second) return;
  if (echoOfComment || reportBadToken(found) || reportMisspeltKeyword(first, found)) return;
  Diagnostic& error = diagnostics_.report(Code::Syntax, tokens_.where(found),
                                          "expected " + expected + ", found " + describe(found));
  const llvm::StringRef advice = adviceFor(tokens_.text(found));
  if (!advice.empty() && expected != "a name") error.advise(advice);
}

void SyntaxErrors::missingSemicolon(const Token* last) {
  blamed_.insert(last);
  diagnostics_.report(Code::Syntax, tokens_.after(last), "missing ';' after " + quote(tokens_.text(last)))
      .advise("add ';' here, before " + describe(tokens_.neighbour(last, 1)));
}

void SyntaxErrors::unclosedBlock(const Token* brace, const Token* found) {
  if (!blamed_.insert(found).second) return;
  if (tokens_.neighbour(found, -1)->getType() == SLParser::UNCLOSED_COMMENT) return;
  diagnostics_.report(Code::Syntax, tokens_.where(found), "missing '}' before " + describe(found))
      .note(tokens_.where(brace), "this block is still open");
}

} // namespace slc
