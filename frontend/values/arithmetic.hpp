// The integer operators of SL, which every evaluator in the compiler shares.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>

namespace slc {

enum class Operator : std::uint8_t { Add, Subtract, Multiply, Divide, Remainder };

constexpr char symbol(Operator op) { return "+-*/%"[static_cast<int>(op)]; }
constexpr bool isDivision(Operator op) { return op == Operator::Divide || op == Operator::Remainder; }
constexpr bool fitsInteger(std::int64_t value) { return value >= INT32_MIN && value <= INT32_MAX; }

/// The exact result for 32-bit operands. Division rounds down. A zero divisor, which only code that never
/// runs can have once the gates are passed, gives 0.
constexpr std::int64_t apply(Operator op, std::int64_t left, std::int64_t right) {
  switch (op) {
  case Operator::Add: return left + right;
  case Operator::Subtract: return left - right;
  case Operator::Multiply: return left * right;
  case Operator::Divide:
  case Operator::Remainder: break;
  }
  if (right == 0) return 0;
  const std::int64_t quotient = left / right - (left % right != 0 && (left < 0) != (right < 0));
  return op == Operator::Divide ? quotient : left - quotient * right;
}

/// The least and the greatest of some values.
using Bounds = std::pair<std::int64_t, std::int64_t>;

/// Bounds on the results for all operands within bounds. A divisor's bounds must leave out zero.
constexpr Bounds apply(Operator op, Bounds left, Bounds right) {
  const bool oneQuotient =
      right.first == right.second &&
      apply(Operator::Divide, left.first, right.first) == apply(Operator::Divide, left.second, right.first);
  if (op == Operator::Remainder && !oneQuotient)
    return right.first > 0 ? Bounds{0, right.second - 1} : Bounds{right.first + 1, 0};
  return std::minmax({apply(op, left.first, right.first), apply(op, left.first, right.second),
                      apply(op, left.second, right.first), apply(op, left.second, right.second)});
}

} // namespace slc
