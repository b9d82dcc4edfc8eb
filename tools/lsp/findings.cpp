// Errors and warnings, and their quick fixes.
#include "tools/format/spelling.hpp"
#include "tools/lsp/requests.hpp"

namespace slc::lsp {
namespace {

constexpr int errorSeverity = 1;
constexpr int warningSeverity = 2;

json::Object toJson(const Diagnostic& diagnostic, const Snapshot& snapshot, const Workspace& workspace) {
  constexpr int unnecessary = 1;
  std::string message = diagnostic.message;
  json::Array related;
  for (const Note& note : diagnostic.notes) {
    if (note.where.known())
      related.push_back(json::Object{{"location", workspace.locationOf(snapshot, note.where)},
                                     {"message", asJson(note.message)}});
    else
      message += "\n" + note.message;
  }
  json::Object result{{"range", rangeOf(diagnostic.where, snapshot.sources())},
                      {"severity", diagnostic.severity == Severity::Error ? errorSeverity : warningSeverity},
                      {"code", describe(diagnostic.code).name},
                      {"source", "slc"},
                      {"message", asJson(message)},
                      {"relatedInformation", std::move(related)}};
  if (diagnostic.code == Code::UnusedDef || diagnostic.code == Code::UnusedSignal ||
      diagnostic.code == Code::Unreachable)
    result["tags"] = json::Array{unnecessary};
  return result;
}

/// With one more in the first file, at each call or import that leads to an error, so that it is seen there.
std::vector<Diagnostic> findingsOf(const Snapshot& snapshot) {
  std::vector<Diagnostic> all = snapshot.compilation().diagnostics().sorted();
  std::map<std::uint32_t, Location> importOf;
  for (const syntax::Import& import : snapshot.compilation().tree().imports) {
    const Location where = import.path.where;
    importOf.emplace(import.file, where.file == 0 ? where : importOf.at(where.file));
  }
  std::map<Location, Diagnostic> atImports;
  for (const Diagnostic& each : all) {
    const auto import = importOf.find(each.where.file);
    if (each.where.file == 0 || each.severity != Severity::Error || import == importOf.end()) continue;
    const auto call =
        llvm::find_if(llvm::reverse(each.notes), [](const Note& note) { return note.where.file == 0; });
    const Location where = call != each.notes.rend() ? call->where : import->second;
    const Diagnostic summary{each.code,
                             each.severity,
                             where,
                             "in " + snapshot.sources().brief(each.where) + ": " + each.message,
                             {}};
    atImports.emplace(where, summary).first->second.note(each.where, each.message);
  }
  for (auto& [where, summary] : atImports) all.push_back(std::move(summary));
  return all;
}

/// Finds the place for a fix that ends a block.
std::optional<Fix> placed(const Fix& fix, const Snapshot& snapshot) {
  if (!fix.endsBlock) return fix;
  const std::vector<syntax::Token>& tokens = snapshot.tokens(fix.where.file);
  auto token =
      llvm::partition_point(tokens, [&](const syntax::Token& each) { return each.where < fix.where; });
  if (token == tokens.end()) return std::nullopt;
  const syntax::Token* last = &*token;
  for (int depth = 0; token != tokens.end() && (!token->is("}") || --depth > 0); ++token) {
    depth += token->is("{");
    if (token->kind != syntax::Token::Comment) last = &*token;
  }
  if (token == tokens.end()) return std::nullopt;
  const SourceFile& file = snapshot.sources()[fix.where.file];
  const std::string semicolon = last->isOneOf({";", "{", "}"}) ? "" : ";";
  const Location afterLast{last->where.file, last->where.end(), 0};
  const llvm::StringRef indent =
      file.text().slice(file.startOfLine(file.lineNumber(token->where.offset)), token->where.offset);
  if (!indent.trim().empty() || !semicolon.empty()) return Fix{afterLast, semicolon + " " + fix.text};
  return Fix{{token->where.file, token->where.offset, 0}, "  " + fix.text + "\n" + indent.str()};
}

std::string titleOf(const Fix& fix, const Sources& sources) {
  const std::string text = quote(llvm::StringRef(fix.text).trim());
  return fix.where.length == 0 ? "Add " + text : "Change " + quote(sources.text(fix.where)) + " to " + text;
}

} // namespace

std::map<std::string, json::Array> diagnosticsOf(Workspace& workspace) {
  std::map<std::string, json::Array> all;
  for (const auto& [path, document] : workspace.documents()) all[document.uri];
  std::set<std::tuple<std::string, std::uint32_t, Code>> seen;
  for (const auto& snapshot : workspace.programs()) {
    for (const Diagnostic& each : findingsOf(*snapshot)) {
      const std::string& path = snapshot->paths()[each.where.file];
      if (seen.emplace(path, each.where.offset, each.code).second)
        all[workspace.uriOf(path)].push_back(toJson(each, *snapshot, workspace));
    }
  }
  return all;
}

/// For all on the lines of the range, since a cursor is seldom just on the word.
json::Value codeActions(Workspace& workspace, const json::Object& params) {
  const json::Object& range = objectIn(params, "range");
  const auto [snapshot, start] = workspace.cursorIn(params, &objectIn(range, "start"));
  const SourceFile& file = snapshot.sources()[start.file];
  const std::uint32_t lastLine = file.lineNumber(offsetOf(objectIn(range, "end"), file.text()));
  const formatter::Spelling spelling(workspace.documentIn(params).text);
  json::Array actions;
  for (const Diagnostic& each : snapshot.compilation().diagnostics().sorted()) {
    if (each.where.file != start.file || file.lineNumber(each.where.end()) < file.lineNumber(start.offset) ||
        file.lineNumber(each.where.offset) > lastLine)
      continue;
    const std::optional<Fix> fix = each.fix ? placed(*each.fix, snapshot) : std::nullopt;
    if (!fix || fix->where.file != start.file) continue;
    json::Array edits{json::Object{{"range", rangeOf(fix->where, snapshot.sources())},
                                   {"newText", asJson(spelling.withLineEnds(fix->text))}}};
    actions.push_back(json::Object{
        {"title", asJson(titleOf(*fix, snapshot.sources()))},
        {"kind", "quickfix"},
        {"diagnostics", json::Array{toJson(each, snapshot, workspace)}},
        {"edit",
         json::Object{{"changes", json::Object{{workspace.documentIn(params).uri, std::move(edits)}}}}}});
  }
  return actions;
}

} // namespace slc::lsp
