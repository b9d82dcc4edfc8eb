// What the operators of SL do to values. Typed consts, the interpreter and the optimiser share this;
// generated code has its own twin in runtime/sl/arithmetic.hpp.
#pragma once

#include "frontend/values/types.hpp"

#include <llvm/ADT/ArrayRef.h>

namespace slc {

/// Both operands have one type, but for the count of a shift, which is any integer. Arithmetic is done in 32
/// or 64 bits; `Min`, `Max` and the comparisons take narrower types too.
enum class Operation : std::uint8_t {
  Negate,
  Complement,
  Not,
  Abs,
  Add,
  Subtract,
  Multiply,
  Divide,
  Remainder,
  ShiftLeft,
  ShiftRight,
  BitAnd,
  BitXor, ///< Also the `xor` of two `bool`s.
  BitOr,
  Min, ///< The right operand if it is less, else the left. That settles NaN and the two zeros.
  Max, ///< The right operand if it is greater, else the left.
  Equal,
  NotEqual,
  Less,
  LessOrEqual,
  Greater,
  GreaterOrEqual,
};

constexpr bool isUnary(Operation op) { return op <= Operation::Abs; }
constexpr bool isComparison(Operation op) { return op >= Operation::Equal; }
/// As it is written in SL.
llvm::StringRef symbol(Operation op);

/// `type` is that of the left operand. An integer divisor must not be zero. Every NaN comes out with the same
/// bits.
Scalar operate(Operation op, const Type& type, Scalar left, Scalar right = 0);
/// Between any two scalar types, as `u8(x)` and its like do.
Scalar convert(Scalar value, const Type& from, const Type& to);
Scalar combine(Combiner combiner, const Type& type, Scalar left, Scalar right);
/// `==` on any type. It differs from having the same words only for floats.
bool areEqual(const Types& types, TypeId type, llvm::ArrayRef<Scalar> left, llvm::ArrayRef<Scalar> right);

/// Exact for both float types.
double toDouble(Scalar value, const Type& type);
/// Rounds to the type.
Scalar fromDouble(double value, const Type& type);

/// As it is written in SL, but that a float may be `inf` or `nan`.
std::string spell(const Types& types, TypeId type, llvm::ArrayRef<Scalar> value);

} // namespace slc
