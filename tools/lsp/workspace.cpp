#include "tools/lsp/workspace.hpp"

#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>

namespace slc::lsp {
namespace {

std::string pathIn(const json::Object& params) {
  return pathOfUri(stringIn(objectIn(params, "textDocument"), "uri"));
}

/// Decoding would drop it, and so move the rest of its line. A word joiner is a blank of the same length.
std::string withoutByteOrderMarks(std::string text) {
  for (std::size_t at = 0; (at = text.find("\uFEFF", at)) != std::string::npos;)
    text.replace(at, 3, "\u2060");
  return text;
}

} // namespace

void Workspace::open(const json::Object& params) {
  const json::Object& item = objectIn(params, "textDocument");
  Document document{stringIn(item, "uri").str(), stringIn(item, "text").str(), item.getInteger("version")};
  documents_[pathIn(params)] = std::move(document);
  forgetSnapshots();
}

void Workspace::change(const json::Object& params) {
  Document changed = documentIn(params);
  const json::Array* changes = params.getArray("contentChanges");
  if (changes == nullptr) throw Declined(Declined::InvalidParams, "'contentChanges' is missing");
  for (const json::Value& each : *changes) {
    const json::Object* change = each.getAsObject();
    if (change == nullptr) throw Declined(Declined::InvalidParams, "a change is no object");
    const json::Object* range = change->getObject("range");
    const std::size_t start = range != nullptr ? offsetOf(objectIn(*range, "start"), changed.text) : 0;
    const std::size_t end =
        range != nullptr ? offsetOf(objectIn(*range, "end"), changed.text) : changed.text.size();
    changed.text.replace(start, std::max(start, end) - start, stringIn(*change, "text").str());
  }
  changed.version = objectIn(params, "textDocument").getInteger("version");
  const std::string path = pathIn(params);
  documents_[path] = std::move(changed);
  for (auto each = snapshots_.begin(); each != snapshots_.end();)
    each = each->second->fileAt(path) ? snapshots_.erase(each) : std::next(each);
}

void Workspace::close(const json::Object& params) {
  documents_.erase(pathIn(params));
  forgetSnapshots();
}

const Document& Workspace::documentIn(const json::Object& params) const {
  const auto found = documents_.find(pathIn(params));
  if (found == documents_.end()) throw Declined(Declined::InvalidParams, "that document is not open");
  return found->second;
}

Cursor Workspace::cursorIn(const json::Object& params, const json::Object* position) {
  const std::string path = pathOfUri(documentIn(params).uri);
  const Snapshots all = programs();
  const Snapshot& snapshot = **llvm::find_if(all, [&](const auto& each) { return each->fileAt(path); });
  const std::uint32_t file = *snapshot.fileAt(path);
  return {snapshot,
          {file, position != nullptr ? offsetOf(*position, snapshot.sources()[file].text()) : 0, 0}};
}

std::optional<std::string> Workspace::textOf(const std::string& path, const Edits& edits) const {
  if (const auto edited = edits.find(path); edited != edits.end()) return edited->second;
  const auto found = documents_.find(path);
  return found != documents_.end() ? std::optional(withoutByteOrderMarks(found->second.text)) : std::nullopt;
}

std::shared_ptr<const Snapshot> Workspace::check(const std::string& path, const Edits& edits) const {
  SourceOptions options = options_;
  options.imports.unsaved = [&](llvm::StringRef imported) { return textOf(canonical(imported), edits); };
  return std::make_shared<Snapshot>(options, path, textOf(path, edits));
}

Workspace::Snapshots Workspace::programs() {
  Snapshots all;
  for (const auto& [path, document] : documents_) {
    auto known = snapshots_.find(path);
    if (known == snapshots_.end()) known = snapshots_.emplace(path, check(path)).first;
    all.push_back(known->second);
  }
  llvm::stable_sort(all, [](const auto& a, const auto& b) { return a->paths().size() > b->paths().size(); });
  Snapshots outermost;
  for (const auto& snapshot : all)
    if (llvm::none_of(outermost, [&](const auto& other) { return other->fileAt(snapshot->paths()[0]); }))
      outermost.push_back(snapshot);
  return outermost;
}

/// In the folders, or if there are none in that of `near`. Hidden folders are left out.
std::vector<std::string> Workspace::importingFiles(const std::string& near) const {
  namespace fs = llvm::sys::fs;
  constexpr std::size_t mostEntries = 100'000;
  std::vector<std::string> files;
  std::size_t entries = 0;
  for (const std::string& folder :
       folders_.empty() ? std::vector{llvm::sys::path::parent_path(near).str()} : folders_) {
    std::error_code error;
    for (fs::recursive_directory_iterator entry(folder, error, false), end;
         entry != end && ++entries < mostEntries; entry.increment(error)) {
      if (llvm::sys::path::filename(entry->path()).startswith(".")) entry.no_push();
      if (llvm::sys::path::extension(entry->path()) != ".sl" || !fs::is_regular_file(entry->path())) continue;
      Sources sources;
      Diagnostics ignored;
      if (readSource(entry->path(), sources, ignored) && sources[0].text().contains("import"))
        files.push_back(canonical(entry->path()));
    }
  }
  llvm::sort(files);
  return files;
}

Workspace::Snapshots Workspace::programsNear(const std::string& path) {
  Snapshots all = programs();
  for (const std::string& file : importingFiles(path))
    if (documents_.count(file) == 0) all.push_back(check(file));
  return all;
}

std::string Workspace::uriOf(const std::string& path) const {
  const auto found = documents_.find(path);
  return found != documents_.end() ? found->second.uri : uriOfPath(path);
}

json::Object Workspace::locationOf(const Snapshot& snapshot, Location where) const {
  return json::Object{{"uri", uriOf(snapshot.paths()[where.file])},
                      {"range", rangeOf(where, snapshot.sources())}};
}

} // namespace slc::lsp
