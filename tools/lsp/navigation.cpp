// Hover, definition, references and symbols.
#include "analysis/gates/gates.hpp"
#include "tools/lsp/requests.hpp"

#include <llvm/ADT/StringExtras.h>

namespace slc::lsp {
namespace {

/// The comments on lines of their own just above that of a place, without their signs.
std::string commentAbove(Location where, const Snapshot& snapshot) {
  const SourceFile& file = snapshot.sources()[where.file];
  const std::vector<syntax::Token>& tokens = snapshot.tokens(where.file);
  std::uint32_t line = file.lineNumber(where.offset);
  auto token =
      llvm::partition_point(tokens, [&](auto& each) { return each.where.offset < file.startOfLine(line); });
  std::string comment;
  while (token != tokens.begin() && (--token)->kind == syntax::Token::Comment &&
         file.lineNumber(token->where.end() - 1) + 1 == line) {
    line = file.lineNumber(token->where.offset);
    if (!file.text().slice(file.startOfLine(line), token->where.offset).trim().empty()) break;
    llvm::StringRef text = token->text;
    if (text.startswith("/*")) text.consume_back("*/");
    std::string lines;
    for (const llvm::StringRef each : llvm::split(text, '\n'))
      lines += each.ltrim("/* \t").rtrim().str() + "\n";
    comment.insert(0, lines);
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
  const std::string comment = declaration.owner.known() ? "" : commentAbove(declaration.name.where, snapshot);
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
  using Place = std::pair<std::string, std::uint32_t>;
  const Place start{snapshot.paths()[declaration.name.where.file], declaration.name.where.offset};
  const Workspace::Snapshots programs =
      declaration.isLocal() ? workspace.programs() : workspace.programsNear(start.first);
  std::vector<Sighting> all;
  std::set<std::pair<const Snapshot*, Location>> sighted;
  std::set<Place> seen{start};
  for (std::vector<Place> places{start}; !places.empty();) {
    const Place place = std::move(places.back());
    places.pop_back();
    for (const auto& program : programs) {
      const auto file = program->fileAt(place.first);
      const auto mention = file ? program->mentionAt({*file, place.second, 0}) : std::nullopt;
      if (!mention) continue;
      const Location declared = mention->declaration->name.where;
      if (!sighted.emplace(program.get(), declared).second) continue;
      all.push_back({program, declared});
      for (const Location each : program->mentionsOf(declared))
        if (const Place next{program->paths()[each.file], each.offset}; seen.insert(next).second)
          places.push_back(next);
    }
  }
  return all;
}

json::Value references(Workspace& workspace, const json::Object& params) {
  const auto [snapshot, cursor] = workspace.cursorIn(params);
  const auto mention = snapshot.mentionAt(cursor);
  if (!mention) return nullptr;
  const json::Object* context = params.getObject("context");
  const bool wantsDeclarations =
      context != nullptr && context->getBoolean("includeDeclaration").getValueOr(false);
  json::Array found;
  std::set<std::pair<std::string, std::uint32_t>> seen;
  for (const auto& [program, declared] : sightingsOf(*mention->declaration, snapshot, workspace))
    for (const Location each : program->mentionsOf(declared))
      if ((wantsDeclarations || !(each == declared)) &&
          seen.emplace(program->paths()[each.file], each.offset).second)
        found.push_back(workspace.locationOf(*program, each));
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
