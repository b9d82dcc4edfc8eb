// Text with blanks to fill, of which the files around a machine are made.
#pragma once

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/StringMap.h>

#include <string>

namespace slc::codegen {

using Fields = llvm::StringMap<std::string>;

/// Replaces each `@FIELD@`.
std::string fill(llvm::StringRef pattern, const Fields& fields);

/// Directives that set aside the host's macros of these names, and that bring them back.
std::string hideMacros(llvm::ArrayRef<std::string> names);
std::string restoreMacros(llvm::ArrayRef<std::string> names);

} // namespace slc::codegen
