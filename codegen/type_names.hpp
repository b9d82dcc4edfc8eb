// How the types and constants of a program are written within NAME.cpp.
#pragma once

#include "frontend/values/types.hpp"

#include <llvm/ADT/ArrayRef.h>

namespace slc::codegen {

/// `std::uint8_t`, `float`, `sl::Array<bool, 4>`; and `t_Point` for the enum or struct `Point`.
std::string cppType(const Types& types, TypeId type);
/// The name of a field of a struct, or of a member of an enum, in C and C++. It is the program's own but for
/// words like `class`, and different names stay different.
std::string memberName(llvm::StringRef name);
/// An expression of just that type. An empty value is zero throughout.
std::string cppConstant(const Types& types, TypeId type, llvm::ArrayRef<Scalar> value);

} // namespace slc::codegen
