#include "test/fuzz/targets.hpp"

#include "frontend/syntax/parser.hpp"
#include "tools/format/format.hpp"
#include "tools/format/layout.hpp"
#include "tools/lsp/requests.hpp"

#include <llvm/Support/xxhash.h>

namespace slc::fuzz {

std::optional<std::string> formatted(llvm::StringRef bytes) {
  Sources sources;
  Diagnostics diagnostics;
  return formatter::formatted(bytes, sources, sources.add("p.sl", bytes), diagnostics);
}

std::vector<std::string> tokensOf(llvm::StringRef bytes) {
  Sources sources;
  std::vector<std::string> words;
  for (const syntax::Token& token : tokenise(sources, sources.add("", bytes)))
    words.push_back(formatter::withStarsAt(0, token.text.rtrim()));
  return words;
}

unsigned answersAt(const std::string& text, std::size_t offset) {
  namespace json = llvm::json;
  Sources sources;
  sources.add("", text);
  offset = std::min(offset, sources[0].text().size());
  json::Object range = lsp::rangeOf({0, static_cast<std::uint32_t>(offset), 0}, sources);
  const json::Object params{{"textDocument", json::Object{{"uri", "untitled:1"}, {"text", text}}},
                            {"position", range["start"]},
                            {"range", json::Object(range)},
                            {"newName", "renamed"}};
  SourceOptions options;
  options.allWarnings = true;
  lsp::Workspace workspace(options);
  workspace.open(params);
  require(lsp::diagnosticsOf(workspace).count("untitled:1") == 1, "the document got no diagnostics");
  unsigned answers = 0;
  for (const auto request : {lsp::hover, lsp::definition, lsp::references, lsp::documentSymbols,
                             lsp::completion, lsp::codeActions, lsp::rename}) {
    try {
      answers += request(workspace, params).kind() != json::Value::Null;
    } catch (const lsp::Declined& declined) {
      require(declined.code == lsp::Declined::RequestFailed, declined.what());
    }
  }
  return answers;
}

bool editor(llvm::StringRef bytes) {
  if (mayImportRealFile(bytes)) return false;
  answersAt(lsp::asJson(bytes).getAsString()->str(), llvm::xxHash64(bytes) % (bytes.size() + 1));
  const std::optional<std::string> once = formatted(bytes);
  if (!once) return false;
  require(tokensOf(*once) == tokensOf(bytes), "formatting changed a token");
  require(formatted(*once) == once, "formatting twice changed the file again");
  return true;
}

} // namespace slc::fuzz
