// Random types, and well-typed expressions of them, as SL text.
#pragma once

#include "frontend/values/types.hpp"
#include "test/support/dice.hpp"

#include <llvm/ADT/STLFunctionalExtras.h>

#include <optional>

namespace slc::test {

/// Often a corner of its type.
Scalar randomScalar(const Type& type, Dice& dice);

struct Variable {
  Text name;
  TypeId type;
  bool assignable = false;
};

/// What an expression may be made of.
struct Vocabulary {
  std::vector<Variable> variables;
  /// Each `?s`.
  std::vector<Variable> held;
  /// Small, and never negative.
  std::vector<Text> numbers;
  /// It is read anew in each instant, so it must be plain that it cannot fault.
  bool mustNotFault = false;
};

class RandomValues : public Dice {
public:
  explicit RandomValues(std::uint64_t seed);

  /// The enum, the structs, the typed consts and an `extern fn`.
  Text declarations();
  /// Later expressions may call it. Its first parameter is a `u8`.
  void addFn(const Text& name, std::vector<TypeId> parameters, TypeId result);

  TypeId integerType();
  TypeId scalarType();
  TypeId anyType();
  const Type& operator[](TypeId type) const { return types_[type]; }
  Text nameOf(TypeId type) const { return types_.nameOf(type); }

  Text constant(TypeId type);
  /// Of just that type.
  Text value(TypeId type, const Vocabulary& words, int depth = 0);
  /// Of a type that widens to it, or a number that fits it.
  Text fitting(TypeId type, const Vocabulary& words, int depth = 0);
  /// An integer that depends on a value of any type.
  Text digest(const Variable& variable, const Vocabulary& words);
  /// A variable or a part of it.
  Variable place(Variable variable, const Vocabulary& words);
  Text assignment(const Variable& place, const Vocabulary& words);
  Text index(std::uint32_t length, const Vocabulary& words, int depth = 0);
  /// A `bool` that is seldom true and is not known at compile time, for a fault to hang on. It is given at so
  /// many percent of the places in a program that is to have faults, and never in another.
  std::optional<Text> mishap(const Vocabulary& words, int percent);

private:
  struct Fn {
    Text name;
    std::vector<TypeId> parameters;
    TypeId result;
  };

  bool contains(TypeId whole, TypeId part) const;
  bool widens(TypeId from, TypeId to) const;
  std::optional<TypeId> commonType(TypeId left, TypeId right) const;
  Text converted(const Text& text, TypeId from, TypeId to) const;

  Variable stepInto(const Variable& whole, std::optional<TypeId> towards, const Vocabulary& words, int depth);
  Text leaf(TypeId type, const Vocabulary& words, int depth);
  std::optional<Text> call(TypeId type, const Vocabulary& words, int depth);
  Text composed(TypeId type, llvm::function_ref<Text(TypeId)> part);
  Text rightOperand(const Text& op, TypeId type, const Vocabulary& words, int depth);
  Text integer(TypeId type, const Vocabulary& words, int depth);
  Text real(TypeId type, const Vocabulary& words, int depth);
  Text truth(const Vocabulary& words, int depth);

  Types types_;
  TypeId enum_;
  std::vector<TypeId> composites_;
  std::vector<Variable> consts_;
  std::vector<Fn> fns_;
  bool faults_;
};

} // namespace slc::test
