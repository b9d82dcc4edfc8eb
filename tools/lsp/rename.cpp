// A name is changed only if every program that has it then means the same.
#include "tools/lsp/requests.hpp"

#include <llvm/ADT/StringExtras.h>

namespace slc::lsp {
namespace {

[[noreturn]] void decline(const llvm::Twine& why) { throw Declined(Declined::RequestFailed, why); }

void checkIsOwn(llvm::StringRef name, Location declared, const Snapshot& snapshot) {
  if (snapshot.compilation().tree().library.count(declared.file) != 0)
    decline(quote(name) + " is part of the library");
}

Snapshot::Mention renameable(const Cursor& cursor) {
  const auto mention = cursor.snapshot.mentionAt(cursor.where);
  if (!mention) decline("there is no name of the program here");
  const Name& name = mention->declaration->name;
  checkIsOwn(name.text, name.where, cursor.snapshot);
  return *mention;
}

void checkSpelling(llvm::StringRef name) {
  const auto isLetter = [](char each) { return llvm::isAlnum(each) || each == '_'; };
  if (name.empty() || llvm::isDigit(name[0]) || !llvm::all_of(name, isLetter))
    decline(quote(name) + " is not a name");
  if (llvm::is_contained(reservedWords, name)) decline(quote(name) + " is a keyword");
}

/// An error may have kept the checker from some of the text.
void checkAllAreKnown(llvm::StringRef name, const Snapshot& snapshot) {
  if (!snapshot.compilation().diagnostics().hasErrors()) return;
  for (std::uint32_t file = 0; file < snapshot.paths().size(); ++file)
    for (const syntax::Token& token : snapshot.tokens(file))
      if (token.text == name && !snapshot.mentionAt(token.where))
        decline("mend the errors first: it is not known what " + quote(name) + " means at " +
                snapshot.sources().brief(token.where));
}

/// For each use of a name in order, the number of its declaration; then whether there is a `main`, and how
/// many errors.
std::vector<std::size_t> meaningOf(const Snapshot& snapshot) {
  std::map<Location, std::size_t> numbers;
  for (const auto& [where, declaration] : snapshot.declarations()) numbers.emplace(where, numbers.size());
  std::vector<std::size_t> meaning;
  for (const auto& [use, declared] : snapshot.compilation().references().declarations)
    meaning.push_back(numbers[declared]);
  meaning.push_back(snapshot.compilation().program().main.index);
  meaning.push_back(llvm::count_if(snapshot.compilation().diagnostics().sorted(),
                                   [](const Diagnostic& each) { return each.severity == Severity::Error; }));
  return meaning;
}

struct FileEdit {
  const Snapshot* snapshot;
  std::uint32_t file;
  std::set<std::uint32_t> offsets = {};
};

} // namespace

json::Value prepareRename(Workspace& workspace, const json::Object& params) {
  const Cursor cursor = workspace.cursorIn(params);
  return rangeOf(renameable(cursor).where, cursor.snapshot.sources());
}

json::Value rename(Workspace& workspace, const json::Object& params) {
  const Cursor cursor = workspace.cursorIn(params);
  const Declaration& declaration = *renameable(cursor).declaration;
  const llvm::StringRef oldName = declaration.name.text;
  const llvm::StringRef newName = stringIn(params, "newName");
  checkSpelling(newName);

  const std::vector<Sighting> sightings = sightingsOf(declaration, cursor.snapshot, workspace);
  std::map<std::string, FileEdit> files;
  for (const auto& [snapshot, declared] : sightings) {
    checkAllAreKnown(oldName, *snapshot);
    checkIsOwn(oldName, declared, *snapshot);
    for (const Location place : snapshot->mentionsOf(declared))
      files.try_emplace(snapshot->paths()[place.file], FileEdit{snapshot.get(), place.file})
          .first->second.offsets.insert(place.offset);
  }

  Workspace::Edits texts;
  json::Object changes;
  for (const auto& [path, edit] : files) {
    const llvm::StringRef text = edit.snapshot->sources()[edit.file].text();
    json::Array edits;
    std::uint32_t end = 0;
    for (const std::uint32_t offset : edit.offsets) {
      const Location place{edit.file, offset, static_cast<std::uint32_t>(oldName.size())};
      texts[path] += (text.slice(std::exchange(end, place.end()), offset) + newName).str();
      edits.push_back(
          json::Object{{"range", rangeOf(place, edit.snapshot->sources())}, {"newText", newName.str()}});
    }
    texts[path] += text.drop_front(end);
    changes[workspace.uriOf(path)] = std::move(edits);
  }
  for (const auto& [snapshot, declared] : sightings)
    if (meaningOf(*workspace.check(snapshot->paths()[0], texts)) != meaningOf(*snapshot))
      decline("calling it " + quote(newName) + " would change the meaning of " + quote(snapshot->paths()[0]));
  return json::Object{{"changes", std::move(changes)}};
}

} // namespace slc::lsp
