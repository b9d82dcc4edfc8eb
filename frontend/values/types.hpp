// The types of values.
#pragma once

#include "frontend/support.hpp"

#include <llvm/ADT/SmallVector.h>
#include <llvm/ADT/StringRef.h>

#include <map>
#include <string>

namespace slc {

using TypeId = Id<struct TypeTag>;

/// A value whose type is known, as one word for each scalar in it. An integer is extended to 64 bits by its
/// sign, a float is its IEEE bits, a `bool` is 0 or 1 and an enum is the position of its member.
using Scalar = std::uint64_t;
using Datum = llvm::SmallVector<Scalar, 1>;

struct Type {
  enum Kind : std::uint8_t { Bool, Signed, Unsigned, Float, Enum, Struct, Array };
  struct Field {
    llvm::StringRef name;
    TypeId type;
    std::uint32_t firstScalar = 0;
  };

  Kind kind = Bool;
  llvm::StringRef name;                 ///< Empty for an array.
  std::uint32_t bits = 0;               ///< That a scalar takes in memory.
  std::vector<llvm::StringRef> members; ///< Of an enum.
  std::vector<Field> fields;            ///< Of a struct.
  TypeId element;                       ///< Of an array.
  std::uint32_t length = 0;

  std::uint32_t scalars = 1;
  /// As C lays it out where every scalar is aligned to its size; no target needs more.
  std::uint32_t bytes = 0;
  std::uint32_t alignment = 1;
  bool holdsFloat = false;

  bool isInteger() const { return kind == Signed || kind == Unsigned; }
  bool isScalar() const { return kind < Struct; }
};

/// Equal types have equal ids, and a type comes after those that it is made of.
class Types {
public:
  static constexpr TypeId boolean{0}, i8{1}, i16{2}, i32{3}, i64{4}, u8{5}, u16{6}, u32{7}, u64{8}, f32{9},
      f64{10};

  Types();

  TypeId addEnum(llvm::StringRef name, std::vector<llvm::StringRef> members);
  /// The caller keeps these two within `limits::valueBytes`.
  TypeId addStruct(llvm::StringRef name, std::vector<Type::Field> fields);
  TypeId arrayOf(TypeId element, std::uint32_t length);

  const Type& operator[](TypeId id) const { return types_[id]; }
  Store<TypeId, Type>::Ids ids() const { return types_.ids(); }
  /// As it is written in SL.
  std::string nameOf(TypeId id) const;
  /// The type of each word of a `Datum`.
  std::vector<TypeId> scalarsOf(TypeId id) const;

private:
  Store<TypeId, Type> types_;
  std::map<std::pair<TypeId, std::uint32_t>, TypeId> arrays_;
};

enum class Combiner : std::uint8_t { None, Sum, Min, Max, Or, And, Xor };
/// The word after `by`.
llvm::StringRef nameOf(Combiner combiner);

/// What a signal carries; no type for a pure one.
struct Payload {
  TypeId type;
  Combiner combiner = Combiner::None;

  explicit operator bool() const { return bool(type); }
  friend bool operator==(Payload a, Payload b) { return a.type == b.type && a.combiner == b.combiner; }
};

} // namespace slc
