#include "frontend/syntax/loader.hpp"

#include "frontend/limits.hpp"
#include "frontend/source/suggestion.hpp"
#include "frontend/syntax/parser.hpp"

#include <llvm/ADT/ScopeExit.h>
#include <llvm/ADT/SmallString.h>
#include <llvm/Support/Error.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>

#include <map>

namespace slc {
namespace {

namespace fs = llvm::sys::fs;

/// Reads just past the limit at most, so that an endless file is a long file.
std::error_code readBytes(fs::file_t file, std::string& bytes) {
  std::vector<char> chunk(1 << 16);
  while (bytes.size() <= limits::sourceBytes) {
    llvm::Expected<std::size_t> count = fs::readNativeFile(file, chunk);
    if (!count) return llvm::errorToErrorCode(count.takeError());
    if (*count == 0) break;
    bytes.append(chunk.data(), *count);
  }
  return {};
}

std::error_code readBytes(llvm::StringRef path, std::string& bytes) {
  fs::file_t file{};
  if (const std::error_code error = fs::openFileForRead(path, file)) return error;
  const auto close = llvm::make_scope_exit([&] { fs::closeFile(file); });
  return readBytes(file, bytes);
}

std::optional<std::uint32_t> addSource(llvm::StringRef path, llvm::StringRef bytes, std::error_code error,
                                       Sources& sources, Diagnostics& diagnostics) {
  if (!error && bytes.size() <= limits::sourceBytes) return sources.add(path.str(), bytes);

  const Location start{sources.add(path.str(), ""), 0, 0};
  if (error == std::errc::is_a_directory)
    diagnostics.report(Code::Unreadable, start, quote(path) + " is a folder, not a file");
  else if (error)
    diagnostics.report(Code::Unreadable, start, "cannot read " + quote(path) + ": " + error.message());
  else
    diagnostics.report(Code::Limit, start,
                       "this file is longer than " + llvm::Twine(limits::sourceBytes >> 20) + " MiB");
  return std::nullopt;
}

class Loader {
public:
  Loader(const ImportSearch& search, Sources& sources, Diagnostics& diagnostics)
      : search_(search), sources_(sources), diagnostics_(diagnostics) {}

  /// Depth first, on a stack of its own: a chain of imports may be long.
  syntax::Program load(std::uint32_t root) {
    program_.libraryFolder = search_.library;
    enter(root);
    while (!open_.empty()) {
      OpenFile& top = open_.back();
      if (top.followed == top.imports.size()) {
        seen_[top.identity].isOpen = false;
        open_.pop_back();
      } else if (!follow(top.imports[top.followed++])) {
        program_.incomplete = true;
      }
    }
    return std::move(program_);
  }

private:
  /// The path counts only for a file that has never been saved.
  using Identity = std::pair<fs::UniqueID, std::string>;
  struct OpenFile {
    Identity identity;
    std::vector<Name> imports;
    std::size_t followed = 0;
  };
  struct Seen {
    std::uint32_t file;
    bool isOpen;
  };

  static Identity identityOf(llvm::StringRef path) {
    fs::UniqueID identity(0, 0);
    if (!fs::getUniqueID(path, identity)) return {identity, ""};
    llvm::SmallString<128> plain(path);
    llvm::sys::path::remove_dots(plain, true);
    return {fs::UniqueID(0, 0), plain.str().str()};
  }

  void enter(std::uint32_t file) {
    const std::size_t signalsBefore = program_.globals.size();
    const std::size_t periodsBefore = program_.periods.size();
    OpenFile opened{identityOf(sources_[file].path()), parseFile(sources_, file, program_, diagnostics_)};
    if (!open_.empty() && program_.globals.size() > signalsBefore)
      refuseInImport(program_.globals[signalsBefore].signal.ref.name.where, "signals")
          .advise("declare the signal in the main file and pass it as an argument");
    if (!open_.empty() && program_.periods.size() > periodsBefore) {
      refuseInImport(program_.periods[periodsBefore].where, "'period'").advise("state it in the main file");
      program_.periods.resize(std::max<std::size_t>(periodsBefore, 1));
    }
    seen_[opened.identity] = {file, true};
    open_.push_back(std::move(opened));
  }

  Diagnostic& refuseInImport(Location where, llvm::StringRef what) {
    return diagnostics_
        .report(Code::Import, where,
                "an imported file holds only imports, consts, types, fns and defs, and no " + what)
        .note(lastImport(open_.back()).where, "it is imported here");
  }

  static const Name& lastImport(const OpenFile& file) { return file.imports[file.followed - 1]; }

  bool mayBeInLibrary(const Name& import) const {
    return !search_.library.empty() && import.text.startswith("std/");
  }

  std::vector<std::string> candidates(const Name& import) const {
    if (llvm::sys::path::is_absolute(import.text)) return {import.text.str()};
    std::vector<std::string> paths{llvm::sys::path::parent_path(sources_[import.where.file].path()).str()};
    llvm::append_range(paths, search_.folders);
    if (mayBeInLibrary(import)) paths.push_back(search_.library);
    for (std::string& folder : paths) {
      llvm::SmallString<128> path(folder);
      llvm::sys::path::append(path, import.text);
      llvm::sys::path::remove_dots(path);
      folder = path.str();
    }
    return paths;
  }

