#include "frontend/syntax/syntax_errors.hpp"

#include "frontend/source/suggestion.hpp"
#include "frontend/syntax/token.hpp"

#include "SLParser.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringSwitch.h>
#include <llvm/Support/ConvertUTF.h>

namespace slc {
namespace {

using antlr4::Token;
using grammar::SLParser;

bool isKeyword(llvm::StringRef word) { return llvm::is_contained(reservedWords, word); }

/// What someone who comes from another language probably meant.
llvm::StringRef adviceFor(llvm::StringRef found) {
  return llvm::StringSwitch<llvm::StringRef>(found)
      .Case("&&", "write 'and'")
      .Case("!", "write 'not'")
      .Case("not", "'not' binds more loosely than the operator before it; write '(not x)'")
      .Case("||", "'||' stands between blocks or calls, as in 'f() || g();'; in a condition write 'or'")
      .Case("=", "compare with '=='; a signal takes a value by 'emit s(1);' or 'signal s: i32 = 1;'")
      .Case("+", "count with 'x += 1;'; '+' stands only between two operands")
      .Case(".", "a float has digits on both sides of its point, as in '0.5'")
      .Case("?", "'?' stands before a signal, as in '?s'; to choose between values use 'if'")
      .Case("#", "comments start with '//'")
      .Case("'", "file names stand in straight double quotes")
      .Case("else", "'else' follows the block of an 'if', a 'watch', a 'present' or a 'next if'")
      .Cases("let", "var",
             "variables belong in a def or a fn; at the top level declare a 'const' or a 'signal'")
      .Cases("const", "input", "output", "import", "this declaration belongs outside every def")
      .Cases("enum", "struct", "period", "this declaration belongs outside every def")
      .Default("");
}

/// Empty if the word is no type of SL or C.
std::string typeMeantBy(llvm::StringRef word) {
  if (word == "int" || word == "long") return "i32";
  if (word == "float" || word == "double") return word == "float" ? "f32" : "f64";
  if (word == "bool") return "bool";
  const llvm::StringRef bits = word.ltrim("uintf").rtrim("_t");
  const bool isSized = bits != word && (bits == "8" || bits == "16" || bits == "32" || bits == "64");
  return isSized ? word[0] + bits.str() : "";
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
                             const antlr4::dfa::Vocabulary& vocabulary, bool inCondition) {
  const auto has = [&](std::size_t type) { return expected.contains(type); };
  if (has(SLParser::INTEGER) && !has(SLParser::EMIT)) {
    if (has(SLParser::RPAREN)) return "an argument or ')'";
    return inCondition ? "a signal or a value" : "a number or a value";
  }
  if (has(SLParser::DURATION) && !has(SLParser::EMIT)) return "a duration, such as '10ms'";
  if (has(SLParser::NAME) && has(SLParser::XOR) && !has(SLParser::EMIT))
    return "'sum', 'min', 'max', 'or', 'and' or 'xor'";
  if (has(SLParser::DEF) && !has(SLParser::CONST)) return "'fn' or 'def'";
  if (has(SLParser::COMPOUND)) return "'='";
  if (has(SLParser::STRING)) return "a file name in double quotes";
  if (has(SLParser::EMIT) || has(SLParser::DEF)) return "';'";
  std::vector<std::string> choices;
  for (const auto signedType : expected.toList()) {
    const auto type = static_cast<std::size_t>(signedType);
    const bool continuesOperand = type == SLParser::LBRACKET || type == SLParser::DOT ||
                                  type == SLParser::BY || (type >= SLParser::OR && type <= SLParser::PERCENT);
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
    report(quote(text) + " is neither a number nor a name")
        .advise(
            "write 12, 0x1F, 0b101, 0.5, 1.5e-3, or a duration in ns, us, ms, s, min or h, such as 250ms");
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

bool SyntaxErrors::reportDecimalComma(const Token* found) {
  const Token* comma = found->getType() == SLParser::COMMA ? found : tokens_.neighbour(found, -1);
  const Token* whole = tokens_.neighbour(comma, -1);
  const Token* fraction = tokens_.neighbour(comma, 1);
  const bool isLiteral =
      fraction->getType() >= SLParser::INTEGER && fraction->getType() <= SLParser::DURATION;
  if (comma->getType() != SLParser::COMMA || whole->getType() != SLParser::INTEGER || !isLiteral ||
      whole->getStopIndex() + 2 != fraction->getStartIndex())
    return false;
  refuse(tokens_.where(comma), "a number cannot hold a comma")
      .advise("the decimal sign is a point, as in " +
              quote((tokens_.text(whole) + "." + tokens_.text(fraction)).str()) +
              ", and digits are not grouped")
      .offer(tokens_.where(comma), ".");
  return true;
}

bool SyntaxErrors::reportDetachedUnit(const Token* first, const Token* found) {
  for (const Token* unit : {first, found}) {
    const Token* number = tokens_.neighbour(unit, -1);
    const bool isUnit = llvm::is_contained<std::initializer_list<llvm::StringRef>>(
        {"ns", "us", "ms", "s", "min", "h"}, tokens_.text(unit));
    if (!isUnit || tokens_.startsLine(unit) ||
        (number->getType() != SLParser::INTEGER && number->getType() != SLParser::FLOAT))
      continue;
    refuse(tokens_.where(unit), "a unit follows its number without a space")
        .advise("write " + quote((tokens_.text(number) + tokens_.text(unit)).str()))
        .offer(tokens_.after(number).through(tokens_.where(unit)), tokens_.text(unit));
    return true;
  }
  return false;
}

bool SyntaxErrors::reportForeignForm(const Token* first, const Token* found) {
  const llvm::StringRef word = tokens_.text(first);
  const Token* second = tokens_.neighbour(first, 1);
  const llvm::StringRef last = tokens_.text(tokens_.neighbour(found, -1));
  const auto report = [&](const Token* token, llvm::StringRef form,
                          const llvm::Twine& advice) -> Diagnostic& {
    return refuse(tokens_.where(token), "SL has no " + form).advise(advice);
  };
  if (last == ".." && tokens_.text(found) == "=")
    report(found, "'..='", "'a..b' leaves out b, so write 'a..b + 1'");
  else if (tokens_.text(found) == "-" && tokens_.text(tokens_.neighbour(found, 1)) == ">")
    report(found, "'->'", "the type of a result follows a ':', as in 'fn f(x: u8): u8'");
  else if (found != second && found != first)
    return false;
  else if (word == "elif" || word == "elsif" || word == "elseif")
    report(first, quote(word), "write 'else if'").offer(tokens_.where(first), "else if");
  else if (word == "continue")
    report(first, "'continue'", "put the rest of the turn in an 'if'");
  else if (second->getType() == SLParser::NAME && !typeMeantBy(word).empty())
    report(first, "declaration that starts with its type",
           "write 'var " + tokens_.text(second) + ": " + typeMeantBy(word) + "'");
  else if (word == "sustain" && second->getType() == SLParser::NAME)
    report(first, "statement 'sustain'",
           "import \"std/sustain.sl\", and write 'sustain(" + tokens_.text(second) + ");'");
  else
    return false;
  return true;
}

bool SyntaxErrors::reportMisspeltKeyword(const Token* first, const Token* found) {
  // A keyword taken for a name derails the parser at that word or at the next one.
  for (const Token* suspect : {first, static_cast<const Token*>(tokens_.neighbour(found, -1)), found}) {
    const llvm::StringRef text = tokens_.text(suspect);
    if (suspect->getType() != SLParser::NAME || !isKeyword(text.lower())) continue;
    if (suspect->getTokenIndex() < first->getTokenIndex()) continue;
    diagnostics_.report(Code::Syntax, tokens_.where(suspect), quote(text) + " is not a keyword")
        .advise("keywords are lower-case; did you mean " + quote(text.lower()) + "?")
        .offer(tokens_.where(suspect), text.lower());
    return true;
  }
  if (first->getType() != SLParser::NAME || found->getTokenIndex() > first->getTokenIndex() + 1) return false;
  const bool meansPause = llvm::is_contained<std::initializer_list<llvm::StringRef>>(
                              {"wait", "sleep", "delay"}, tokens_.text(first)) &&
                          !tokens_.text(tokens_.neighbour(first, 1)).take_while(llvm::isDigit).empty();
  Suggestion suggestion(meansPause ? "pause" : tokens_.text(first));
  for (const llvm::StringRef keyword : reservedWords) suggestion.consider(keyword);
  for (const llvm::StringRef word : {"enum", "struct", "period"})
    if (word != tokens_.text(first)) suggestion.consider(word);
  const std::size_t next = tokens_.neighbour(first, 1)->getType();
  const bool usedAsName = next == SLParser::LPAREN || next == SLParser::ASSIGN || next == SLParser::COLON ||
                          (next >= SLParser::EQUAL && next <= SLParser::PERCENT);
  if (suggestion.best().empty() || usedAsName) return false;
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
      found->getType() == SLParser::FOREIGN || ((expected == "a name" || expected.startswith("a signal")) &&
                                                llvm::isAlpha(tokens_.text(found).str()[0]));
  if (badName && !badNames_.insert(tokens_.text(found)).second) return;
  if (echoOfComment || reportBadToken(found) || reportDecimalComma(found) ||
      reportDetachedUnit(first, found) || reportForeignForm(first, found) ||
      reportMisspeltKeyword(first, found))
    return;
  Diagnostic& error = diagnostics_.report(Code::Syntax, tokens_.where(found),
                                          "expected " + expected + ", found " + describe(found));
  const llvm::StringRef advice = adviceFor(tokens_.text(found));
  if (!advice.empty() && expected != "a name") error.advise(advice);
  const bool isSpaced = tokens_.neighbour(found, -1)->getStopIndex() + 1 < found->getStartIndex() &&
                        found->getStopIndex() + 1 < tokens_.neighbour(found, 1)->getStartIndex();
  if (tokens_.text(found) == "&&") error.offer(error.where, isSpaced ? "and" : " and ");
  if (tokens_.text(found) == "!") error.offer(error.where, "not ");
}

void SyntaxErrors::missingSemicolon(const Token* last) {
  blamed_.insert(last);
  diagnostics_.report(Code::Syntax, tokens_.after(last), "missing ';' after " + quote(tokens_.text(last)))
      .advise("add ';' here, before " + describe(tokens_.neighbour(last, 1)))
      .offer(tokens_.after(last), ";");
}

void SyntaxErrors::unclosedBlock(const Token* brace, const Token* found) {
  if (!blamed_.insert(found).second) return;
  if (tokens_.neighbour(found, -1)->getType() == SLParser::UNCLOSED_COMMENT) return;
  diagnostics_.report(Code::Syntax, tokens_.where(found), "missing '}' before " + describe(found))
      .note(tokens_.where(brace), "this block is still open");
}

} // namespace slc
