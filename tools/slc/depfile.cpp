#include "tools/slc/depfile.hpp"

#include "tools/slc/options.hpp"

#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>

namespace slc {
namespace {

std::string escaped(llvm::StringRef path) {
  if (path.find_first_of("\r\n") != llvm::StringRef::npos)
    throw Misuse("--depfile cannot name " + quote(path) + ", which has a line break in it");
  std::string text;
  std::size_t backslashes = 0;
  for (const char c : path) {
    // Backslashes stand for themselves, except right before an escape, where they are doubled.
    if (llvm::StringRef(" \t#:*?").contains(c)) text.append(backslashes + 1, '\\');
    if (c == '$') text.push_back('$');
    text.push_back(c);
    backslashes = c == '\\' ? backslashes + 1 : 0;
  }
  return text;
}

/// Make would read the rule as an assignment or a pattern, and Ninja knows no escape for these.
bool canHaveEmptyRule(llvm::StringRef path) { return path.find_first_of("=%") == llvm::StringRef::npos; }

} // namespace

std::string dependencyRules(llvm::StringRef target, const Sources& sources) {
  std::string rule = escaped(target) + ":";
  std::string emptyRules;
  for (const SourceFile& source : sources.files()) {
    // Make and Ninja know a file by its spelling, so that is kept. But a build that names its target in full,
    // as CMake does, may read the rule in another folder than slc ran in.
    llvm::SmallString<128> path(source.path());
    if (llvm::sys::path::is_absolute(target)) llvm::sys::fs::make_absolute(path);
    rule += " \\\n  " + escaped(path);
    const bool isImport = &source != &sources.files().front();
    if (isImport && canHaveEmptyRule(path)) emptyRules += "\n" + escaped(path) + ":\n";
  }
  return rule + "\n" + emptyRules;
}

} // namespace slc
