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
  ast::Program load(std::uint32_t root) {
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
    std::vector<ast::Name> imports;
    std::size_t followed = 0;
  };

  static fs::UniqueID identityOf(llvm::StringRef path) {
    fs::UniqueID identity(0, 0);
    return fs::getUniqueID(path, identity) ? fs::UniqueID(0, 0) : identity;
  }

  void enter(std::uint32_t file) {
    const std::uint32_t signalsBefore = program_.globals.size();
    OpenFile opened{identityOf(sources_[file].path()), parseFile(sources_, file, program_, diagnostics_)};
    if (!open_.empty() && program_.globals.size() > signalsBefore) {
      diagnostics_
          .report(Code::Import, program_.globals[ast::GlobalId{signalsBefore}].ref.name.where,
                  "an imported file holds only imports, consts and defs")
          .note(lastImport(open_.back()).where, "it is imported here")
          .advise("declare the signal in the main file and pass it as an argument");
    }
    isOpen_[opened.identity] = true;
    open_.push_back(std::move(opened));
  }

  static const ast::Name& lastImport(const OpenFile& file) { return file.imports[file.followed - 1]; }

  std::vector<std::string> candidates(const ast::Name& import) const {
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

  bool follow(ast::Name import) {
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

  bool reportMissing(const ast::Name& import, const std::vector<std::string>& paths) {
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

  void reportCycle(const ast::Name& import, fs::UniqueID identity) {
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
  ast::Program program_;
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

ast::Program loadProgram(std::uint32_t root, llvm::ArrayRef<std::string> importFolders, Sources& sources,
                         Diagnostics& diagnostics) {
  return Loader(importFolders, sources, diagnostics).load(root);
}

} // namespace slc
