// ANTLR's tokens as places and text of the source file.
#pragma once

#include "frontend/syntax/name.hpp"

#include <antlr4-runtime.h>

namespace slc {

class TokenText {
public:
  TokenText(const Sources& sources, std::uint32_t file, antlr4::TokenStream& tokens)
      : sources_(sources), file_(file), tokens_(tokens) {}

  /// The end of the file is placed just after the last token, where whatever is missing belongs.
  Location where(const antlr4::Token* token) const {
    if (token->getType() == antlr4::Token::EOF)
      return token->getTokenIndex() == 0 ? Location{file_, 0, 0} : after(neighbour(token, -1));
    const auto start = static_cast<std::uint32_t>(token->getStartIndex());
    return {file_, start, static_cast<std::uint32_t>(token->getStopIndex()) + 1 - start};
  }
  Location after(const antlr4::Token* token) const {
    return {file_, static_cast<std::uint32_t>(token->getStopIndex()) + 1, 0};
  }
  Location span(const antlr4::ParserRuleContext* rule) const {
    return where(rule->start).through(where(rule->stop));
  }
  llvm::StringRef text(const antlr4::Token* token) const { return sources_.text(where(token)); }
  Name name(const antlr4::Token* token) const { return {text(token), where(token)}; }

  bool startsLine(const antlr4::Token* token) const {
    return token->getTokenIndex() == 0 || neighbour(token, -1)->getLine() != token->getLine();
  }

  /// The token `distance` further on, held within the file.
  antlr4::Token* neighbour(const antlr4::Token* token, std::ptrdiff_t distance) const {
    const std::ptrdiff_t index = static_cast<std::ptrdiff_t>(token->getTokenIndex()) + distance;
    const auto last = static_cast<std::ptrdiff_t>(tokens_.size()) - 1;
    return tokens_.get(static_cast<std::size_t>(std::clamp<std::ptrdiff_t>(index, 0, last)));
  }

private:
  const Sources& sources_;
  std::uint32_t file_;
  antlr4::TokenStream& tokens_;
};

} // namespace slc
