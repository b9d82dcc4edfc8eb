#include "frontend/syntax/parser.hpp"

#include "frontend/limits.hpp"
#include "frontend/syntax/recovery.hpp"
#include "frontend/syntax/tree_builder.hpp"
#include "runtime/text/line_reader.hpp"

#include "SLLexer.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringSwitch.h>

namespace slc {
namespace {

using grammar::SLParser;

/// The text with one ASCII character for each byte, so that the lexer's indices are byte offsets.
std::string asciiShadow(llvm::StringRef text) {
  std::string shadow;
  shadow.reserve(text.size());
  while (shadow.size() < text.size()) {
    const llvm::StringRef rest = text.drop_front(shadow.size());
    if (const std::size_t blank = sl::text::blankLength(rest))
      shadow.append(blank, ' ');
    else
      shadow.push_back(static_cast<unsigned char>(rest[0]) < 0x80 ? rest[0] : '\x7F');
  }
  return shadow;
}

bool endsOperand(std::size_t type) {
  return type == SLParser::RPAREN || type == SLParser::RBRACKET ||
         (type >= SLParser::NAME && type <= SLParser::STRING);
}

syntax::Token::Kind kindOf(std::size_t type, llvm::StringRef text) {
  using syntax::Token;
  switch (type) {
  case SLParser::NAME: return Token::Name;
  case SLParser::INTEGER:
  case SLParser::FLOAT:
  case SLParser::DURATION: return Token::Number;
  case SLParser::STRING: return Token::String;
  case SLParser::UNCLOSED_COMMENT: return Token::Comment;
  case SLParser::UNCLOSED_STRING:
  case SLParser::BAD_NUMBER:
  case SLParser::FOREIGN:
  case SLParser::STRAY: return Token::Invalid;
  default: return llvm::isAlpha(text[0]) ? Token::Keyword : Token::Sign;
  }
}

/// Those in what the lexer has skipped.
void appendComments(const Sources& sources, Location gap, std::vector<syntax::Token>& tokens) {
  const llvm::StringRef text = sources.text(gap);
  for (std::size_t start = 0; (start = text.find('/', start)) != llvm::StringRef::npos;) {
    const std::size_t end = text[start + 1] == '/' ? text.find('\n', start) : text.find("*/", start + 2) + 2;
    const llvm::StringRef comment = text.slice(start, end);
    tokens.push_back({syntax::Token::Comment,
                      comment,
                      {gap.file, static_cast<std::uint32_t>(gap.offset + start),
                       static_cast<std::uint32_t>(comment.size())}});
    start += comment.size();
  }
}

/// The lexer, the parser and what they report to, for one file.
class Parse {
public:
  Parse(const Sources& sources, std::uint32_t file, llvm::StringSet<>& unparsedNames,
        Diagnostics& diagnostics)
      : sources_(sources), file_(file), diagnostics_(diagnostics), input_(asciiShadow(sources[file].text())),
        lexer_(&input_), stream_(&lexer_), parser_(&stream_), tokens_(sources, file, stream_),
        errors_(tokens_, diagnostics), builder_(tokens_, errors_) {
    parser_.removeErrorListeners();
    parser_.setErrorHandler(std::make_shared<StatementRecovery>(tokens_, errors_, unparsedNames));
    parser_.getInterpreter<antlr4::atn::ParserATNSimulator>()->setPredictionMode(
        antlr4::atn::PredictionMode::SLL);
  }

  /// The parse tree from a start rule, or null if the file is past parsing.
  template <class Context>
  Context* from(Context* (SLParser::*rule)()) {
    if (!isText(sources_, file_, diagnostics_)) return nullptr;
    stream_.fill();
    markContextualWords();
    if (!isWithinLimits()) return nullptr;
    try {
      return (parser_.*rule)();
    } catch (const antlr4::ParseCancellationException&) {
      return nullptr;
    }
  }

  std::vector<syntax::Token> allTokens() {
    stream_.fill();
    markContextualWords();
    std::vector<syntax::Token> all;
    std::uint32_t end = 0;
    for (std::size_t i = 0; i + 1 < stream_.size(); ++i) {
      const Name word = tokens_.name(stream_.get(i));
      appendComments(sources_, {file_, end, word.where.offset - end}, all);
      all.push_back({kindOf(stream_.get(i)->getType(), word.text), word.text, word.where});
      end = word.where.end();
    }
    appendComments(sources_, {file_, end, static_cast<std::uint32_t>(sources_[file_].text().size()) - end},
                   all);
    return all;
  }

