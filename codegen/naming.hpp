// The names that C and C++ leave free, and that of a generated machine: its namespace, its files and the
// prefix of its C functions.
#pragma once

#include <llvm/ADT/StringRef.h>

#include <string>

namespace slc::codegen {

/// Whether the name is an identifier that means nothing to C, C++, their libraries or their header files.
bool isUsableName(llvm::StringRef name);

/// Whether the name cannot even be that of a field: a keyword, a name that belongs to the compiler or to slc,
/// or a type or macro of the headers that generated code stands on.
bool isLanguageWord(llvm::StringRef name);
/// Whether the C library, or one of its headers, has the name.
bool isLibraryName(llvm::StringRef name);

/// The stem of the file, made usable: `a-1.sl` gives `a_1`, `1.sl` gives `sl_1`, `main.sl` gives `main_sl`.
std::string nameForFile(llvm::StringRef path);

} // namespace slc::codegen
