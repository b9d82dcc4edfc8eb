#include "codegen/type_names.hpp"

#include "codegen/naming.hpp"
#include "frontend/values/operations.hpp"

#include <llvm/ADT/StringExtras.h>

#include <cmath>

namespace slc::codegen {
namespace {

std::string floatConstant(const Types& types, TypeId type, Scalar bits) {
  const double value = toDouble(bits, types[type]);
  const bool isSingle = types[type].bits == 32;
  if (std::isfinite(value)) return spell(types, type, bits) + (isSingle ? "f" : "");
  const std::string single =
      std::string(value < 0 ? "-" : "") + (std::isnan(value) ? "sl::quietNan()" : "sl::infinity()");
  return isSingle ? single : "double(" + single + ")";
}

std::string integerLiteral(const Type& type, Scalar bits) {
  const auto value = static_cast<std::int64_t>(bits);
  if (type.kind == Type::Unsigned) return std::to_string(bits) + (value < 0 ? "u" : "");
  return value == INT64_MIN ? "INT64_MIN" : std::to_string(value);
}

/// As an element of a braced list, where its type is known.
std::string initialiser(const Types& types, TypeId type, llvm::ArrayRef<Scalar> value) {
  const Type& shape = types[type];
  std::vector<std::string> parts;
  switch (shape.kind) {
  case Type::Bool: return value[0] != 0 ? "true" : "false";
  case Type::Signed:
  case Type::Unsigned: return integerLiteral(shape, value[0]);
  case Type::Float: return floatConstant(types, type, value[0]);
  case Type::Enum: return cppType(types, type) + "::" + memberName(shape.members[value[0]]);
  case Type::Struct:
    for (const Type::Field& field : shape.fields)
      parts.push_back(initialiser(types, field.type, value.drop_front(field.firstScalar)));
    return "{" + llvm::join(parts, ", ") + "}";
  case Type::Array: break;
  }
  for (std::uint32_t i = 0; i < shape.length; ++i)
    parts.push_back(initialiser(types, shape.element, value.drop_front(i * types[shape.element].scalars)));
  return "{{" + llvm::join(parts, ", ") + "}}";
}

} // namespace

std::string cppType(const Types& types, TypeId type) {
  const Type& shape = types[type];
  switch (shape.kind) {
  case Type::Bool: return "bool";
  case Type::Signed: return "int" + std::to_string(shape.bits) + "_t";
  case Type::Unsigned: return "uint" + std::to_string(shape.bits) + "_t";
  case Type::Float: return shape.bits == 32 ? "float" : "double";
  case Type::Array:
    return "sl::Array<" + cppType(types, shape.element) + ", " + std::to_string(shape.length) + ">";
  default: return "t_" + shape.name.str();
  }
}

std::string memberName(llvm::StringRef name) {
  // No ending frees these. The result is such a name itself, so no other gives it.
  if (isLanguageWord(name.str() + "_")) return "SL_own_" + name.str();
  // `class_` makes way for `class`.
  return isLanguageWord(name.rtrim('_')) ? name.str() + "_" : name.str();
}

std::string cppConstant(const Types& types, TypeId type, llvm::ArrayRef<Scalar> value) {
  if (value.empty()) return cppType(types, type) + "{}";
  const std::string text = initialiser(types, type, value);
  if (types[type].isInteger()) return cppType(types, type) + "{" + text + "}";
  return types[type].isScalar() ? text : cppType(types, type) + text;
}

} // namespace slc::codegen
