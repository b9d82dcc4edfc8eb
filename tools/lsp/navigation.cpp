// Hover, definition, references and symbols.
#include "analysis/gates/gates.hpp"
#include "tools/lsp/requests.hpp"

#include <llvm/ADT/StringExtras.h>

namespace slc::lsp {
namespace {

/// The lines of `//` just above that of a place.
std::string commentAbove(Location where, const Sources& sources) {
  const SourceFile& file = sources[where.file];
  std::string comment;
  for (std::uint32_t line = file.lineNumber(where.offset); line > 1; --line) {
    llvm::StringRef text = file.lineAt(file.startOfLine(line - 1)).trim();
    if (!text.consume_front("//")) break;
    comment.insert(0, text.ltrim("/ ").str() + "\n");
  }
  return comment;
}

llvm::StringRef paceOf(const Declaration& def, const ast::Program& program) {
  const std::map<Location, Quickness> all = quicknessOfDefs(program);
  const auto found = all.find(def.name.where);
  if (found == all.end()) return "";
  switch (found->second) {
  case Quickness::May: return "It can finish at once, in the instant in which it starts.";
  case Quickness::Never: return "It cannot finish at once, in the instant in which it starts.";
  default: return "Whether it can finish at once depends on its const arguments.";
  }
}

/// The protocol's `SymbolKind`.
int symbolKindOf(Declaration::Kind kind) {
  constexpr int constant = 14, event = 24, method = 6, function = 12, enumeration = 10, structure = 23,
                member = 22, field = 8, variable = 13;
  constexpr int kinds[] = {constant,  event,  method, function, enumeration,
                           structure, member, field,  variable};
  return kinds[kind];
}

json::Object symbolOf(const Declaration& declaration, const Sources& sources) {
  return json::Object{
      {"name", declaration.name.text},
      {"detail", declaration.signature},
      {"kind", symbolKindOf(declaration.kind)},
      {"range", rangeOf(declaration.whole.known() ? declaration.whole : declaration.name.where, sources)},
      {"selectionRange", rangeOf(declaration.name.where, sources)}};
}

} // namespace

json::Value hover(Workspace& workspace, const json::Object& params) {
  const auto [snapshot, cursor] = workspace.cursorIn(params);
  const auto mention = snapshot.mentionAt(cursor);
  if (!mention) return nullptr;
  const Declaration& declaration = *mention->declaration;
  std::string text = "```sl\n" + declaration.signature + "\n```\n";
  const std::string comment =
      declaration.owner.known() ? "" : commentAbove(declaration.name.where, snapshot.sources());
  if (!comment.empty()) text += "\n" + comment;
  if (declaration.kind == Declaration::Def)
    text += "\n" + paceOf(declaration, snapshot.compilation().program()).str();
  return json::Object{
      {"contents", json::Object{{"kind", "markdown"}, {"value", llvm::StringRef(text).rtrim().str()}}},
      {"range", rangeOf(mention->where, snapshot.sources())}};
}

json::Value definition(Workspace& workspace, const json::Object& params) {
  const auto [snapshot, cursor] = workspace.cursorIn(params);
  for (const syntax::Import& import : snapshot.compilation().tree().imports)
    if (import.path.where.holds(cursor)) return workspace.locationOf(snapshot, {import.file, 0, 0});
  const auto mention = snapshot.mentionAt(cursor);
  if (!mention) return nullptr;
  return workspace.locationOf(snapshot, mention->declaration->name.where);
}

std::vector<Sighting> sightingsOf(const Declaration& declaration, const Snapshot& snapshot,
                                  Workspace& workspace) {
  const Location where = declaration.name.where;
  const std::string& path = snapshot.paths()[where.file];
  std::vector<Sighting> all;
  for (auto& each : declaration.isLocal() ? workspace.programs() : workspace.programsWith(path))
    if (const auto file = each->fileAt(path))
      all.push_back({std::move(each), {*file, where.offset, where.length}});
  return all;
}

json::Value references(Workspace& workspace, const json::Object& params) {
  const auto [snapshot, cursor] = workspace.cursorIn(params);
  const auto mention = snapshot.mentionAt(cursor);
  if (!mention) return nullptr;
  const json::Object* context = params.getObject("context");
  json::Array found;
  if (context != nullptr && context->getBoolean("includeDeclaration").getValueOr(false))
    found.push_back(workspace.locationOf(snapshot, mention->declaration->name.where));
  std::set<std::pair<std::string, std::uint32_t>> seen;
  for (const auto& [program, declared] : sightingsOf(*mention->declaration, snapshot, workspace))
    for (const Location use : program->usesOf(declared))
      if (seen.emplace(program->paths()[use.file], use.offset).second)
        found.push_back(workspace.locationOf(*program, use));
  return found;
}

json::Value documentSymbols(Workspace& workspace, const json::Object& params) {
  const auto [snapshot, start] = workspace.cursorIn(params, nullptr);
  json::Array symbols;
  for (const auto& [where, declaration] : snapshot.declarations()) {
    if (where.file != start.file) continue;
    if (!declaration.owner.known()) {
      symbols.push_back(symbolOf(declaration, snapshot.sources()));
    } else if (!declaration.isLocal()) {
      json::Value& members =
          symbols.back().getAsObject()->try_emplace("children", json::Array{}).first->second;
      members.getAsArray()->push_back(symbolOf(declaration, snapshot.sources()));
    }
  }
  return symbols;
}

} // namespace slc::lsp
