#include "tools/format/format.hpp"

#include "frontend/syntax/parser.hpp"
#include "tools/format/layout.hpp"
#include "tools/format/spelling.hpp"

#include <stdexcept>

namespace slc::formatter {

std::optional<std::string> formatted(llvm::StringRef bytes, const Sources& sources, std::uint32_t file,
                                     Diagnostics& diagnostics) {
  syntax::Program tree;
  parseFile(sources, file, tree, diagnostics);
  if (diagnostics.hasErrors()) return std::nullopt;

  const Spelling spelling(bytes);
  Sources texts;
  const std::uint32_t before = texts.add("", spelling.readable());
  const std::vector<syntax::Token> tokens = tokenise(texts, before);
  const std::string text = layOut(piecesOf(tokens, texts[before].text()));

  // This goes over someone's only copy.
  const std::vector<syntax::Token> result = tokenise(texts, texts.add("", text));
  if (!std::equal(tokens.begin(), tokens.end(), result.begin(), result.end(),
                  [](const auto& a, const auto& b) {
                    return withStarsAt(0, a.text.rtrim()) == withStarsAt(0, b.text);
                  }))
    throw std::logic_error("formatting would change the words of " + quote(sources[file].path()));
  return spelling.spell(text);
}

} // namespace slc::formatter
