#include "frontend/values/operations.hpp"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/MathExtras.h>

#include <charconv>
#include <cmath>

namespace slc {
namespace {

std::int64_t asSigned(Scalar value) { return static_cast<std::int64_t>(value); }

Scalar wrap(Scalar value, const Type& type) {
  if (type.kind == Type::Signed) return static_cast<Scalar>(llvm::SignExtend64(value, type.bits));
  return value & llvm::maskTrailingOnes<Scalar>(type.bits);
}

bool isLess(const Type& type, Scalar left, Scalar right) {
  if (type.kind == Type::Float) return toDouble(left, type) < toDouble(right, type);
  return type.kind == Type::Signed ? asSigned(left) < asSigned(right) : left < right;
}

bool isEqual(const Type& type, Scalar left, Scalar right) {
  return type.kind == Type::Float ? toDouble(left, type) == toDouble(right, type) : left == right;
}

Scalar quotient(const Type& type, Scalar left, Scalar right) {
  if (type.kind != Type::Signed) return left / right;
  const std::int64_t a = asSigned(left);
  const std::int64_t b = asSigned(right);
  if (b == -1) return 0 - left;
  return static_cast<Scalar>(a / b - (a % b != 0 && (a < 0) != (b < 0)));
}

Scalar onIntegers(Operation op, const Type& type, Scalar left, Scalar right) {
  switch (op) {
  case Operation::Negate: return 0 - left;
  case Operation::Complement: return ~left;
  case Operation::Not: return left ^ 1;
  case Operation::Abs: return isLess(type, left, 0) ? 0 - left : left;
  case Operation::Add: return left + right;
  case Operation::Subtract: return left - right;
  case Operation::Multiply: return left * right;
  case Operation::Divide: return quotient(type, left, right);
  case Operation::Remainder: return left - quotient(type, left, right) * right;
  case Operation::ShiftLeft: return left << right % type.bits;
  case Operation::ShiftRight:
    return isLess(type, left, 0) ? ~(~left >> right % type.bits) : left >> right % type.bits;
  case Operation::BitAnd: return left & right;
  case Operation::BitXor: return left ^ right;
  default: return left | right;
  }
}

/// A double has more than twice the digits of a float, so rounding twice gives what rounding once would.
double onFloats(Operation op, double left, double right) {
  switch (op) {
  case Operation::Negate: return -left;
  case Operation::Abs: return std::fabs(left);
  case Operation::Add: return left + right;
  case Operation::Subtract: return left - right;
  case Operation::Multiply: return left * right;
  default: return left / right;
  }
}

Scalar saturate(double value, const Type& to) {
  if (std::isnan(value)) return 0;
  if (to.kind == Type::Unsigned) {
    if (value >= std::ldexp(1.0, static_cast<int>(to.bits))) return llvm::maxUIntN(to.bits);
    return value <= 0 ? 0 : static_cast<Scalar>(value);
  }
  const double bound = std::ldexp(1.0, static_cast<int>(to.bits) - 1);
  if (value >= bound) return static_cast<Scalar>(llvm::maxIntN(to.bits));
  return static_cast<Scalar>(value <= -bound ? llvm::minIntN(to.bits) : static_cast<std::int64_t>(value));
}

template <class Integer>
Scalar nearestFloat(Integer value, const Type& to) {
  return fromDouble(to.bits == 32 ? static_cast<float>(value) : static_cast<double>(value), to);
}

std::string spellFloat(Scalar value, const Type& type) {
  char digits[32];
  const double number = toDouble(value, type);
  char* end = type.bits == 32 ? std::to_chars(digits, std::end(digits), static_cast<float>(number)).ptr
                              : std::to_chars(digits, std::end(digits), number).ptr;
  const std::string text(digits, end);
  return text.find_first_of(".en") == std::string::npos ? text + ".0" : text;
}

} // namespace

llvm::StringRef symbol(Operation op) {
  static constexpr llvm::StringLiteral symbols[] = {"-",  "~",  "not", "abs", "+", "-", "*",   "/",
                                                    "%",  "<<", ">>",  "&",   "^", "|", "min", "max",
                                                    "==", "!=", "<",   "<=",  ">", ">="};
  return symbols[static_cast<int>(op)];
}

Scalar operate(Operation op, const Type& type, Scalar left, Scalar right) {
  switch (op) {
  case Operation::Min: return isLess(type, right, left) ? right : left;
  case Operation::Max: return isLess(type, left, right) ? right : left;
  case Operation::Equal: return isEqual(type, left, right);
  case Operation::NotEqual: return !isEqual(type, left, right);
  case Operation::Less: return isLess(type, left, right);
  case Operation::LessOrEqual: return isLess(type, left, right) || isEqual(type, left, right);
  case Operation::Greater: return isLess(type, right, left);
  case Operation::GreaterOrEqual: return isLess(type, right, left) || isEqual(type, left, right);
  default: break;
  }
  if (type.kind == Type::Float)
    return fromDouble(onFloats(op, toDouble(left, type), toDouble(right, type)), type);
  return wrap(onIntegers(op, type, left, right), type);
}

Scalar convert(Scalar value, const Type& from, const Type& to) {
  if (from.kind == Type::Float)
    return to.kind == Type::Float ? fromDouble(toDouble(value, from), to)
                                  : saturate(toDouble(value, from), to);
  if (to.kind != Type::Float) return wrap(value, to);
  return from.kind == Type::Signed ? nearestFloat(asSigned(value), to) : nearestFloat(value, to);
}

Scalar combine(Combiner combiner, const Type& type, Scalar left, Scalar right) {
  // A sum of bools wraps in one bit.
  if (combiner == Combiner::Sum && type.kind == Type::Bool) combiner = Combiner::Xor;
  static constexpr Operation operations[] = {Operation::Add,   Operation::Min,    Operation::Max,
                                             Operation::BitOr, Operation::BitAnd, Operation::BitXor};
  return operate(operations[static_cast<int>(combiner) - 1], type, left, right);
}

bool areEqual(const Types& types, TypeId type, llvm::ArrayRef<Scalar> left, llvm::ArrayRef<Scalar> right) {
  if (!types[type].holdsFloat) return left == right;
  return llvm::all_of(llvm::zip(types.scalarsOf(type), left, right), [&](const auto& each) {
    return isEqual(types[std::get<0>(each)], std::get<1>(each), std::get<2>(each));
  });
}

double toDouble(Scalar value, const Type& type) {
  return type.bits == 32 ? llvm::BitsToFloat(static_cast<std::uint32_t>(value)) : llvm::BitsToDouble(value);
}

Scalar fromDouble(double value, const Type& type) {
  if (std::isnan(value)) return type.bits == 32 ? 0x7FC00000 : 0x7FF8000000000000;
  return type.bits == 32 ? llvm::FloatToBits(static_cast<float>(value)) : llvm::DoubleToBits(value);
}

std::string spell(const Types& types, TypeId type, llvm::ArrayRef<Scalar> value) {
  const Type& shape = types[type];
  std::vector<std::string> parts;
  switch (shape.kind) {
  case Type::Bool: return value[0] != 0 ? "true" : "false";
  case Type::Signed: return std::to_string(asSigned(value[0]));
  case Type::Unsigned: return std::to_string(value[0]);
  case Type::Float: return spellFloat(value[0], shape);
  case Type::Enum: return (shape.name + "." + shape.members[value[0]]).str();
  case Type::Struct:
    for (const Type::Field& field : shape.fields)
      parts.push_back(spell(types, field.type, value.drop_front(field.firstScalar)));
    return shape.name.str() + "(" + llvm::join(parts, ", ") + ")";
  case Type::Array: break;
  }
  for (std::uint32_t i = 0; i < shape.length; ++i)
    parts.push_back(spell(types, shape.element, value.drop_front(i * types[shape.element].scalars)));
  return "[" + llvm::join(parts, ", ") + "]";
}

} // namespace slc