  bool follow(Name import) {
    const std::vector<std::string> paths = candidates(import);
    const auto found = llvm::find_if(
        paths, [&](const std::string& path) { return fs::is_regular_file(path) || search_.unsaved(path); });
    if (found == paths.end()) return reportMissing(import, paths);

    const Identity identity = identityOf(*found);
    if (const auto seen = seen_.find(identity); seen != seen_.end()) {
      if (seen->second.isOpen) reportCycle(import, identity);
      program_.imports.push_back({import, seen->second.file});
      return true;
    }
    const std::optional<std::string> unsaved = search_.unsaved(*found);
    const std::optional<std::uint32_t> file =
        unsaved ? sources_.add(*found, *unsaved) : readSource(*found, sources_, diagnostics_);
    if (!file) return false;
    program_.imports.push_back({import, *file});
    if (mayBeInLibrary(import) && found + 1 == paths.end()) program_.library.insert(*file);
    enter(*file);
    return true;
  }

  bool reportMissing(const Name& import, const std::vector<std::string>& paths) {
    Diagnostic& error = diagnostics_.report(Code::Import, import.where, "cannot find " + quote(import.text));
    for (const std::string& path : paths) {
      if (fs::is_directory(path))
        error.advise(quote(path) + " is a folder, not a file");
      else if (fs::exists(path))
        error.advise(quote(path) + " is not a regular file");
      else
        error.advise("there is no " + quote(path));
    }
    Suggestion suggestion(import.text);
    const std::vector<std::string> known = libraryFiles(search_.library);
    for (const std::string& file : known) {
      if (llvm::sys::path::stem(file) == llvm::sys::path::stem(import.text)) suggestion = Suggestion(file);
      suggestion.consider(file);
    }
    if (suggestion.best().empty())
      error.advise("name more folders to search with -I");
    else
      error.advise("did you mean " + quote(suggestion.best()) + "?")
          .offer(import.where, "\"" + suggestion.best() + "\"");
    return false;
  }

  void reportCycle(const Name& import, const Identity& identity) {
    Diagnostic& error = diagnostics_.report(Code::Import, import.where,
                                            "importing " + quote(import.text) + " closes a cycle");
    auto file = llvm::find_if(open_, [&](const OpenFile& each) { return each.identity == identity; });
    for (; file + 1 != open_.end(); ++file)
      error.note(lastImport(*file).where, "the cycle goes through " + quote(lastImport(*file).text));
    error.advise("drop one of these imports: top-level names are visible in every file of a program");
  }

  const ImportSearch& search_;
  Sources& sources_;
  Diagnostics& diagnostics_;
  syntax::Program program_;
  std::vector<OpenFile> open_;
  std::map<Identity, Seen> seen_;
};

} // namespace

std::optional<std::uint32_t> readSource(llvm::StringRef path, Sources& sources, Diagnostics& diagnostics) {
  std::string bytes;
  const std::error_code error = readBytes(path, bytes);
  return addSource(path, bytes, error, sources, diagnostics);
}

std::optional<std::uint32_t> readSource(llvm::StringRef path, std::string& bytes, Sources& sources,
                                        Diagnostics& diagnostics) {
  const std::error_code error = path == "-" ? readBytes(fs::getStdinHandle(), bytes) : readBytes(path, bytes);
  return addSource(path == "-" ? "<stdin>" : path, bytes, error, sources, diagnostics);
}

syntax::Program loadProgram(std::uint32_t root, const ImportSearch& search, Sources& sources,
                            Diagnostics& diagnostics) {
  return Loader(search, sources, diagnostics).load(root);
}

std::vector<std::string> libraryFiles(llvm::StringRef library) {
  std::vector<std::string> files;
  std::error_code error;
  if (library.empty()) return files;
  for (fs::directory_iterator entry(library + "/std", error), end; entry != end && !error;
       entry.increment(error))
    if (llvm::sys::path::extension(entry->path()) == ".sl")
      files.push_back("std/" + llvm::sys::path::filename(entry->path()).str());
  llvm::sort(files);
  return files;
}

llvm::StringMap<std::string> libraryIndex(llvm::StringRef library) {
  llvm::StringMap<std::string> index;
  for (const std::string& file : libraryFiles(library)) {
    Sources sources;
    Diagnostics ignored;
    const std::optional<std::uint32_t> id = readSource(library.str() + "/" + file, sources, ignored);
    if (!id) continue;
    const std::vector<syntax::Token> tokens = tokenise(sources, *id);
    for (std::size_t i = 1; i < tokens.size(); ++i)
      if (tokens[i - 1].isOneOf({"def", "fn"})) index[tokens[i].text] = file;
  }
  return index;
}

} // namespace slc
