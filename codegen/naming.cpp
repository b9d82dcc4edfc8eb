#include "codegen/naming.hpp"

#include "codegen/embedded_files.hpp"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringSet.h>
#include <llvm/Support/Path.h>

namespace slc::codegen {
namespace {

bool isInIdentifier(char c) { return llvm::isAlnum(c) || c == '_'; }

bool isReserved(llvm::StringRef name) {
  static const llvm::StringSet<> reserved = [] {
    llvm::SmallVector<llvm::StringRef, 0> lines;
    reservedNames().front().text.split(lines, '\n');
    llvm::SmallVector<llvm::StringRef, 0> words;
    for (const llvm::StringRef line : lines) llvm::SplitString(line.split('#').first, words);
    llvm::StringSet<> set;
    for (const llvm::StringRef word : words) set.insert(word);
    return set;
  }();
  return reserved.contains(name) || name.endswith("_t");
}

} // namespace

bool isUsableName(llvm::StringRef name) {
  return !name.empty() && llvm::isAlpha(name[0]) && llvm::all_of(name, isInIdentifier) &&
         !name.startswith("SL_") && !isReserved(name);
}

std::string nameForFile(llvm::StringRef path) {
  constexpr std::size_t longest = 200; // With its ending, it must still be a file name.
  std::string name;
  for (const char byte : llvm::sys::path::stem(path)) {
    if (isInIdentifier(byte))
      name += byte;
    else if (llvm::isASCII(byte))
      name += '_';
    else // Other scripts are spelt in hexadecimal, so that different files keep different names.
      name += llvm::toHex(llvm::StringRef(&byte, 1), true);
  }
  name.resize(std::min(name.size(), longest));
  if (name.empty() || !llvm::isAlpha(name[0]) || llvm::StringRef(name).startswith("SL_")) name = "sl_" + name;
  return isUsableName(name) ? name : name + "_sl";
}

} // namespace slc::codegen
