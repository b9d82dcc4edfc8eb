#include "codegen/naming.hpp"

#include "codegen/embedded_files.hpp"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringMap.h>
#include <llvm/Support/Path.h>
#include <llvm/Support/Regex.h>

namespace slc::codegen {
namespace {

bool isInIdentifier(char c) { return llvm::isAlnum(c) || c == '_'; }

/// The paragraphs of reserved_names.txt.
enum class Owner : std::uint8_t { Nobody, Grammar, Language, Library };

Owner ownerOf(llvm::StringRef name) {
  static const llvm::StringMap<Owner> owners = [] {
    llvm::StringMap<Owner> map;
    int paragraph = 0;
    for (const llvm::StringRef line : llvm::split(reservedNames().front().text, '\n')) {
      if (line.empty()) paragraph = std::min(paragraph + 1, static_cast<int>(Owner::Library));
      llvm::SmallVector<llvm::StringRef> words;
      llvm::SplitString(line.split('#').first, words);
      for (const llvm::StringRef word : words) map.try_emplace(word, static_cast<Owner>(paragraph));
    }
    return map;
  }();
  return owners.lookup(name);
}

} // namespace

bool isUsableName(llvm::StringRef name) {
  return !name.empty() && llvm::isAlpha(name[0]) && llvm::all_of(name, isInIdentifier) &&
         !name.startswith("SL_") && !name.endswith("_t") && ownerOf(name) == Owner::Nobody;
}

bool isLanguageWord(llvm::StringRef name) {
  static const llvm::Regex special(
      "^(SL_.*|_[_A-Z].*|defined|errno|i386|linux|unix|NULL|typeof_unqual|"
      "(u?int(8|16|32|64|ptr)|size|wchar|char(8|16|32))_t|U?INT[0-9]+_(MIN|MAX|C))$");
  return ownerOf(name) == Owner::Grammar || special.match(name);
}

bool isLibraryName(llvm::StringRef name) { return ownerOf(name) == Owner::Library; }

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
