#include "frontend/syntax/loader.hpp"

#include "frontend/limits.hpp"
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
std::error_code readBytes(llvm::StringRef path, std::string& bytes) {
  fs::file_t file{};
  if (const std::error_code error = fs::openFileForRead(path, file)) return error;
  const auto close = llvm::make_scope_exit([&] { fs::closeFile(file); });
  std::vector<char> chunk(1 << 16);
  while (bytes.size() <= limits::sourceBytes) {
    llvm::Expected<std::size_t> count = fs::readNativeFile(file, chunk);
    if (!count) return llvm::errorToErrorCode(count.takeError());
    if (*count == 0) break;
    bytes.append(chunk.data(), *count);
  }
  return {};
}

class Loader {
public:
  Loader(llvm::ArrayRef<std::string> importFolders, Sources& sources, Diagnostics& diagnostics)
      : importFolders_(importFolders), sources_(sources), diagnostics_(diagnostics) {}

  /// Depth first, on a stack of its own: a chain of imports may be long.
  syntax::Program load(std::uint32_t root) {
    enter(root);
    while (!open_.empty()) {
      OpenFile& top = open_.back();
      if (top.followed == top.imports.size()) {
        isOpen_[top.identity] = false;
        open_.pop_back();
      } else if (!follow(top.imports[top.followed++])) {
        program_.incomplete = true;
      }
    }
    return std::move(program_);
  }

private:
  struct OpenFile {
    fs::UniqueID identity;
    std::vector<Name> imports;
    std::size_t followed = 0;
  };

  static fs::UniqueID identityOf(llvm::StringRef path) {
    fs::UniqueID identity(0, 0);
    return fs::getUniqueID(path, identity) ? fs::UniqueID(0, 0) : identity;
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
    isOpen_[opened.identity] = true;
    open_.push_back(std::move(opened));
  }

  Diagnostic& refuseInImport(Location where, llvm::StringRef what) {
    return diagnostics_
        .report(Code::Import, where,
                "an imported file holds only imports, consts, types, fns and defs, and no " + what)
        .note(lastImport(open_.back()).where, "it is imported here");
  }

  static const Name& lastImport(const OpenFile& file) { return file.imports[file.followed - 1]; }

  std::vector<std::string> candidates(const Name& import) const {
    if (llvm::sys::path::is_absolute(import.text)) return {import.text.str()};
    std::vector<std::string> paths{llvm::sys::path::parent_path(sources_[import.where.file].path()).str()};
    llvm::append_range(paths, importFolders_);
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
    const auto found =
        llvm::find_if(paths, [](const std::string& path) { return fs::is_regular_file(path); });
    if (found == paths.end()) return reportMissing(import, paths);

    const fs::UniqueID identity = identityOf(*found);
    if (const auto seen = isOpen_.find(identity); seen != isOpen_.end()) {
      if (seen->second) reportCycle(import, identity);
      return true;
    }
    const std::optional<std::uint32_t> file = readSource(*found, sources_, diagnostics_);
    if (file) enter(*file);
    return file.has_value();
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
    error.advise("name more folders to search with -I");
    return false;
  }

  void reportCycle(const Name& import, fs::UniqueID identity) {
    Diagnostic& error = diagnostics_.report(Code::Import, import.where,
                                            "importing " + quote(import.text) + " closes a cycle");
    auto file = llvm::find_if(open_, [&](const OpenFile& each) { return each.identity == identity; });
    for (; file + 1 != open_.end(); ++file)
      error.note(lastImport(*file).where, "the cycle goes through " + quote(lastImport(*file).text));
    error.advise("drop one of these imports: top-level names are visible in every file of a program");
  }

  llvm::ArrayRef<std::string> importFolders_;
  Sources& sources_;
  Diagnostics& diagnostics_;
  syntax::Program program_;
  std::vector<OpenFile> open_;
  std::map<fs::UniqueID, bool> isOpen_;
};

} // namespace

std::optional<std::uint32_t> readSource(llvm::StringRef path, Sources& sources, Diagnostics& diagnostics) {
  std::string bytes;
  const std::error_code error = readBytes(path, bytes);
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

syntax::Program loadProgram(std::uint32_t root, llvm::ArrayRef<std::string> importFolders, Sources& sources,
                            Diagnostics& diagnostics) {
  return Loader(importFolders, sources, diagnostics).load(root);
}

} // namespace slc
