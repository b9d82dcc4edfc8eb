// The integer operators of SL, which every evaluator in the compiler shares.
#pragma once

#include <cstdint>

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

} // namespace slc
