// The expressions of generated code for the scheduler.
#ifndef SL_OPERATORS_HPP
#define SL_OPERATORS_HPP

#include "cells.hpp"

namespace sl {

/// SL's `/` and `%`, which round down. The compiler has ruled out overflow and division by zero.
constexpr std::int32_t divide(std::int32_t a, std::int32_t b) {
  return b > 0 && a >= 0 ? a / b : a / b - (a % b != 0 && (a < 0) != (b < 0));
}
constexpr std::int32_t modulo(std::int32_t a, std::int32_t b) {
  if (b > 0 && (b & (b - 1)) == 0) return a & (b - 1);
  if (b > 0 && a >= 0)
    return static_cast<std::int32_t>(static_cast<std::uint32_t>(a) % static_cast<std::uint32_t>(b));
  return b == -1 ? 0 : a % b + (a % b != 0 && (a < 0) != (b < 0) ? b : 0);
}

// Conditions at the end of an instant often go one way as much as the other, so these do not branch.

template <std::size_t Count>
SL_INLINE std::size_t countTrue(const bool (&operands)[Count]) {
  std::size_t count = 0;
#pragma GCC unroll 8
  for (std::size_t i = 0; i < Count; ++i) count += operands[i];
  return count;
}
template <std::size_t Count>
SL_INLINE bool any(const bool (&operands)[Count]) {
  return countTrue(operands) != 0;
}
template <std::size_t Count>
SL_INLINE bool all(const bool (&operands)[Count]) {
  return countTrue(operands) == Count;
}
template <std::size_t Count>
SL_INLINE bool odd(const bool (&operands)[Count]) {
  return countTrue(operands) % 2 != 0;
}
SL_INLINE Point choose(bool condition, Point yes, Point no) {
  return no + (yes - no) * static_cast<Point>(condition);
}

/// For a thread that polls: counts the instants in which it would only poll again, and after enough of them
/// sends it to the point at which it waits for its signals. Polling is cheaper while they often change.
SL_INLINE Point pollOrDoze(Frame& frame, Point chosen, Point poll, Point doze) {
  constexpr unsigned patience = 16;
  frame.idle = static_cast<std::uint8_t>((frame.idle + 1U) * static_cast<unsigned>(chosen == poll));
  if (!SL_RARELY(frame.idle > patience)) return chosen;
  frame.idle = 0;
  return doze;
}

} // namespace sl

#endif
