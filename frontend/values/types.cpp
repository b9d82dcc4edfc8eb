#include "frontend/values/types.hpp"

#include <llvm/ADT/STLExtras.h>
#include <llvm/Support/MathExtras.h>

namespace slc {
namespace {

Type scalar(Type::Kind kind, llvm::StringRef name, std::uint32_t bits) {
  Type type;
  type.kind = kind;
  type.name = name;
  type.bits = bits;
  type.bytes = type.alignment = bits / 8;
  type.holdsFloat = kind == Type::Float;
  return type;
}

} // namespace

Types::Types() {
  types_.add(scalar(Type::Bool, "bool", 8));
  std::uint32_t bits = 4;
  for (const char* name : {"i8", "i16", "i32", "i64"}) types_.add(scalar(Type::Signed, name, bits *= 2));
  bits = 4;
  for (const char* name : {"u8", "u16", "u32", "u64"}) types_.add(scalar(Type::Unsigned, name, bits *= 2));
  types_.add(scalar(Type::Float, "f32", 32));
  types_.add(scalar(Type::Float, "f64", 64));
}

TypeId Types::addEnum(llvm::StringRef name, std::vector<llvm::StringRef> members) {
  std::uint32_t bits = 8;
  while (members.size() > std::uint64_t{1} << bits) bits *= 2;
  Type type = scalar(Type::Enum, name, bits);
  type.members = std::move(members);
  return types_.add(std::move(type));
}

TypeId Types::addStruct(llvm::StringRef name, std::vector<Type::Field> fields) {
  Type type;
  type.kind = Type::Struct;
  type.name = name;
  type.scalars = 0;
  for (Type::Field& field : fields) {
    const Type& part = types_[field.type];
    field.firstScalar = std::exchange(type.scalars, type.scalars + part.scalars);
    type.bytes = llvm::alignTo(type.bytes, part.alignment) + part.bytes;
    type.alignment = std::max(type.alignment, part.alignment);
    type.holdsFloat |= part.holdsFloat;
  }
  type.bytes = llvm::alignTo(type.bytes, type.alignment);
  type.fields = std::move(fields);
  return types_.add(std::move(type));
}

TypeId Types::arrayOf(TypeId element, std::uint32_t length) {
  TypeId& id = arrays_[{element, length}];
  if (id) return id;
  const Type& part = types_[element];
  Type type;
  type.kind = Type::Array;
  type.element = element;
  type.length = length;
  type.scalars = part.scalars * length;
  type.bytes = part.bytes * length;
  type.alignment = part.alignment;
  type.holdsFloat = part.holdsFloat;
  return id = types_.add(std::move(type));
}

std::string Types::nameOf(TypeId id) const {
  const Type& type = types_[id];
  if (type.kind != Type::Array) return type.name.str();
  return nameOf(type.element) + "[" + std::to_string(type.length) + "]";
}

std::vector<TypeId> Types::scalarsOf(TypeId id) const {
  const Type& type = types_[id];
  if (type.isScalar()) return {id};
  std::vector<TypeId> scalars;
  for (const Type::Field& field : type.fields) llvm::append_range(scalars, scalarsOf(field.type));
  if (type.kind == Type::Array) {
    const std::vector<TypeId> one = scalarsOf(type.element);
    for (std::uint32_t i = 0; i < type.length; ++i) llvm::append_range(scalars, one);
  }
  return scalars;
}

llvm::StringRef nameOf(Combiner combiner) {
  static constexpr llvm::StringLiteral names[] = {"", "sum", "min", "max", "or", "and", "xor"};
  return names[static_cast<int>(combiner)];
}

} // namespace slc