  TreeBuilder& builder() { return builder_; }
  bool clean() const { return !errors_.any(); }

private:
  /// Makes keywords of the words that are not reserved, where no name could stand.
  void markContextualWords() {
    std::size_t before = SLParser::SEMICOLON;
    for (std::size_t i = 0; i < stream_.size(); before = stream_.get(i++)->getType()) {
      auto* token = static_cast<antlr4::WritableToken*>(stream_.get(i));
      if (token->getType() == SLParser::NAME) token->setType(meaningOf(token, before));
    }
  }

  std::size_t meaningOf(const antlr4::Token* word, std::size_t before) const {
    const std::size_t keyword = llvm::StringSwitch<std::size_t>(tokens_.text(word))
                                    .Case("fn", SLParser::FN)
                                    .Case("enum", SLParser::ENUM)
                                    .Case("struct", SLParser::STRUCT)
                                    .Case("period", SLParser::PERIOD)
                                    .Case("by", SLParser::BY)
                                    .Default(SLParser::NAME);
    if (keyword == SLParser::NAME) return keyword;
    if (keyword == SLParser::BY) return endsOperand(before) ? keyword : word->getType();
    // The last case is that of a missing semicolon.
    const bool starts = before == SLParser::SEMICOLON || before == SLParser::RBRACE ||
                        before == SLParser::LBRACE || before == SLParser::EXTERN || endsOperand(before);
    const std::size_t after = tokens_.neighbour(word, 1)->getType();
    const bool goesOn = after >= SLParser::NAME && after <= SLParser::BAD_NUMBER;
    return starts && goesOn ? keyword : word->getType();
  }

  /// The parser and every later pass recurse on brackets, so their depth is bounded before any of them runs.
  bool isWithinLimits() {
    std::uint32_t blocks = 0;
    std::uint32_t brackets = 0;
    for (std::size_t i = 0; i < stream_.size(); ++i) {
      const antlr4::Token* token = stream_.get(i);
      if (i > limits::tokens) {
        diagnostics_.report(Code::Limit, tokens_.where(token),
                            "this file has more than " + llvm::Twine(limits::tokens) + " words and signs");
        return false;
      }
      switch (token->getType()) {
      case SLParser::DEF:
      case SLParser::FN: blocks = brackets = 0; break;
      case SLParser::SEMICOLON: brackets = 0; break;
      case SLParser::LBRACE: ++blocks; break;
      case SLParser::RBRACE: blocks -= blocks > 0; break;
      case SLParser::LPAREN:
      case SLParser::LBRACKET: ++brackets; break;
      case SLParser::RPAREN:
      case SLParser::RBRACKET: brackets -= brackets > 0; break;
      default: break;
      }
      if (std::max(blocks, brackets) <= limits::nesting) continue;
      diagnostics_.report(Code::Limit, tokens_.where(token),
                          llvm::Twine(blocks > limits::nesting ? "blocks" : "brackets") +
                              " are nested more than " + llvm::Twine(limits::nesting) + " deep here");
      return false;
    }
    return true;
  }

  const Sources& sources_;
  std::uint32_t file_;
  Diagnostics& diagnostics_;
  antlr4::ANTLRInputStream input_;
  grammar::SLLexer lexer_;
  antlr4::CommonTokenStream stream_;
  SLParser parser_;
  TokenText tokens_;
  SyntaxErrors errors_;
  TreeBuilder builder_;
};

} // namespace

std::vector<Name> parseFile(const Sources& sources, std::uint32_t file, syntax::Program& program,
                            Diagnostics& diagnostics) {
  Parse parse(sources, file, program.unparsedNames, diagnostics);
  if (auto* tree = parse.from(&SLParser::file)) return parse.builder().file(tree, program);
  program.incomplete = true;
  return {};
}

std::optional<syntax::Expr> parseCondition(const Sources& sources, std::uint32_t file,
                                           Diagnostics& diagnostics) {
  llvm::StringSet<> unparsedNames;
  Parse parse(sources, file, unparsedNames, diagnostics);
  auto* tree = parse.from(&SLParser::property);
  if (tree == nullptr || !parse.clean()) return std::nullopt;
  return parse.builder().expr(tree->expr());
}

std::vector<syntax::Token> tokenise(const Sources& sources, std::uint32_t file) {
  llvm::StringSet<> unparsedNames;
  Diagnostics none;
  return Parse(sources, file, unparsedNames, none).allTokens();
}

} // namespace slc
