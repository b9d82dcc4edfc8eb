// The operators on numbers, which every evaluator in the compiler shares.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>

namespace slc {

/// `-x` is `0 - x`, `~x` is `-1 - x`, and `abs(x)` is `Abs` with a right operand that is not looked at.
enum class Operator : std::uint8_t {
  Add,
  Subtract,
  Multiply,
  Divide,
  Remainder,
  ShiftLeft,
  ShiftRight,
  BitAnd,
  BitXor,
  BitOr,
  Min,
  Max,
  Abs
};

constexpr const char* symbol(Operator op) {
  constexpr const char* symbols[] = {"+", "-", "*", "/", "%", "<<", ">>", "&", "^", "|", "min", "max", "abs"};
  return symbols[static_cast<int>(op)];
}
constexpr bool isDivision(Operator op) { return op == Operator::Divide || op == Operator::Remainder; }
constexpr bool fitsInteger(std::int64_t value) { return value >= INT32_MIN && value <= INT32_MAX; }

/// The exact result for 32-bit operands. Division rounds down, and a shift takes its count modulo 32. A zero
/// divisor, which only code that never runs can have once the gates are passed, gives 0.
constexpr std::int64_t apply(Operator op, std::int64_t left, std::int64_t right) {
  switch (op) {
  case Operator::Add: return left + right;
  case Operator::Subtract: return left - right;
  case Operator::Multiply: return left * right;
  case Operator::ShiftLeft: return left * (std::int64_t{1} << (right & 31));
  case Operator::ShiftRight: return left >> (right & 31);
  case Operator::BitAnd: return left & right;
  case Operator::BitXor: return left ^ right;
  case Operator::BitOr: return left | right;
  case Operator::Min: return std::min(left, right);
  case Operator::Max: return std::max(left, right);
  case Operator::Abs: return std::max(left, -left);
  case Operator::Divide:
  case Operator::Remainder: break;
  }
  if (right == 0) return 0;
  const std::int64_t quotient = left / right - (left % right != 0 && (left < 0) != (right < 0));
  return op == Operator::Divide ? quotient : left - quotient * right;
}

/// The least and the greatest of some values.
using Bounds = std::pair<std::int64_t, std::int64_t>;

/// For `&`, `^` and `|`, which are not monotonic.
constexpr Bounds boundsOfBits(Operator op, Bounds left, Bounds right) {
  if (op == Operator::BitAnd && left.first >= 0 && right.first >= 0)
    return {0, std::min(left.second, right.second)};
  if (op == Operator::BitAnd && left.first >= 0) return {0, left.second};
  if (op == Operator::BitAnd && right.first >= 0) return {0, right.second};
  std::int64_t mask = 0;
  while (mask < std::max({left.second, right.second, ~left.first, ~right.first})) mask = 2 * mask + 1;
  return {left.first >= 0 && right.first >= 0 ? 0 : ~mask, mask};
}

/// Bounds on the results for all operands within bounds. A divisor's bounds must leave out zero.
constexpr Bounds apply(Operator op, Bounds left, Bounds right) {
  const bool exact = left.first == left.second && right.first == right.second;
  if (op >= Operator::BitAnd && op <= Operator::BitOr && !exact) return boundsOfBits(op, left, right);
  if (op == Operator::Abs && left.first < 0 && left.second > 0)
    return {0, std::max(-left.first, left.second)};
  if ((op == Operator::ShiftLeft || op == Operator::ShiftRight) && right.first >> 5 != right.second >> 5) {
    right.first = 0;
    right.second = 31;
  }
  const bool oneQuotient =
      right.first == right.second &&
      apply(Operator::Divide, left.first, right.first) == apply(Operator::Divide, left.second, right.first);
  if (op == Operator::Remainder && !oneQuotient)
    return right.first > 0 ? Bounds{0, right.second - 1} : Bounds{right.first + 1, 0};
  return std::minmax({apply(op, left.first, right.first), apply(op, left.first, right.second),
                      apply(op, left.second, right.first), apply(op, left.second, right.second)});
}

} // namespace slc
